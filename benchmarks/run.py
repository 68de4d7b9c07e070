"""`make benchmark`, or `python benchmarks/run.py GROUP...`. Prints Markdown rows."""

import json
import os
import platform
import shutil
import sys
import tempfile
import types
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from measuring import Run, command, in_turn, typical
from pypdf import PdfReader

import quakecalc
from live import after_saving

HERE = Path(__file__).resolve().parent
TOWER, CANTILEVER = HERE / "tower.yaml", HERE.parent / "config" / "cantilever.yaml"
CORE_TOWER = HERE / "core-tower.yaml"
ELCENTRO = HERE.parent / "config" / "records" / "elcentro_1940_ns.csv"
QUAKECALC = [sys.executable, "-m", "quakecalc"]
IMPORTS = [sys.executable, "-c", "import snakemake.api, scipy.linalg, matplotlib.figure, weasyprint"]
# Run in a process of its own, so that its memory is its own.
WARM = """
import statistics, sys, timeit, quakecalc
times = timeit.repeat(lambda: quakecalc.analyse(sys.argv[1]), "import gc; gc.enable()", number=1, repeat=6)
print(statistics.median(times[1:]))
"""


ONCE = """
import sys, time, quakecalc.stages.graph.results, quakecalc.stages.design_effects, quakecalc.stages.regularity
start = time.perf_counter()
print(quakecalc.analyse(sys.argv[1])["mesh"]["elements"], time.perf_counter() - start)
"""


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def require(what: str, error: float, limit: float) -> str:
    if not error <= limit:
        raise SystemExit(f"{what} differ by {error:.2g}, so the times would not be comparable")
    return f"{what} differ by {error:.1g}"


def warm(project: Path, scratch: Path) -> Run:
    run = command([sys.executable, "-c", WARM, project], scratch)
    return Run(float(run.output.split()[-1]), run.megabytes)


def solver(scratch: Path) -> Iterator[str]:
    from opensees_tower import solve

    acceleration = np.loadtxt(ELCENTRO, delimiter=",", skiprows=1)[:, 1] * 9.81
    solved: list[Any] = []
    omega = np.array(quakecalc.analyse(TOWER)["modes"]["omega"])
    times = in_turn(
        {"peer": lambda: solved.append(solve(acceleration, scratch)), "ours": lambda: quakecalc.analyse(TOWER)}, 3
    )
    # For the comparison alone, quakecalc takes the peer's damping and stepping method.
    peer, twin = solved[-1], yaml.safe_load(TOWER.read_text("utf-8"))
    twin["damping"] = ((peer.rayleigh[0] / omega + peer.rayleigh[1] * omega) / 2).tolist()
    twin["records"]["elcentro"]["file"] = str(ELCENTRO)
    twin["time_history"]["quake"]["method"] = "newmark_average"
    (scratch / "twin.yaml").write_text(json.dumps(twin))
    members = quakecalc.analyse(scratch / "twin.yaml")["time_history"]["quake"]["peak"]["members"]
    ours = np.array([np.transpose(list(members[name].values())).ravel() for name in peer.members])
    agreed = [
        require("frequencies", np.abs(peer.omega / omega[:12] - 1).max(), 1e-6),
        require("all members' peak forces", (np.abs(ours - peer.peaks).max(axis=0) / ours.max(axis=0)).max(), 1e-4),
    ]
    ratio, memory = times["peer"] / times["ours"], warm(TOWER, scratch).megabytes
    beside = f"OpenSeesPy {times['peer']:.1f} s; {', '.join(agreed)}"
    yield row(
        "`analyse`, the tower", f"{times['ours']:.2f} s", f"{memory:.0f} MB", beside, f"{ratio:.0f} times faster", "20"
    )


def _once(project: Path, scratch: Path) -> tuple[int, Run]:
    """The count of shell elements, and the median of three runs."""
    runs = [command([sys.executable, "-c", ONCE, project], scratch) for _ in range(3)]
    timed = [Run(float(run.output.split()[-1]), run.megabytes) for run in runs]
    return int(runs[0].output.split()[-2]), typical(timed)


def shells(scratch: Path) -> Iterator[str]:
    from opensees_core_tower import mesh_of, periods

    results, mesh, solved = quakecalc.analyse(CORE_TOWER), mesh_of(CORE_TOWER), []
    peer = in_turn({"peer": lambda: solved.append(periods(mesh, results["diaphragms"]))}, 1)["peer"]
    agreed = require("the first three periods", np.abs(solved[0] / results["modes"]["period"][:12] - 1)[:3].max(), 0.03)
    count, ours = _once(CORE_TOWER, scratch)
    beside, ratio = f"OpenSeesPy {peer:.0f} s; {agreed}", f"{peer / ours.seconds:.1f} times faster"
    work = f"`analyse`, the core tower, {count} shells"
    yield row(work, f"{ours.seconds:.1f} s", f"{ours.megabytes:.0f} MB", beside, ratio, "8, 2000 MB")

    def meshed(size: float) -> tuple[int, Run]:
        text = CORE_TOWER.read_text("utf-8").replace("repeat: 20", "repeat: 4")
        (scratch / "meshed.yaml").write_text(text.replace("mesh: 0.75", f"mesh: {size}\n  mesh_check: false"), "utf-8")
        return _once(scratch / "meshed.yaml", scratch)

    (few, small), (many, large) = meshed(1.2), meshed(0.27)
    ratios = f"{large.seconds / small.seconds:.1f} times the time, {large.megabytes / small.megabytes:.1f} the memory"
    beside = f"{small.seconds:.2f} s, {small.megabytes:.0f} MB"
    work, reach = f"{many} shells for {few}, `analyse`", f"{(many / few) ** 1.5:.0f}"
    yield row(work, f"{large.seconds:.1f} s", f"{large.megabytes:.0f} MB", beside, ratios, reach)


def live(scratch: Path) -> Iterator[str]:
    floor = typical([command(IMPORTS, scratch) for _ in range(3)]).seconds
    for work, seconds, reach in zip(("results", "HTML report"), after_saving(scratch), ("0.4 F", "1.5 F"), strict=True):
        work = f"`serve`: from saving the wall-frame to its {work}"
        yield row(work, f"{seconds:.2f} s", "", f"F {floor:.2f} s", f"{seconds / floor:.2f} F", reach)


def spectrum(_: Path) -> Iterator[str]:
    import eqsig

    # pyRotd reads its version through pkg_resources, which setuptools no longer ships.
    shim: Any = types.SimpleNamespace(get_distribution=lambda name: types.SimpleNamespace(version=version(name)))
    sys.modules.setdefault("pkg_resources", shim)
    import pyrotd

    record, dt, periods = quakecalc.read_record(ELCENTRO), 0.005, np.geomspace(0.02, 10, 300)
    values = np.interp(np.arange(8000) * dt, np.arange(len(record.acceleration)) * record.dt, record.acceleration)
    calls = {
        "ours": lambda: quakecalc.response_spectrum(values, dt, periods).psa,
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(values, dt, periods, 0.05)[2],
        "pyRotd": lambda: pyrotd.calc_spec_accels(dt, values, 1 / periods, 0.05).spec_accel,
    }
    # Outside this range the peers have errors of their own: they read peaks at the samples, or wrap the record round.
    fair, ours = (periods > 0.1) & (periods < 1.5), calls["ours"]()
    times = in_turn(calls, 15)
    for peer, reach in (("eqsig", "10"), ("pyRotd", "4")):
        agreed = require("ordinates from 0.1 to 1.5 s", np.abs(calls[peer]() / ours - 1)[fair].max(), 0.02)
        beside, ratio = f"{peer} {1000 * times[peer]:.0f} ms; {agreed}", times[peer] / times["ours"]
        yield row(
            "`response_spectrum`", f"{1000 * times['ours']:.1f} ms", "", beside, f"{ratio:.1f} times faster", reach
        )


def builds(scratch: Path) -> Iterator[str]:
    runs: dict[tuple[str, str], list[Run]] = {}
    project, build = scratch / "cantilever.yaml", [*QUAKECALC, "build"]

    def measure(work: str, reach: str, *words: str | Path) -> None:
        runs.setdefault((work, reach), []).append(command(words, scratch))

    for _ in range(3):
        shutil.rmtree(scratch / "reports", ignore_errors=True)
        project.write_bytes(CANTILEVER.read_bytes())
        measure("F", "", *IMPORTS)
        measure("The cantilever to PDF, empty cache", "4.5 F", *build, project)
        project.write_bytes(CANTILEVER.read_bytes().replace(b"q: 1.5", b"q: 2.5"))
        measure("The same, after changing q", "3.5 F", *build, project)
        measure("The same, nothing changed", "0.3 F", *build, project)
        measure("F", "", *IMPORTS)
        measure("The tower to PDF, empty cache", "8 F, 1000 MB, 45 pages", *build, TOWER)
        measure("`quakecalc --help`", "0.2 F", *QUAKECALC, "--help")
        measure("`quakecalc check`, the cantilever", "0.5 F", *QUAKECALC, "check", project)
        measure("`quakecalc check`, the tower", "0.5 F", *QUAKECALC, "check", TOWER)
    floor = typical(runs.pop(("F", ""))).seconds
    pages = len(PdfReader(scratch / "reports" / "tower" / "report.pdf").pages)
    for (work, reach), found in runs.items():
        run, more = typical(found), f", {pages} pages" if "pages" in reach else ""
        memory = f"{run.megabytes:.0f} MB" if run.seconds > 0.3 else ""
        yield row(work, f"{run.seconds:.2f} s", memory, f"F {floor:.2f} s", f"{run.seconds / floor:.2f} F{more}", reach)


def _building(scratch: Path, storeys: int = 10, bays: int = 3, repeats: int = 1, records: int = 1) -> Path:
    project = yaml.safe_load(TOWER.read_text("utf-8"))
    project["storeys"] = [{"height": 3.2, "mass": 30.0 * bays**2, "repeat": storeys}]
    project["structure"]["grid"] |= {"x": [6 * i for i in range(bays + 1)], "y": [5 * i for i in range(bays + 1)]}
    values = np.tile(np.loadtxt(ELCENTRO, delimiter=",", skiprows=1)[:, 1], repeats)
    project["records"], project["time_history"] = {}, {}
    for i in range(records):
        np.savetxt(scratch / f"r{i}.txt", np.roll(values, 7 * i))
        project["records"][f"r{i}"] = {"file": f"r{i}.txt", "unit": "g", "dt": 0.02}
        project["time_history"][f"r{i}"] = {"ground": {"x": f"r{i}"}, "dt": 0.02}
    (scratch / "sized.yaml").write_text(json.dumps(project))
    return scratch / "sized.yaml"


def scaling(scratch: Path) -> Iterator[str]:
    def both(**size: int) -> tuple[Run, Run]:
        shutil.rmtree(scratch / "reports", ignore_errors=True)
        project = _building(scratch, **size)
        return warm(project, scratch), command([*QUAKECALC, "build", project], scratch)

    usual = both()
    for work, size in (
        ("100 storeys for 10", {"storeys": 100}),
        ("408 members a floor for 40", {"bays": 11}),
        ("15600 samples for 1560", {"repeats": 10}),
        ("10 records for 1", {"records": 10}),
    ):
        for how, large, small in zip(("`analyse`", "to PDF"), both(**size), usual, strict=True):
            ratios = (
                f"{large.seconds / small.seconds:.1f} times the time, {large.megabytes / small.megabytes:.1f} the "
                "memory"
            )
            beside = f"{small.seconds:.2f} s, {small.megabytes:.0f} MB"
            yield row(f"{work}, {how}", f"{large.seconds:.2f} s", f"{large.megabytes:.0f} MB", beside, ratios, "12")


def main(wanted: list[str]) -> None:
    versions = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "weasyprint", "snakemake", "openseespy")
    )
    print(
        f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}, Python {platform.python_version()}, "
        f"{versions}\n"
    )
    print(row("Work", "Median", "Peak memory", "Beside", "Ratio", "Target"), row(*["---"] * 6), sep="\n")
    for group in (solver, shells, spectrum, builds, live, scaling):
        if group.__name__ in wanted or not wanted:
            with tempfile.TemporaryDirectory() as scratch:
                for line in group(Path(scratch)):
                    print(line, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
