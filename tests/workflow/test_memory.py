"""A killed worker fails its own task alone, and a lack of memory is said in plain words."""

import csv
import errno
import os
import shutil
import signal

import numpy as np
import pytest

from quakecalc.resources import PACKAGE, ROOT, SNAKEFILE
from quakecalc.workflow.memory import is_out_of_memory
from quakecalc.workflow.workers import WorkerKilled, WorkerPool
from support.commands import BARE, COMMAND, build_words, quakecalc, separately, write_project

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")

# Added to a copy of the package. The process that calculates a building of 66 t kills itself, as the system would.
HUNGRY_STAGE = """

_calculate = calculate


def calculate(store, job):
    import os, signal

    if job.stage == "stiffness" and "mass=66.0" in repr(job.arguments):
        os.kill(os.getpid(), signal.SIGKILL)
    if job.stage == "stiffness" and "mass=77.0" in repr(job.arguments):
        raise MemoryError
    _calculate(store, job)
"""


@pytest.fixture(scope="module")
def hungry_package(tmp_path_factory):
    tree = tmp_path_factory.mktemp("tree")
    for folder in (PACKAGE, ROOT / "templates", ROOT / "profiles", ROOT / "config"):
        shutil.copytree(folder, tree / folder.relative_to(ROOT))
    shutil.copy(SNAKEFILE, tree)
    with (tree / "calc" / "quakecalc" / "workflow" / "tasks.py").open("a") as module:
        module.write(HUNGRY_STAGE)
    return str(tree / "calc")


@posix
def test_a_dead_worker_is_replaced_and_fails_no_other_task():
    pool = WorkerPool(2, "spawn")
    try:
        idle_worker = pool.submit(os.getpid).result()
        os.kill(idle_worker, signal.SIGKILL)
        assert pool.submit(os.getpid).result() != idle_worker

        doomed = pool.submit(signal.raise_signal, signal.SIGKILL)
        others = [pool.submit(pow, 2, power) for power in range(4)]
        assert isinstance(doomed.exception(), WorkerKilled)
        assert [future.result() for future in others] == [1, 2, 4, 8]
    finally:
        pool.shutdown()


@posix
@pytest.mark.parametrize("cores", [1, 2])
def test_a_sweep_builds_the_variants_that_fit_in_memory(tmp_path, hungry_package, cores):
    write_project(tmp_path, BARE + "sweep: {storeys.1.mass: [66, 55, 77]}\n")
    done = separately(*COMMAND, *build_words(tmp_path, "--cores", cores), PYTHONPATH=hungry_package)
    with (tmp_path / "out" / "summary.csv").open(encoding="utf-8-sig") as file:
        statuses = [row["status"] for row in csv.DictReader(file)]
    assert (done.status, statuses) == (3, ["not built", "not checked", "not built"]), done
    assert "stage stiffness stopped: its process was killed, which usually means that memory ran out" in done.err
    assert "stage stiffness stopped: memory ran out.\n    Give a larger `structure.mesh`" in done.err
    assert "MemoryError" not in done.err and "Snakemake stopped" not in done.err


@posix
def test_a_build_on_one_core_that_is_killed_speaks_of_memory(tmp_path, hungry_package):
    write_project(tmp_path, BARE.replace("41.5", "66"))
    done = separately(*COMMAND, *build_words(tmp_path), PYTHONPATH=hungry_package)
    assert done.status == 3 and "memory ran out" in done.err and "structure.mesh" in done.err, done


def test_any_command_says_that_memory_ran_out(monkeypatch):
    monkeypatch.delenv("QUAKECALC_TRACEBACK", raising=False)
    monkeypatch.setattr("quakecalc.cli.schema.json_schema", lambda: np.empty(2**59))
    done = quakecalc("schema")
    assert done.status == 3 and "memory ran out (Unable to allocate 4.00 EiB" in done.err
    assert "--cores 1" in done.err and "MemoryError" not in done.err


def test_failed_allocations_of_compiled_libraries_are_recognised():
    assert is_out_of_memory(RuntimeError("SUPERLU_MALLOC fails for buf in intCalloc()"))
    assert is_out_of_memory(OSError(errno.ENOMEM, "Cannot allocate memory"))
    assert not is_out_of_memory(OSError(errno.ENOSPC, "No space left on device"))
    assert not is_out_of_memory(RuntimeError("Factor is exactly singular"))
