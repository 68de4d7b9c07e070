"""Measures quakecalc's speed and memory, and prints the table of docs/benchmark.md in Markdown.

Run `make benchmark`, or `python benchmarks/run.py GROUP...` for some of the groups in GROUPS.
Some times are multiples of F: the time that Python takes to start and import the libraries of a build.
"""

import json
import os
import platform
import shutil
import sys
import tempfile
import types
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from measuring import Measurement, measure_command, summarise, time_alternately
from pypdf import PdfReader

import quakecalc
from live import after_saving
from quakecalc.arrays import Vector

HERE = Path(__file__).resolve().parent
TOWER = HERE / "tower.yaml"
CORE_TOWER = HERE / "core-tower.yaml"
PUSHOVER_FRAME = HERE / "pushover-frame.yaml"
CANTILEVER = HERE.parent / "config" / "cantilever.yaml"
ELCENTRO = HERE.parent / "config" / "records" / "elcentro_1940_ns.csv"
REPEATS = 3

QUAKECALC = [sys.executable, "-m", "quakecalc"]
IMPORTS = [sys.executable, "-c", "import snakemake.api, scipy.linalg, matplotlib.figure, weasyprint"]
# These scripts run in processes of their own, so that the memory measured is theirs alone.
WARM_ANALYSIS_SCRIPT = """
import statistics, sys, timeit, quakecalc
times = timeit.repeat(lambda: quakecalc.analyse(sys.argv[1]), "import gc; gc.enable()", number=1, repeat=6)
print(statistics.median(times[1:]))
"""
SHELL_ANALYSIS_SCRIPT = """
import sys, time, quakecalc.stages.graph.results, quakecalc.stages.design_effects, quakecalc.stages.regularity
start = time.perf_counter()
print(quakecalc.analyse(sys.argv[1])["mesh"]["elements"], time.perf_counter() - start)
"""


@dataclass(frozen=True, kw_only=True)
class BenchmarkRow:
    """One row of the table, as text."""

    work: str
    time: str
    memory: str = ""
    beside: str  # what the work is compared with
    ratio: str
    target: str


def require_agreement(what: str, error: float, limit: float) -> str:
    """Return a remark on the relative difference from another program, or stop if it is over the limit."""
    if not error <= limit:
        raise SystemExit(f"{what} differ by {error:.2g}, so the times would not be comparable")
    return f"{what} differ by {error:.1g}"


def _elcentro_in_g() -> Vector:
    return np.loadtxt(ELCENTRO, delimiter=",", skiprows=1)[:, 1]


def _timed_by_script(script: str, project: Path, scratch: Path) -> Measurement:
    """Run a script on a project. The time is the last number that it prints, which leaves out its imports."""
    run = measure_command([sys.executable, "-c", script, project], scratch)
    return Measurement(seconds=float(run.output.split()[-1]), megabytes=run.megabytes, output=run.output)


def _growth_row(work: str, small: Measurement, large: Measurement, target: str, decimals: int = 2) -> BenchmarkRow:
    """Return a row that compares a large model with a small one."""
    time_ratio = large.seconds / small.seconds
    memory_ratio = large.megabytes / small.megabytes
    return BenchmarkRow(
        work=work,
        time=f"{large.seconds:.{decimals}f} s",
        memory=f"{large.megabytes:.0f} MB",
        beside=f"{small.seconds:.2f} s, {small.megabytes:.0f} MB",
        ratio=f"{time_ratio:.1f} times the time, {memory_ratio:.1f} the memory",
        target=target,
    )


def solver(scratch: Path) -> Iterator[BenchmarkRow]:
    """Compare the analysis of a tower of beams and columns with OpenSeesPy."""
    from opensees_tower import TowerSolution, solve

    acceleration = _elcentro_in_g() * 9.81
    omega = np.array(quakecalc.analyse(TOWER)["modes"]["omega"])
    solutions: list[TowerSolution] = []
    calls = {
        "peer": lambda: solutions.append(solve(acceleration, scratch)),
        "ours": lambda: quakecalc.analyse(TOWER),
    }
    times = time_alternately(calls, REPEATS)

    peer = solutions[-1]
    peer_damping = (peer.mass_damping / omega + peer.stiffness_damping * omega) / 2
    members = _peaks_by_newmark(peer_damping, scratch)
    our_peaks = np.array([np.transpose(list(members[name].values())).ravel() for name in peer.members])
    frequency_errors = np.abs(peer.omega / omega[:12] - 1)
    force_errors = np.abs(our_peaks - peer.peaks).max(axis=0) / our_peaks.max(axis=0)
    frequencies = require_agreement("frequencies", frequency_errors.max(), 1e-6)
    forces = require_agreement("all members' peak forces", force_errors.max(), 1e-4)

    megabytes = _timed_by_script(WARM_ANALYSIS_SCRIPT, TOWER, scratch).megabytes
    yield BenchmarkRow(
        work="`analyse`, the tower",
        time=f"{times['ours']:.2f} s",
        memory=f"{megabytes:.0f} MB",
        beside=f"OpenSeesPy {times['peer']:.1f} s; {frequencies}, {forces}",
        ratio=f"{times['peer'] / times['ours']:.0f} times faster",
        target="20",
    )


def _peaks_by_newmark(damping: Vector, scratch: Path) -> dict[str, Any]:
    """Return the tower's peak member forces with the peer's stepping method and its damping ratio per mode."""
    project = yaml.safe_load(TOWER.read_text("utf-8"))
    project["damping"] = damping.tolist()
    project["records"]["elcentro"]["file"] = str(ELCENTRO)
    project["time_history"]["quake"]["method"] = "newmark_average"
    path = scratch / "twin.yaml"
    path.write_text(json.dumps(project))
    return quakecalc.analyse(path)["time_history"]["quake"]["peak"]["members"]


def pushover(scratch: Path) -> Iterator[BenchmarkRow]:
    """Compare the pushover of a ten-storey frame with OpenSeesPy. Ours includes the elastic analyses and checks."""
    from opensees_pushover import final_base_shear

    shears: dict[str, float] = {}

    def ours() -> None:
        (push,) = quakecalc.analyse(PUSHOVER_FRAME)["pushover"].values()
        shears["ours"] = push["shear_at"][-1]

    ours()
    times = time_alternately({"peer": lambda: shears.update(peer=final_base_shear()), "ours": ours}, REPEATS)
    agreement = require_agreement("the last base shears", abs(shears["peer"] / shears["ours"] - 1), 2e-3)
    yield BenchmarkRow(
        work="`analyse`, the pushover frame",
        time=f"{times['ours']:.2f} s",
        memory=f"{_timed_by_script(WARM_ANALYSIS_SCRIPT, PUSHOVER_FRAME, scratch).megabytes:.0f} MB",
        beside=f"OpenSeesPy {times['peer']:.1f} s; {agreement}",
        ratio=f"{times['peer'] / times['ours']:.0f} times faster",
        target="5",
    )


def shells(scratch: Path) -> Iterator[BenchmarkRow]:
    """Compare the analysis of a tower of shells with OpenSeesPy, and a fine mesh with a coarse one."""
    from opensees_core_tower import mesh_of, periods

    results = quakecalc.analyse(CORE_TOWER)
    mesh = mesh_of(CORE_TOWER)
    peer_periods = []
    times = time_alternately({"peer": lambda: peer_periods.append(periods(mesh, results["diaphragms"]))}, 1)
    period_errors = np.abs(peer_periods[0] / results["modes"]["period"][:12] - 1)
    agreement = require_agreement("the first three periods", period_errors[:3].max(), 0.03)
    elements, ours = _measure_shell_analysis(CORE_TOWER, scratch)
    yield BenchmarkRow(
        work=f"`analyse`, the core tower, {elements} shells",
        time=f"{ours.seconds:.1f} s",
        memory=f"{ours.megabytes:.0f} MB",
        beside=f"OpenSeesPy {times['peer']:.0f} s; {agreement}",
        ratio=f"{times['peer'] / ours.seconds:.1f} times faster",
        target="8, 2000 MB",
    )

    coarse_elements, coarse = _measure_shell_analysis(_low_core_tower(1.2, scratch), scratch)
    fine_elements, fine = _measure_shell_analysis(_low_core_tower(0.27, scratch), scratch)
    allowed_growth = (fine_elements / coarse_elements) ** 1.5
    work = f"{fine_elements} shells for {coarse_elements}, `analyse`"
    yield _growth_row(work, coarse, fine, target=f"{allowed_growth:.0f}", decimals=1)


def _measure_shell_analysis(project: Path, scratch: Path) -> tuple[int, Measurement]:
    """Return the number of shell elements, and the summary of repeated analyses."""
    runs = [_timed_by_script(SHELL_ANALYSIS_SCRIPT, project, scratch) for _ in range(REPEATS)]
    elements = int(runs[0].output.split()[-2])
    return elements, summarise(runs)


def _low_core_tower(mesh_size: float, scratch: Path) -> Path:
    """Write the core tower with four storeys and this element size in m, and return its path."""
    text = CORE_TOWER.read_text("utf-8")
    text = text.replace("repeat: 20", "repeat: 4")
    text = text.replace("mesh: 0.75", f"mesh: {mesh_size}\n  mesh_check: false")
    path = scratch / "meshed.yaml"
    path.write_text(text, "utf-8")
    return path


def live(scratch: Path) -> Iterator[BenchmarkRow]:
    """Time how quickly the live page follows a saved file."""
    import_time = summarise([measure_command(IMPORTS, scratch) for _ in range(REPEATS)]).seconds
    to_results, to_report = after_saving(scratch)
    for product, seconds, target in (("results", to_results, "0.4 F"), ("HTML report", to_report, "1.5 F")):
        yield BenchmarkRow(
            work=f"`serve`: from saving the wall-frame to its {product}",
            time=f"{seconds:.2f} s",
            beside=f"F {import_time:.2f} s",
            ratio=f"{seconds / import_time:.2f} F",
            target=target,
        )


def spectrum(_: Path) -> Iterator[BenchmarkRow]:
    """Compare a response spectrum of 8000 samples at 300 periods with eqsig and pyRotd."""
    import eqsig

    # pyRotd reads its version through pkg_resources, which setuptools no longer ships.
    shim: Any = types.SimpleNamespace(get_distribution=lambda name: types.SimpleNamespace(version=version(name)))
    sys.modules.setdefault("pkg_resources", shim)
    import pyrotd

    record = quakecalc.read_record(ELCENTRO)
    dt = 0.005
    record_times = np.arange(len(record.acceleration)) * record.dt
    acceleration = np.interp(np.arange(8000) * dt, record_times, record.acceleration)
    periods = np.geomspace(0.02, 10, 300)
    calls = {
        "ours": lambda: quakecalc.response_spectrum(acceleration, dt, periods).psa,
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(acceleration, dt, periods, 0.05)[2],
        "pyRotd": lambda: pyrotd.calc_spec_accels(dt, acceleration, 1 / periods, 0.05).spec_accel,
    }
    # Outside this range the peers have errors of their own: they read peaks at the samples, or wrap the record round.
    is_compared = (periods > 0.1) & (periods < 1.5)
    ours = calls["ours"]()
    times = time_alternately(calls, 15)
    for peer, target in (("eqsig", "10"), ("pyRotd", "4")):
        errors = np.abs(calls[peer]() / ours - 1)
        agreement = require_agreement("ordinates from 0.1 to 1.5 s", errors[is_compared].max(), 0.02)
        yield BenchmarkRow(
            work="`response_spectrum`",
            time=f"{1000 * times['ours']:.1f} ms",
            beside=f"{peer} {1000 * times[peer]:.0f} ms; {agreement}",
            ratio=f"{times[peer] / times['ours']:.1f} times faster",
            target=target,
        )


def builds(scratch: Path) -> Iterator[BenchmarkRow]:
    """Time whole commands, with an empty cache and with a filled one."""
    runs: dict[tuple[str, str], list[Measurement]] = {}  # by work and target
    import_runs = []
    project = scratch / "cantilever.yaml"

    def measure(work: str, target: str, *arguments: str | Path) -> None:
        runs.setdefault((work, target), []).append(measure_command([*QUAKECALC, *arguments], scratch))

    for _ in range(REPEATS):
        shutil.rmtree(scratch / "reports", ignore_errors=True)
        project.write_bytes(CANTILEVER.read_bytes())
        import_runs.append(measure_command(IMPORTS, scratch))
        measure("The cantilever to PDF, empty cache", "5.5 F", "build", project)
        project.write_bytes(CANTILEVER.read_bytes().replace(b"q: 1.5", b"q: 2.5"))
        measure("The same, after changing q", "4.5 F", "build", project)
        measure("The same, nothing changed", "0.3 F", "build", project)
        import_runs.append(measure_command(IMPORTS, scratch))
        measure("The tower to PDF, empty cache", "9 F, 1000 MB, 55 pages", "build", TOWER)
        measure("`quakecalc --help`", "0.2 F", "--help")
        measure("`quakecalc check`, the cantilever", "0.5 F", "check", project)
        measure("`quakecalc check`, the tower", "0.5 F", "check", TOWER)

    import_time = summarise(import_runs).seconds
    pages = len(PdfReader(scratch / "reports" / "tower" / "report.pdf").pages)
    for (work, target), repeats in runs.items():
        run = summarise(repeats)
        ratio = f"{run.seconds / import_time:.2f} F"
        if "pages" in target:
            ratio += f", {pages} pages"
        has_memory_samples = run.seconds > 0.3
        yield BenchmarkRow(
            work=work,
            time=f"{run.seconds:.2f} s",
            memory=f"{run.megabytes:.0f} MB" if has_memory_samples else "",
            beside=f"F {import_time:.2f} s",
            ratio=ratio,
            target=target,
        )


def scaling(scratch: Path) -> Iterator[BenchmarkRow]:
    """Measure how time and memory grow when one size of the problem is about ten times as large."""

    def measure(**size: int) -> dict[str, Measurement]:
        shutil.rmtree(scratch / "reports", ignore_errors=True)
        project = _sized_tower(scratch, **size)
        return {
            "`analyse`": _timed_by_script(WARM_ANALYSIS_SCRIPT, project, scratch),
            "to PDF": measure_command([*QUAKECALC, "build", project], scratch),
        }

    small = measure()
    for work, size in (
        ("100 storeys for 10", {"storeys": 100}),
        ("408 members a floor for 40", {"bays": 11}),
        ("15600 samples for 1560", {"record_repeats": 10}),
        ("10 records for 1", {"records": 10}),
    ):
        for task, large in measure(**size).items():
            yield _growth_row(f"{work}, {task}", small[task], large, target="12")


def _sized_tower(scratch: Path, storeys: int = 10, bays: int = 3, record_repeats: int = 1, records: int = 1) -> Path:
    """Write the tower in another size, with records of El Centro repeated end to end, and return its path."""
    project = yaml.safe_load(TOWER.read_text("utf-8"))
    project["storeys"] = [{"height": 3.2, "mass": 30.0 * bays**2, "repeat": storeys}]
    grid = project["structure"]["grid"]
    grid["x"] = [6 * line for line in range(bays + 1)]
    grid["y"] = [5 * line for line in range(bays + 1)]
    acceleration = np.tile(_elcentro_in_g(), record_repeats)
    project["records"] = {}
    project["time_history"] = {}
    for number in range(records):
        name = f"r{number}"
        # A shift makes each record different, so that none is found in the cache.
        np.savetxt(scratch / f"{name}.txt", np.roll(acceleration, 7 * number))
        project["records"][name] = {"file": f"{name}.txt", "unit": "g", "dt": 0.02}
        project["time_history"][name] = {"ground": {"x": name}, "dt": 0.02}
    path = scratch / "sized.yaml"
    path.write_text(json.dumps(project))
    return path


def sections(scratch: Path) -> Iterator[BenchmarkRow]:
    """Compare the biaxial check of a concrete column with structuralcodes's fibre method."""
    from concrete_sections import biaxial_times

    times = biaxial_times()
    resistances = require_agreement("resistances", times.difference, 0.01)
    yield BenchmarkRow(
        work="A column's biaxial check, 3200 at once",
        time=f"{1e3 * times.ours:.3f} ms",
        beside=f"structuralcodes {1e3 * times.peer:.0f} ms; {resistances}",
        ratio=f"{times.peer / times.ours:.0f} times faster",
        target="200",
    )


def members(scratch: Path) -> Iterator[BenchmarkRow]:
    """Measure the analysis of the reinforced tower with the checks of all its members."""
    from concrete_members import member_times

    for work, has_bars in (("Tower, all members checked", True), ("Tower, all required areas found", False)):
        times = member_times(has_bars)
        yield BenchmarkRow(
            work=work,
            time=f"{times.whole:.1f} s",
            memory=f"{times.megabytes:.0f} MB",
            beside=f"the checks of its {times.members} members alone {times.checks:.1f} s",
            ratio="",
            target="10 s, 500 MB",
        )


GROUPS = (solver, pushover, shells, sections, members, spectrum, builds, live, scaling)


def _markdown_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def main(wanted: list[str]) -> None:
    """Print the machine, the versions and the rows of the wanted groups, or of all if none is named."""
    libraries = ("numpy", "scipy", "weasyprint", "snakemake", "openseespy")
    versions = ", ".join(f"{name} {version(name)}" for name in libraries)
    machine = f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}"
    print(f"{machine}, Python {platform.python_version()}, {versions}\n")
    headings = ("Work", "Median", "Peak memory", "Beside", "Ratio", "Target")
    print(_markdown_row(headings))
    print(_markdown_row(["---"] * len(headings)))
    for group in GROUPS:
        if wanted and group.__name__ not in wanted:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            for row in group(Path(scratch)):
                print(_markdown_row(astuple(row)), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
