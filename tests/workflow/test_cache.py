"""What runs again, and that nothing stale is ever issued."""

import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from quakecalc.resources import PACKAGE, ROOT, SNAKEFILE
from quakecalc.workflow import locking
from support.commands import (
    BARE,
    CALCULATIONS,
    COMMAND,
    assert_fresh,
    build,
    build_words,
    built,
    copy_of_built,
    edit,
    environment,
    issued_files,
    quakecalc,
    separately,
    wait_until,
    write_project,
)  # fmt: skip

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture
def job(tmp_path):
    return copy_of_built(tmp_path)


def test_analyse_equals_results_json():
    assert_fresh(built())


def test_a_second_build_in_a_moved_folder_without_snakemakes_records_runs_and_imports_nothing(job):
    shutil.rmtree(job / "out" / ".snakemake")
    second = separately(sys.executable, "-X", "importtime", "-m", "quakecalc", *build_words(job))
    assert (second.status, second.ran) == (0, [])
    assert {line.split()[0] for line in second.out.splitlines() if " cached" in line} > CALCULATIONS
    imported = {line.split("|")[-1].strip() for line in second.err.splitlines()}
    assert "pydantic" in imported and not imported & {"scipy", "matplotlib", "weasyprint", "snakemake"}
    assert issued_files(job / "out") == issued_files(built() / "out")


def test_q_reruns_only_what_rests_on_it_and_undoing_it_runs_nothing_until_the_cache_is_cleaned(job):
    shutil.rmtree(job / "out" / ".snakemake")
    edit(job / "hut.yaml", "q: 1.5", "q: 2")
    os.utime(job / "hut.yaml", (1, 1))
    assert set(build(job).ran) == {"spectrum", "lateral_force", "rsa", "checks", "figures", "report"}
    assert_fresh(job)

    edit(job / "hut.yaml", "q: 2", "q: 1.5")
    assert build(job).ran == []
    assert issued_files(job / "out") == issued_files(built() / "out")

    stages = job / "out" / "stages"
    mine = [job / "out" / "notes.txt", stages / "notes.json", stages / "figures" / "sketch.svg"]
    for path in mine:
        path.write_text("mine")
    assert len(list(stages.glob("rsa-*.json"))) == 2
    assert quakecalc("clean", job / "out").status == 0
    assert len(list(stages.glob("rsa-*.json"))) == 1
    assert build(job).ran == []
    before = issued_files(job / "out")
    assert quakecalc("clean", job / "out", "--all").status == 0
    assert not list(stages.glob("*-*")) and issued_files(job / "out") == before
    assert all(path.read_text() == "mine" for path in mine)


def test_a_title_and_a_comment_rerun_only_the_report(job):
    edit(job / "hut.yaml", "title: Hut, revision: A}", "title: Shed, revision: A}\n# a remark")
    assert build(job).ran == ["report"]
    page = (job / "out" / "report.html").read_text("utf-8")
    assert "Shed" in page and "a remark" in page


def test_a_changed_record_with_an_older_timestamp_is_noticed(job):
    edit(job / "kick.txt", "0.951", "2.951")
    os.utime(job / "kick.txt", (1, 1))
    assert set(build(job).ran) == {"record", "motion", "time_history", "figures", "report"}
    assert_fresh(job)


def test_edited_or_shortened_intermediate_files_are_made_again(job):
    stages = job / "out" / "stages"
    edit(next(stages.glob("motion-*.json")), "0.02", "0.03")
    for pattern in ("eigen-*.npz", "checks-*.json", "figures/*.svg", "report-*/results.json"):
        path = next(stages.glob(pattern))
        path.write_bytes(path.read_bytes()[:100])
    (job / "out" / "results.json").unlink()
    assert set(build(job).ran) == {
        "motion",
        "eigen",
        "time_history",
        "lateral_force",
        "rsa",
        "checks",
        "figures",
        "report",
    }
    assert issued_files(job / "out") == issued_files(built() / "out")


def test_edited_shortened_or_deleted_final_files_are_restored(job):
    edit(job / "out" / "results.json", "41.5", "14.5")
    (job / "out" / "report.html").write_text("<!DOC")
    next((job / "out" / "tables").iterdir()).unlink()
    assert build(job).ran == []
    assert issued_files(job / "out") == issued_files(built() / "out")


def test_a_changed_template_or_module_is_noticed(tmp_path):
    job, tree = copy_of_built(tmp_path, BARE), tmp_path / "a tree"
    for folder in (PACKAGE, ROOT / "templates", ROOT / "profiles", ROOT / "config"):
        shutil.copytree(folder, tree / folder.relative_to(ROOT))
    shutil.copy(SNAKEFILE, tree)
    edit(tree / "templates" / "report.html.j2", "<body>", "<body>A new word")
    assert separately(*COMMAND, *build_words(job), PYTHONPATH=str(tree / "calc")).ran == ["report"]
    assert "A new word" in (job / "out" / "report.html").read_text("utf-8")

    with (tree / "calc" / "quakecalc" / "stages" / "modes" / "__init__.py").open("a") as module:
        module.write(
            "\n\ndef run(**given):\n    from quakecalc.errors import SelfCheckError\n    raise SelfCheckError('off')\n"
        )
    before = issued_files(job / "out")
    failed = separately(*COMMAND, *build_words(job), PYTHONPATH=str(tree / "calc"))
    assert (failed.status, failed.ran) == (3, ["stiffness"])
    assert "stage eigen stopped: off" in failed.err and "is the old report" in failed.err
    assert issued_files(job / "out") == before


def test_a_refused_input_leaves_the_old_report_whole_and_says_so(job):
    edit(job / "hut.yaml", "41.5", "-41.5")
    failed = build(job)
    assert failed.status == 2 and "hut.yaml:4" in failed.err and "is the old report" in failed.err
    assert issued_files(job / "out") == issued_files(built() / "out")


@posix
def test_a_build_carries_on_after_kills(tmp_path):
    write_project(tmp_path, BARE)
    stages = tmp_path / "out" / "stages"
    # First the whole group, as a power cut would; then the command alone, whose Snakemake must stop by itself.
    for pattern, kill in (("stiffness-*.json", os.killpg), ("eigen-*.json", os.kill)):
        words = [*COMMAND, *build_words(tmp_path, "--verbose")]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(words, env=environment(), start_new_session=True, **pipes) as process:
            wait_until(lambda pattern=pattern: any(stages.glob(pattern)), process)
            kill(process.pid, signal.SIGKILL)
            process.stdout.read()  # ends when every process that shares the pipe has
        assert not (tmp_path / "out" / "results.json").exists()
    last = build(tmp_path)
    assert last.status == 0 and "report" in last.ran and "stiffness" not in last.ran
    assert issued_files(tmp_path / "out") == issued_files(built(BARE) / "out")


def test_two_builds_at_once_into_one_folder_take_turns(tmp_path):
    project, out = write_project(tmp_path, BARE), tmp_path / "out"
    plain = [sys.executable, "-m", "snakemake", "-c1", "--config", f"project={project}", f"out={out}", "pdf=false"]
    lock = locking.acquire(out / "stages")
    options = {"cwd": ROOT, "env": environment(), "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen([*COMMAND, *build_words(tmp_path)], **options) as first,
        subprocess.Popen(plain, **options) as second,
    ):
        waited = [any("waiting for that build" in line for line in process.stderr) for process in (first, second)]
        lock.release()
        told = [process.stderr.read() for process in (first, second)]
    assert (waited, first.returncode, second.returncode) == ([True, True], 0, 0), told
    assert issued_files(out) == issued_files(built(BARE) / "out")
    assert json.loads((out / "stages" / "published.json").read_bytes())["files"]
