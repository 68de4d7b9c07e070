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
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.graph.job import Output
from quakecalc.working.expr import var
from quakecalc.working.message import say

ARTIFICIAL = "artificial"  # the `format` of a generated record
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
    site: SeismicAction | None,
) -> Output[Record]:
    """Read an accelerogram from its file, or generate one. Its samples are in m/s².

    Args:
        file: The file, unless the record is artificial.
        artificial: The seed, number and duration of an artificial record.
        unit: Of the file's samples, where the file does not say.
        dt: The file's time step in s, where the file does not say.
        component: Its name or number, where the file has several.
        resample: Whether unevenly spaced samples may be interpolated to equal steps.
        baseline: Whether to correct the baseline, so that the ground ends at rest.
        gravity: g, in m/s².
        site: For an artificial record, gives the elastic spectrum to match.
    """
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
        corrected = baseline_corrected(record.acceleration, record.dt)
        record = replace(record, acceleration=corrected, notes=(*record.notes, note))
    return Output(record)


def _generated(options: Artificial, site: SeismicAction) -> Record:
    """Return seeded noise whose spectrum is matched to the site's elastic one for 5 % damping."""
    shape = site.code_shape("artificial records")

    def target_spectrum(periods: Vector) -> Vector:
        return spectra.elastic(var("T", periods, axes="n"), shape, 1.0).value

    samples = artificial_record(
        target_spectrum,
        seed=options.seed,
        index=options.index,
        duration=options.duration,
        dt=ARTIFICIAL_STEP,
    )
    start, end = stationary_part(options.duration)
    note = say(
        "This record is artificial, not a recording. Random noise (seed {seed}, number {index}) was matched to the "
        "elastic spectrum, with a stationary part from {start} s to {end} s. Only the spectrum is matched, so the "
        "ground velocity and displacement are not realistic.",
        seed=options.seed,
        index=options.index,
        start=float(start),
        end=float(end),
    )
    return Record(acceleration=samples, dt=ARTIFICIAL_STEP, format=ARTIFICIAL, component="", unit="m/s2", notes=(note,))
