"""From the bytes of an accelerogram to a checked record in m/s². Nothing is guessed."""

import math
import os
import re
from dataclasses import replace
from numbers import Real
from pathlib import Path

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats import afad, asa, cosmos, csmip, esm, geonet, itaca, knet, peer, plain, smc
from quakecalc.records.formats.channel import Channel
from quakecalc.records.plausibility import doubts, refuse_contradictions
from quakecalc.records.record import Record
from quakecalc.records.sampling import evenly_sampled, refuse_length
from quakecalc.records.units import STANDARD_GRAVITY, UNITS, in_si, unit_named
from quakecalc.refusal import Refusal
from quakecalc.tabular.account import ColumnRead, TableRead
from quakecalc.tabular.headings import Heading
from quakecalc.tabular.lines import read_lines
from quakecalc.tabular.text import is_workbook
from quakecalc.tabular.titles import Statement, settled
from quakecalc.working.message import say

MAX_BYTES = 50_000_000

_AGENCIES = {
    "ESM": esm.read,
    "ITACA": itaca.read,
    "AFAD": afad.read,
    "K-NET": knet.read,
    "K-NET CSV": knet.read_csv,
    "COSMOS": cosmos.read,
    "ASA": asa.read,
    "GeoNet V2A": geonet.read,
    "CSMIP V2": csmip.read,
    "USGS SMC": smc.read,
    "PEER AT2": peer.read,
}
_UNIT_MEND = f"Give the unit as one of {', '.join(UNITS)}."


def read_record(
    path: str | os.PathLike[str], unit: str | None = None, dt: float | None = None, component: str | int | None = None
) -> Record:
    """Read an accelerogram in any of the known formats, taking g as 9.80665 m/s².

    `unit` and `dt` are needed where the file does not state them, and must agree with it where it does; where
    it contradicts itself, they choose. `component` is a name, or a position counted from 1.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read: {getattr(error, 'strerror', None) or error}"
        raise InputError(Fault(cause, "Check its name and folder.", file=str(path))) from None
    return parse_record(data, str(path), unit=unit, dt=dt, component=component)


def parse_record(
    data: bytes,
    name: str,
    *,
    unit: str | None = None,
    dt: float | None = None,
    component: str | int | None = None,
    gravity: float = STANDARD_GRAVITY,
    resample: bool = False,
) -> Record:
    """As `read_record`, from a file's content. `name` serves only to say where a fault is.

    With `resample`, unevenly spaced samples are interpolated at `dt`, or else at their median step.
    """
    file_format = ""
    try:
        if dt is not None and (isinstance(dt, bool) or not isinstance(dt, Real) or not 0 < dt < math.inf):
            raise InputError(Fault(f"dt is {dt!r}, but must be a positive number of seconds"))
        if len(data) > MAX_BYTES:
            raise InputError(Fault(f"the file is larger than {MAX_BYTES / 1e6:g} MB", "Keep only the strong motion."))
        lines = read_lines(data, name)
        for file_format, read in _AGENCIES.items():  # noqa: B007
            if channels := read(lines):
                break
        else:
            file_format = "xlsx" if is_workbook(data) else "text"
            channels = plain.read(lines, component is not None, dt)
        channel = _chosen(channels, component)
        refuse_length(len(channel.samples))
        return _converted(channel, file_format, unit, dt, gravity, resample)
    except InputError as error:
        known = f" (read as {file_format})" if file_format in _AGENCIES else ""
        raise InputError(*(replace(fault, cause=fault.cause + known, file=name) for fault in error.faults)) from None


def _chosen(channels: list[Channel], component: str | int | None) -> Channel:
    if len(channels) > 1:
        channels = [replace(channel, name=channel.name or str(n)) for n, channel in enumerate(channels, 1)]
    listed = ", ".join(
        f"{n} ({channel.name})" if channel.name not in ("", str(n)) else str(n) for n, channel in enumerate(channels, 1)
    )
    mend = f"Give the component by number or name: {listed}."
    if component is None:
        if len(channels) > 1:
            raise InputError(Fault(f"the file has {len(channels)} components and none is chosen", mend))
        return channels[0]
    positions = {str(n): channel for n, channel in enumerate(channels, 1)}
    if str(component) in positions:
        return positions[str(component)]
    named = [channel for channel in channels if channel.name and _key(channel.name) == _key(str(component))]
    if len(named) != 1:
        raise InputError(Fault(f"the file has {'more than one' if named else 'no'} component {component!r}", mend))
    return named[0]


def _key(name: str) -> str:
    """N-S is ns, and both 090 and '90 DEG' are 90."""
    return re.sub(r"^0+(?=\d)", "", re.sub(r"[\W_]|deg$", "", name.casefold()))


def _agreed_unit(channel: Channel, given: str | None) -> tuple[str, Statement[str] | None]:
    """The unit, and a statement of the file that the user overruled."""
    if channel.heading:
        try:
            channel.heading.refuse_doubt()
        except Refusal as refusal:
            raise InputError(Fault(refusal.cause, refusal.mend)) from None
    unit = None if given is None else unit_named(str(given))
    if given is not None and unit is None:
        raise InputError(Fault(f"{given!r} is not a known unit of acceleration", _UNIT_MEND))
    holding, overruled = settled(channel.units, unit, _same_unit, "unit", "the unit")
    if holding and unit and not _same_unit(holding.value, unit):
        cause = f"the unit is given as {given}, but the file states {holding.value}"
        raise InputError(Fault(cause, "Leave the unit out."))
    unit = holding.value if holding else unit
    if unit is None:
        raise InputError(Fault("the file does not state its unit", _UNIT_MEND))
    return unit, overruled


def _same_unit(one: str, other: str) -> bool:
    return in_si(one, STANDARD_GRAVITY) == in_si(other, STANDARD_GRAVITY)


def _converted(
    channel: Channel, file_format: str, given: str | None, dt: float | None, gravity: float, resample: bool
) -> Record:
    unit, other_unit = _agreed_unit(channel, given)
    refuse_contradictions(channel, unit, gravity)
    samples, step, resampled, other_step = evenly_sampled(channel, dt, resample)
    notes = [*channel.notes, *resampled]
    if file_format == "xlsx":
        notes.append(say("Only the workbook's first sheet with any cells is read."))
    if not channel.units:
        notes.append(say("The file does not state its unit; it is given as {unit}.", unit=unit))
    if not channel.steps and channel.clock is None:
        notes.append(say("The file does not state its time step; it is given as {dt} s.", dt=float(step)))
    notes += [
        say("The file contradicts itself. The given {value} overrules this: {quote}.", value=value, quote=other.quote)
        for value, other in ((unit, other_unit), (f"{step:g} s", other_step))
        if other
    ]
    acceleration = samples * in_si(unit, gravity)
    acceleration.flags.writeable = False
    found = channel.warnings + doubts(acceleration, step, channel.name, gravity)
    warnings = tuple({warning.text: warning for warning in found}.values())
    known = (file_format, channel.name, unit, channel.magnitude)
    return Record(acceleration, float(step), *known, tuple(notes), warnings, _account(channel, unit))


def _account(channel: Channel, unit: str) -> TableRead:
    def column(position: int, heading: Heading | None, meaning: str, unit: str, values: Vector) -> ColumnRead:
        return ColumnRead(
            position, heading.text if heading else "", meaning, unit, *(f"{v:.9g}" for v in values[[0, -1]])
        )

    columns = [column(channel.column, channel.heading, "acceleration", unit, channel.samples)]
    if clock := channel.clock:
        time_unit = {1.0: "s", 0.001: "ms"}.get(clock.unit_size, "min")
        columns.insert(0, column(clock.column, clock.heading, "time", time_unit, clock.times / clock.unit_size))
    return TableRead(len(channel.lines), int(channel.lines[0]), int(channel.lines[-1]), tuple(columns))
