"""Measures real ETABS models from the file to a PDF, and the analysis of the one with the most walls.

Run `python benchmarks/large_models.py FOLDER...`. The models are not part of this project, so without a folder the
ones in the environment variable QUAKECALC_MODELS are taken. Without those, only a made-up floor is measured.
"""

import json
import math
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from measuring import Measurement, measure_command

FOLDERS_SETTING = "QUAKECALC_MODELS"  # folders, separated as in PATH
MODEL_SUFFIXES = (".e2k", ".$et")
LEFT_OUT = ("hung-floors",)  # the importer refuses it
SITE = ("--agR", "0.25g", "--ground", "B", "--spectrum-type", "1", "--q", "3")  # so that every check runs
QUAKECALC = [sys.executable, "-m", "quakecalc"]
ANALYSIS = [sys.executable, "-c", "import sys, quakecalc; quakecalc.analyse(sys.argv[1])"]


@dataclass(frozen=True)
class Target:
    """The most that a piece of work may take."""

    seconds: float
    megabytes: float


TO_PDF = Target(seconds=300, megabytes=4000)
ANALYSED = {"many-walls": Target(seconds=60, megabytes=2500)}


@dataclass(frozen=True, kw_only=True)
class ModelRow:
    """One row of the table, as text."""

    work: str
    time: str = ""
    memory: str = ""
    target: str
    outcome: str


def _row(work: str, run: Measurement, target: Target) -> ModelRow:
    is_met = run.seconds <= target.seconds and run.megabytes <= target.megabytes
    return ModelRow(
        work=work,
        time=f"{run.seconds:.0f} s",
        memory=f"{run.megabytes:.0f} MB",
        target=f"{target.seconds:.0f} s, {target.megabytes:.0f} MB",
        outcome="met" if is_met else "missed",
    )


def model_rows(model: Path, scratch: Path) -> Iterator[ModelRow]:
    """Import one model and build its report on two cores, with an empty cache."""
    project = scratch / "model.yaml"
    work = f"`{model.stem}`, import and build to PDF"
    try:
        imported = measure_command([*QUAKECALC, "import", model, "--out", project, *SITE], scratch)
        built = measure_command([*QUAKECALC, "build", project, "--cores", "2"], scratch)
    except RuntimeError as error:
        print(error, file=sys.stderr)
        yield ModelRow(work=work, target="a PDF", outcome="missed")
        return
    both = Measurement(seconds=imported.seconds + built.seconds, megabytes=max(imported.megabytes, built.megabytes))
    yield _row(work, both, TO_PDF)
    if model.stem in ANALYSED:
        yield _row(f"`{model.stem}`, `analyse`", measure_command([*ANALYSIS, project], scratch), ANALYSED[model.stem])


def openings_row(scratch: Path) -> ModelRow:
    """Compare a floor of 5000 openings with one of 2000. With the square of their number it would take 6.25 times."""
    few = measure_command([*ANALYSIS, _perforated_floor(2000, scratch)], scratch)
    many = measure_command([*ANALYSIS, _perforated_floor(5000, scratch)], scratch)
    most_seconds = 3 * few.seconds
    return ModelRow(
        work="A slab with 5000 openings, `analyse`",
        time=f"{many.seconds:.0f} s",
        memory=f"{many.megabytes:.0f} MB",
        target=f"3 times the {few.seconds:.1f} s of 2000 openings",
        outcome="met" if many.seconds <= most_seconds else "missed",
    )


def _perforated_floor(count: int, scratch: Path) -> Path:
    """Write one storey of four by four bays, whose slab has that many small openings at 2 m, and return its path."""
    per_row = math.ceil(math.sqrt(count))
    side = 2 * per_row
    openings = []
    for number in range(count):
        row, column = divmod(number, per_row)
        openings.append(_square(2 * column + 0.7, 2 * row + 0.7, 0.6))
    lines = [side * bay / 4 for bay in range(5)]
    slab = {"outline": _square(0, 0, side), "openings": openings, "material": "c", "thickness": 0.2}
    project = {
        "format": 1,
        "materials": {"c": {"E": "30 GPa"}},
        "sections": {"s": {"material": "c", "b": 0.5, "h": 0.5}},
        "storeys": [{"height": 3}],
        "structure": {
            "type": "frame3d",
            "grid": {"x": lines, "y": lines, "columns": "s", "beams": "s"},
            "slabs": [slab | {"loads": {"permanent": 5}}],
        },
    }
    path = scratch / f"openings-{count}.yaml"
    path.write_text(json.dumps(project), "utf-8")
    return path


def _square(x: float, y: float, side: float) -> list[list[float]]:
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side]]


def _models_in(places: Sequence[str]) -> list[Path]:
    """Return the models in these folders. A place may also be one model's file."""
    files = []
    for place in map(Path, places):
        if place.is_dir():
            files += sorted(place.iterdir())
        elif place.is_file():
            files.append(place)
        else:
            print(f"{place} is absent, so it is skipped.", file=sys.stderr)
    return [file.resolve() for file in files if file.suffix.lower() in MODEL_SUFFIXES and file.stem not in LEFT_OUT]


def _all_rows(places: Sequence[str]) -> Iterator[ModelRow]:
    with tempfile.TemporaryDirectory() as scratch:
        yield openings_row(Path(scratch))
    for model in _models_in(places):
        with tempfile.TemporaryDirectory() as scratch:
            yield from model_rows(model, Path(scratch))


def main(places: Sequence[str]) -> int:
    """Print the table in Markdown, and return 1 if a target is missed."""
    if not places:
        places = [place for place in os.environ.get(FOLDERS_SETTING, "").split(os.pathsep) if place]
    print("| Work | Time | Peak memory | Target | Outcome |")
    print("| --- | --- | --- | --- | --- |")
    outcomes = []
    for row in _all_rows(places):
        print(f"| {' | '.join(astuple(row))} |", flush=True)
        outcomes.append(row.outcome)
    return int("missed" in outcomes)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
