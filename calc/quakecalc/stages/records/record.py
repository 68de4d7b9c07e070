"""Stage `record`: one accelerogram, read or generated. It knows neither its name nor its scale, so it is made once."""

from dataclasses import replace

from quakecalc.arrays import Vector
from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import Artificial
from quakecalc.project.schema.quantities import File
from quakecalc.records.artificial import artificial_record, stationary_part
from quakecalc.records.measures import baseline_corrected
from quakecalc.records.reading import parse_record
from quakecalc.records.record import Record
from quakecalc.stages.action import Action
from quakecalc.stages.graph.job import Output
from quakecalc.working.expr import var
from quakecalc.working.message import say

ARTIFICIAL = "artificial"
ARTIFICIAL_STEP = 0.01  # s


def run(
    file: File | None,
    artificial: Artificial | None,
    unit: str | None,
    dt: float | None,
    component: str | int | None,
    resample: bool,
    baseline: bool,
    gravity: float,
    site: Action | None,
) -> Output[Record]:
    if artificial:
        assert site
        return Output(_generated(artificial, site))
    assert file
    if file.data is None:
        raise InputError(Fault("this record is known by its hash only.", "Supply the file.", file=file.name))
    record = parse_record(
        file.data, file.name, unit=unit, dt=dt, component=component, gravity=gravity, resample=resample
    )
    if baseline:
        note = say("The baseline is corrected by a parabola, so that the ground ends at rest.")
        record = replace(
            record, acceleration=baseline_corrected(record.acceleration, record.dt), notes=(*record.notes, note)
        )
    return Output(record)


def _generated(given: Artificial, site: Action) -> Record:
    shape = site.code_shape("artificial records")

    def target(periods: Vector) -> Vector:
        return spectra.elastic(var("T", periods, axes="n"), shape, 1.0).value

    values = artificial_record(target, seed=given.seed, index=given.index, duration=given.duration, dt=ARTIFICIAL_STEP)
    start, end = stationary_part(given.duration)
    note = say(
        "This record is artificial, not a recording: seeded noise (seed {seed}, number {index}) matched to the elastic "
        "spectrum, stationary from {start} s to {end} s. Only its spectrum is matched: its velocity and displacement "
        "are not those of real ground.",
        seed=given.seed, index=given.index, start=float(start), end=float(end),
    )  # fmt: skip
    return Record(values, ARTIFICIAL_STEP, ARTIFICIAL, "", "m/s2", notes=(note,))
