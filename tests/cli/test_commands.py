"""Exit statuses, init, check, and what a person at a terminal sees."""

import os
import signal
import subprocess

import pytest

from quakecalc.project.loading import load
from quakecalc.resources import CONFIG
from support.commands import (
    BARE,
    COMMAND,
    SPECTRAL,
    build,
    build_words,
    built,
    copy_of_built,
    edit,
    environment,
    quakecalc,
    separately,
    wait_until,
    write_project,
)  # fmt: skip


@pytest.mark.parametrize("example", sorted(path.stem for path in CONFIG.glob("*.yaml")))
def test_init_writes_the_example_with_its_files_and_never_overwrites(tmp_path, example):
    assert example in quakecalc("init", "--list").out
    assert quakecalc("init", tmp_path / "a job", "--example", example).status == 0
    project = tmp_path / "a job" / "project.yaml"
    assert load(project).inputs() == load(CONFIG / f"{example}.yaml").inputs()
    assert (project.parent / project.read_text("utf-8").partition("$schema=")[2].split()[0]).is_file()
    project.write_text("mine")
    assert quakecalc("init", project.parent, "--example", example).status == 2
    assert project.read_text() == "mine"


def test_check_finds_faults_in_the_file_and_in_its_records_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = write_project(tmp_path)
    assert quakecalc("check", project).status == 0
    (tmp_path / "kick.txt").write_text("no numbers\n")
    done = quakecalc("check", project)
    assert done.status == 2 and "kick.txt" in done.err
    edit(project, "mass", "mas")
    assert "hut.yaml:4" in quakecalc("check", project).err
    assert sorted(os.listdir(tmp_path)) == ["hut.yaml", "kick.txt"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["build", "absent.yaml"], "does not exist"),
        (["build", "hut.yaml", "--lang", "xx"], "no language"),
        (["build", "hut.yaml", "--out", "kick.txt"], "cannot be written"),
        (["init", "--example", "tower"], "no example"),
        (["clean", "absent"], "no such folder"),
    ],
)
def test_bad_usage_exits_with_2(tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(write_project(tmp_path).parent)
    done = quakecalc(*words)
    assert done.status == 2 and cause in done.err


def test_a_failed_check_is_a_result_unless_strict(tmp_path):
    job = copy_of_built(tmp_path)
    assert build(job, "--strict").status == 0
    (job / "hut.yaml").write_text(SPECTRAL + "checks: {non_structural: brittle}\n")
    edit(job / "hut.yaml", "0.1 g", "0.5 g")
    done = build(job)
    assert done.status == 0 and "\nFAIL " in done.out
    assert build(job, "--strict").status == 1


def test_without_pango_the_html_is_written_with_advice(tmp_path):
    job = copy_of_built(tmp_path, BARE)
    (job / "out" / "report.html").unlink()
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango-1.0-0')")
    path = os.pathsep.join((str(tmp_path), environment()["PYTHONPATH"]))
    done = separately(*COMMAND, *(word for word in build_words(job) if word != "--no-pdf"), PYTHONPATH=path)
    assert done.status == 3 and "To install it:" in done.err and "report.html" in done.out
    assert (job / "out" / "report.html").read_bytes() == (built(BARE) / "out" / "report.html").read_bytes()
    assert not (job / "out" / "report.pdf").exists()


def test_watch_builds_again_after_each_save_and_shows_progress_on_a_terminal(tmp_path):
    pty = pytest.importorskip("pty")
    job, seen = copy_of_built(tmp_path, BARE), bytearray()
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)

    def watching(times):
        try:
            seen.extend(os.read(screen, 65536))
        except BlockingIOError:
            return False
        return seen.count(b"Watching for changes") == times

    words, ends = [*COMMAND, *build_words(job, "--watch")], {"stdout": terminal, "stderr": terminal}
    # Tests started in the background inherit an ignored Ctrl-C.
    ends["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, env=environment(TERM="xterm"), **ends) as process:
        try:
            wait_until(lambda: watching(1), process)
            (job / "new.yaml").write_text(BARE + "report: {css: house.css}\n")
            (job / "new.yaml").replace(job / "hut.yaml")
            wait_until(lambda: watching(2), process)
            assert b"does not exist" in seen
            (job / "new.css").write_text("h1 { color: teal }")
            (job / "new.css").replace(job / "house.css")
            wait_until(lambda: watching(3), process)
            process.send_signal(signal.SIGINT)
            assert process.wait() == 0
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert "teal" in (job / "out" / "report.html").read_text("utf-8")
    assert b"0/1" in seen and b"\x1b[" in seen
    assert "\x1b" not in build(job).out
