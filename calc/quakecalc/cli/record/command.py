"""Checks the arguments of `quakecalc record`, analyses the records, and writes and prints what was asked for."""

import os
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path

from quakecalc.cli.record import plot, tables
from quakecalc.cli.record.analysis import analyse_records, elastic_spectrum
from quakecalc.cli.record.printing import print_records
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.files import DiskFiles
from quakecalc.project.loading import Source, load
from quakecalc.records.units import STANDARD_GRAVITY

_TABULATED_PERIODS = (0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)  # s, printed unless --periods gives others
_SHORTEST_PERIOD = 0.001  # s
_LONGEST_PERIOD = 100.0
_MOST_HISTORIES = 120  # in one plot


def run(arguments: Namespace) -> int:
    """Run the command. Every refusal comes before any file is written."""
    damping = tuple(dict.fromkeys(arguments.damping))
    periods = tuple(dict.fromkeys(arguments.periods))
    _check_options(arguments, damping, periods)
    source = load(arguments.project) if arguments.project else None
    output_names = [name for name in (arguments.csv, arguments.histories, arguments.plot) if name is not None]
    _check_outputs(output_names, _input_paths(arguments.files, source))

    gravity = STANDARD_GRAVITY
    elastic = None
    if source:
        gravity = source.project.gravity
        elastic = elastic_spectrum(source, damping)
    records = analyse_records(arguments, gravity, damping, periods)

    files = {}
    if arguments.csv:
        files[arguments.csv] = tables.spectra_csv(records, damping, elastic)
    if arguments.histories:
        files[arguments.histories] = tables.histories_csv(records)
    if arguments.plot:
        panels = plot.panels_of(records, damping, elastic, gravity)
        files[arguments.plot] = plot.draw(panels, Path(arguments.plot).suffix.lower())
    _write(files)
    print_records(records, periods or _TABULATED_PERIODS, damping, gravity)
    for name in files:
        print(f"Wrote {name}")
    return DONE


def _check_options(arguments: Namespace, damping: Sequence[float], periods: Sequence[float]) -> None:
    faults = []
    if max(damping) >= 1:
        faults.append(Fault(f"--damping is {max(damping):g}, but must be below 1", "Write 5 % as 0.05."))
    if not all(_SHORTEST_PERIOD <= period <= _LONGEST_PERIOD for period in periods):
        cause = f"--periods must be from {_SHORTEST_PERIOD:g} to {_LONGEST_PERIOD:g} s"
        faults.append(Fault(cause, "Give the periods in seconds."))
    if arguments.plot and Path(arguments.plot).suffix.lower() not in plot.METADATA_BY_ENDING:
        hint = "End the file's name in .svg, .png or .pdf."
        faults.append(Fault("the plot's format is not known", hint, file=arguments.plot))
    if arguments.plot and len(arguments.files) * (1 + len(periods)) > _MOST_HISTORIES:
        cause = f"the plot would have more than {_MOST_HISTORIES} histories"
        faults.append(Fault(cause, "Give fewer files or periods."))
    if faults:
        raise InputError(*faults)


def _input_paths(record_files: Sequence[str], source: Source | None) -> list[Path]:
    inputs = [Path(file) for file in record_files]
    if source:
        project_folder = DiskFiles(Path(source.path).parent)
        inputs.append(Path(source.path))
        inputs += [project_folder.path(name) for name in source.files]
    return inputs


def _check_outputs(names: Sequence[str], inputs: Sequence[Path]) -> None:
    for index, name in enumerate(names):
        earlier_outputs = [Path(earlier) for earlier in names[:index]]
        cause = _why_not_writable(Path(name), inputs, earlier_outputs)
        if cause:
            raise InputError(Fault(cause, "Choose another name for the output.", file=name or "''"))


def _why_not_writable(path: Path, inputs: Sequence[Path], other_outputs: Sequence[Path]) -> str | None:
    if any(_is_same_file(path, other) for other in inputs):
        return "this file is an input, and would be overwritten"
    if any(_is_same_file(path, other) for other in other_outputs):
        return "two outputs have this name"
    if os.path.isdir(path):
        return "this is a folder"
    if not os.path.isdir(path.parent):
        return "the file's folder does not exist"
    changed_entry = path if os.path.exists(path) else path.parent
    if not os.access(changed_entry, os.W_OK):
        return "there is no permission to write the file"
    return None


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:  # one of them does not exist yet
        return os.path.realpath(first) == os.path.realpath(second)


def _write(files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        try:
            Path(name).write_bytes(data)
        except OSError as error:
            raise InputError(Fault(f"the file cannot be written: {error.strerror}", file=name)) from None
