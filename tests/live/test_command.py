import json
import os
import signal
import subprocess
from urllib.request import ProxyHandler, build_opener

import pytest

from quakecalc import analyse
from quakecalc.cli import serve
from support.commands import BARE, COMMAND, environment, quakecalc, write_project


def test_a_missing_file_and_a_port_that_cannot_be_had_are_bad_input(tmp_path):
    missing = quakecalc("serve", tmp_path / "hut.yaml", "--no-browser")
    assert missing.status == 2 and "does not exist" in missing.err
    with serve.listener(0) as taken:
        for port in (taken.getsockname()[1], 70000):
            refused = quakecalc("serve", write_project(tmp_path), "--no-browser", "--port", port)
            assert refused.status == 2 and f"port {port} cannot be opened" in refused.err


def test_another_port_of_the_loopback_address_is_taken_if_the_usual_one_is_busy(monkeypatch):
    with serve.listener(0) as taken:
        monkeypatch.setattr(serve, "USUAL_PORT", taken.getsockname()[1])
        with serve.listener(None) as other:
            assert other.getsockname()[0] == "127.0.0.1" and other.getsockname()[1] != serve.USUAL_PORT


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="a test cannot press Ctrl-C there")
def test_the_command_prints_its_address_writes_nothing_and_stops_quietly(tmp_path):
    path = write_project(tmp_path, BARE)
    words = [*COMMAND, "serve", "hut.yaml", "--no-browser", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, cwd=tmp_path, env=environment(), **pipes) as process:
        try:
            with build_opener(ProxyHandler({})).open(process.stdout.readline().strip() + "results.json") as answer:
                assert json.load(answer) == analyse(path)
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("", 0)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["hut.yaml", "kick.txt"]
