"""`quakecalc record`: the measures and spectra of accelerograms, by the stages that a report uses."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.cli.status import DONE
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import Disk, file_of, read_bytes
from quakecalc.project.loading import Source, load
from quakecalc.project.schema.analyses import RecordAnalysis, RecordEntry
from quakecalc.records.measures import ground_motion, measure
from quakecalc.records.record import Record
from quakecalc.records.units import STANDARD_GRAVITY
from quakecalc.report.csv_tables import as_csv
from quakecalc.report.language import language
from quakecalc.stages.drawings import plots
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.wiring import project_graph
from quakecalc.stages.records import motion, record
from quakecalc.stages.records.motion import PERIODS
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Trace
from quakecalc.working.expr import num, var
from quakecalc.working.message import notation, say

TABULATED = (0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)  # s
SHORTEST, LONGEST = 0.001, 100.0  # s, of a single oscillator
MOST_PANELS = 120
_KINDS = ("Sd [m]", "PSV [m/s]", "PSA [m/s²]", "PSA/PGA")
_UNDATED: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Analysed:
    name: str
    record: Record
    results: Mapping[str, Any]  # as in results.json
    panels: Mapping[str, tuple[Panel, ...]]  # of the report's figures: record, spectra, oscillators

    @property
    def spectra(self) -> Matrix:
        """[kind, damping, period], in the order of _KINDS."""
        sd, psv, psa = (np.array(self.results["spectra"][part]) for part in ("sd", "psv", "psa"))
        return np.array([sd, psv, psa, psa / (self.results["pga"] or 1.0)])


def run(arguments: Namespace) -> int:
    damping, periods = tuple(dict.fromkeys(arguments.damping)), tuple(dict.fromkeys(arguments.periods))
    _refuse_options(arguments, damping, periods)
    source = load(arguments.project) if arguments.project else None
    inputs = [Path(file) for file in arguments.files]
    if source:
        inputs += [Path(source.path), *map(Disk(Path(source.path).parent).path, source.files)]
    _refuse_targets([name for name in (arguments.csv, arguments.histories, arguments.plot) if name is not None], inputs)
    gravity = source.project.gravity if source else STANDARD_GRAVITY
    code = _elastic_spectrum(source, damping) if source else None
    analysis = RecordAnalysis.model_construct(damping=damping, periods=periods)
    found = [
        _analysed(file, name, arguments, gravity, analysis)
        for file, name in zip(arguments.files, _names(arguments.files), strict=True)
    ]
    files = {}
    if arguments.csv:
        files[arguments.csv] = _spectra_csv(found, damping, code)
    if arguments.histories:
        files[arguments.histories] = _histories_csv(found)
    if arguments.plot:
        files[arguments.plot] = _drawn(_panels(found, damping, code, gravity), Path(arguments.plot).suffix.lower())
    _write(files)
    ordinates = np.array([_ordinates(one.record, periods or TABULATED, damping) for one in found])
    for one, table in zip(found, ordinates, strict=True):
        print(*_summary(one, gravity), "", *_table(table, periods or TABULATED, damping), "", sep="\n")
        for warning in one.record.warnings:
            print(f"Warning: {one.name}: {warning.english()}", file=sys.stderr)
    for title, table in _family(ordinates).items():
        print(
            f"{title.capitalize()} of {len(found)} records", *_table(table, periods or TABULATED, damping), "", sep="\n"
        )
    for name in files:
        print(f"Wrote {name}")
    return DONE


def _refuse_options(arguments: Namespace, damping: Sequence[float], periods: Sequence[float]) -> None:
    faults = []
    if max(damping) >= 1:
        faults.append(Fault(f"--damping is {max(damping):g}, but must be below 1", "Write 5 % as 0.05."))
    if not all(SHORTEST <= period <= LONGEST for period in periods):
        faults.append(Fault(f"--periods must be from {SHORTEST:g} to {LONGEST:g} s", "Give them in seconds."))
    if arguments.plot and Path(arguments.plot).suffix.lower() not in _UNDATED:
        faults.append(
            Fault("the plot's format is not known", "End its name in .svg, .png or .pdf.", file=arguments.plot)
        )
    if arguments.plot and len(arguments.files) * (1 + len(periods)) > MOST_PANELS:
        faults.append(Fault(f"the plot would have more than {MOST_PANELS} histories", "Give fewer files or periods."))
    if faults:
        raise InputError(*faults)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def _refuse_targets(names: Sequence[str], inputs: Sequence[Path]) -> None:
    """Before anything is written, so that a refusal leaves no file behind."""
    for i, name in enumerate(names):
        path = Path(name)
        if any(_same_file(path, other) for other in inputs):
            cause = "this is an input, and would be overwritten"
        elif any(_same_file(path, Path(other)) for other in names[:i]):
            cause = "two outputs have this name"
        elif os.path.isdir(path):
            cause = "this is a folder"
        elif not os.path.isdir(path.parent):
            cause = "its folder does not exist"
        elif not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
            cause = "there is no permission to write it"
        else:
            continue
        raise InputError(Fault(cause, "Choose another name for the output.", file=name or "''"))


def _write(files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        try:
            Path(name).write_bytes(data)
        except OSError as error:
            raise InputError(Fault(f"the file cannot be written: {error.strerror}", file=name)) from None


def _names(files: Sequence[str]) -> list[str]:
    names = [Path(file).name for file in files]
    return names if len(set(names)) == len(names) else [f"{i} {name}" for i, name in enumerate(names, 1)]


def _analysed(file: str, name: str, arguments: Namespace, gravity: float, analysis: RecordAnalysis) -> Analysed:
    read = record.run(
        file=file_of(file, read_bytes(Path(file), limits.FILE_BYTES)),
        artificial=None,
        unit=arguments.unit,
        dt=arguments.dt,
        component=arguments.component,
        resample=arguments.resample,
        baseline=arguments.baseline,
        gravity=gravity,
        site=None,
    ).data
    output = motion.run(name, RecordEntry.model_construct(), read, gravity, analysis, None, None, brief=False)
    panels = {block.id.partition("-")[0]: block.panels for block in output.blocks if isinstance(block, Figure)}
    return Analysed(name, read, output.results["records"][name], panels)


def _elastic_spectrum(source: Source, damping: Sequence[float]) -> Matrix:
    """[damping, period], with NaN where the code does not define it."""
    job = next((job for job in project_graph(source.project).jobs if job.stage == "site"), None)
    if job is None:
        raise InputError(Fault("the project has no spectrum", "Add its `seismic` block.", file=source.path))
    try:
        shape = run_jobs([job])[job.key].data.code_shape("comparing records")
    except InputError as error:
        raise source.locate(error) from None
    T = var("T", PERIODS, axes="n")
    values = [spectra.elastic(T, shape, spectra.damping_correction(num(ratio))).value for ratio in damping]
    return np.where(PERIODS <= spectra.LONGEST_PERIOD, values, np.nan)


def _family(values: Matrix) -> dict[str, Matrix]:
    """Over the first axis, which is that of the records."""
    return {"mean": values.mean(axis=0), "envelope": values.max(axis=0)} if len(values) > 1 else {}


def _ordinates(one: Record, periods: Sequence[float], damping: Sequence[float]) -> Matrix:
    """[period, damping, kind]."""
    found = [response_spectrum(one.acceleration, one.dt, periods, ratio) for ratio in damping]
    return np.array([(spectrum.sd, spectrum.psv, spectrum.psa) for spectrum in found]).transpose(2, 0, 1)


def _summary(one: Analysed, gravity: float) -> list[str]:
    read, found = one.record, one.results
    rows = {
        "Format": read.format,
        "Component": read.component,
        "Unit in the file": read.unit,
        "Read from": _read_from(read),
        "Samples": f"{found['samples']} at {read.dt:g} s, over {(found['samples'] - 1) * read.dt:g} s",
        "Peak acceleration": f"{found['pga']:.4g} m/s2 = {found['pga'] / gravity:.4g} g, at {found['pga_time']:g} s",
        "Peak velocity": f"{found['pgv']:.4g} m/s",
        "Peak displacement": f"{found['pgd']:.4g} m",
        "Arias intensity": f"{found['arias']:.4g} m/s",
        "Duration, 5-95 %": f"{found['duration']:.4g} s, from {found['t5']:.4g} s to {found['t95']:.4g} s",
        "Predominant period": f"{found['predominant_period']:.3g} s",
    }
    if "magnitude" in found:
        rows |= {"Magnitude": f"{found['magnitude']:g}", "Energy": f"{found['energy']:.3g} J"}
    lines = [f"  {label:<20}{text}" for label, text in rows.items() if text]
    return [one.name, *lines, *(f"  Note: {note.english()}" for note in read.notes)]


def _read_from(read: Record) -> str:
    if read.account is None:
        return ""
    samples = read.account.columns[-1]
    column = f"column {samples.position}, " if samples.position else ""
    lines = f"lines {read.account.first_line} to {read.account.last_line}"
    return f"{column}{lines}; first {samples.first}, last {samples.last}"


def _table(ordinates: Matrix, periods: Sequence[float], damping: Sequence[float]) -> list[str]:
    heads = ("Sd (m)", "PSV (m/s)", "PSA (m/s2)") * len(damping)
    return [
        " " * 8 + "".join(f"{f'{100 * ratio:g} % damping':>36}" for ratio in damping),
        f"{'T (s)':>8}" + "".join(f"{head:>12}" for head in heads),
        *(
            f"{period:>8g}" + "".join(f"{value:>#12.4g}" for value in row.ravel())
            for period, row in zip(periods, ordinates, strict=True)
        ),
    ]


def _spectra_csv(found: Sequence[Analysed], damping: Sequence[float], code: Matrix | None) -> bytes:
    curves = [(f"{one.name}: " if len(found) > 1 else "", one.spectra) for one in found]
    curves += [(f"{title}: ", values) for title, values in _family(np.array([one.spectra for one in found])).items()]
    columns = [("T [s]", PERIODS)]
    for i, ratio in enumerate(damping):
        at = f"ζ = {100 * ratio:g} %"
        columns += [(f"{name}{kind}, {at}", part[k, i]) for name, part in curves for k, kind in enumerate(_KINDS)]
        if code is not None:
            columns.append((f"Se [m/s²], {at}", code[i]))
    return _csv(columns)


def _histories_csv(found: Sequence[Analysed]) -> bytes:
    """Each record has its own times, since steps and lengths differ."""
    longest = max(len(one.record.acceleration) for one in found)
    columns = []
    for one in found:
        values, dt, name = one.record.acceleration, one.record.dt, f"{one.name}: " if len(found) > 1 else ""
        series = (np.arange(len(values)) * dt, values, *ground_motion(values, dt))
        for head, column in zip(("t [s]", "a [m/s²]", "v [m/s]", "d [m]"), series, strict=True):
            columns.append((name + head, np.pad(column, (0, longest - len(column)), constant_values=np.nan)))
    return _csv(columns)


def _csv(columns: Sequence[tuple[str, Vector]]) -> bytes:
    return as_csv([head for head, _ in columns], [values for _, values in columns], language("en"))


def _panels(found: Sequence[Analysed], damping: Sequence[float], code: Matrix | None, gravity: float) -> list[Panel]:
    first = found[0]
    curves = list(first.panels["spectra"])
    if len(found) == 1:
        histories = [replace(first.panels["record"][0], title=first.name), *first.panels["record"][1:]]
        husid = measure(first.record.acceleration, first.record.dt, gravity).husid
        times = np.arange(len(husid)) * first.record.dt
        histories.append(plots.history_panel(times, [100 * husid], say("Arias intensity (%)"), mark_peak=False))
    else:
        histories = [replace(one.panels["record"][0], title=one.name) for one in found]
        every = np.array([one.spectra[:, 0, 1:] for one in found])  # a family is drawn at the first damping
        title = notation("ζ = {ratio} %", ratio=100 * damping[0])
        curves = [
            replace(panel, items=_family_traces(every[:, k], k == 0), title=title) for k, panel in enumerate(curves)
        ]
    if code is not None:
        label = notation("$S_e$, {ratio} %", ratio=100 * damping[0])
        curves[2] = replace(curves[2], items=(*curves[2].items, Trace(PERIODS[1:], code[0, 1:], "limit", label)))
    oscillators = [
        replace(panel, title=notation("{period}, ζ = 5 %, {name}", period=panel.title, name=one.name))
        for one in found
        for panel in one.panels.get("oscillators", ())
    ]
    return [*histories, *curves, *oscillators] if len(found) == 1 else [*curves, *histories, *oscillators]


def _family_traces(values: Matrix, labelled: bool) -> tuple[Trace, ...]:
    family = _family(values)
    traces = (
        Trace(*plots.joined((PERIODS[1:], one) for one in values), "third trace", say("records")),
        Trace(PERIODS[1:], family["mean"], "first", say("mean")),
        Trace(PERIODS[1:], family["envelope"], "second", say("envelope")),
    )
    return traces if labelled else tuple(replace(trace, label=None) for trace in traces)


def _drawn(panels: Sequence[Panel], ending: str) -> bytes:
    from quakecalc.report.figures.drawing import compose

    out = io.BytesIO()
    with compose(Figure("record", notation(""), tuple(panels), across=2, height=5.0), "en") as canvas:
        canvas.savefig(out, format=ending[1:], dpi=200, metadata=_UNDATED[ending])
    return out.getvalue()
