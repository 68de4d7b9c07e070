"""Read an accelerogram from a file, check it against its header, and convert it to m/s². Nothing is guessed."""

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
from quakecalc.records.plausibility import plausibility_warnings, refuse_contradictions
from quakecalc.records.record import Record
from quakecalc.records.sampling import EvenSamples, evenly_sampled, refuse_length
from quakecalc.records.units import STANDARD_GRAVITY, UNITS, in_si, is_same_unit, unit_named
from quakecalc.refusal import Refusal
from quakecalc.tabular.account import ColumnRead, TableRead
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.lines import read_lines
from quakecalc.tabular.text import is_workbook
from quakecalc.tabular.titles import Statement, choose_statement
from quakecalc.working.message import Message, say

MAX_BYTES = 50_000_000

# Each format's name and reader, in the order in which they are tried
_AGENCY_READERS = {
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

    `unit` and `dt` are needed where the file does not state them, and must agree with it where it does. Where the
    file contradicts itself, they choose.

    Args:
        path: The file.
        unit: The unit of its samples, such as "g" or "cm/s2".
        dt: The time step in s.
        component: Which one to read if the file has several: a name, or a position counted from 1.

    Returns:
        The record, with its accelerations in m/s².

    Raises:
        InputError: If the file cannot be read safely. The error names the file, the cause and how to fix it.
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
    """Read an accelerogram from a file's content, as `read_record` does from its path.

    Args:
        data: The file's content.
        name: The file's name, for error messages only.
        unit: The unit of its samples, such as "g" or "cm/s2".
        dt: The time step in s.
        component: A name, or a position counted from 1.
        gravity: The value of g in m/s².
        resample: Whether to interpolate unevenly spaced samples, at `dt` or else at their median step.

    Returns:
        The record, with its accelerations in m/s².
    """
    file_format = ""
    try:
        _refuse_bad_dt(dt)
        if len(data) > MAX_BYTES:
            raise InputError(Fault(f"the file is larger than {MAX_BYTES / 1e6:g} MB", "Keep only the strong motion."))
        lines = read_lines(data, name)
        for agency, read in _AGENCY_READERS.items():
            file_format = agency
            channels = read(lines)
            if channels:
                break
        else:
            file_format = "xlsx" if is_workbook(data) else "text"
            channels = plain.read(lines, component_chosen=component is not None, dt=dt)
        channel = _chosen_channel(channels, component)
        refuse_length(len(channel.samples))
        return _checked_record(channel, file_format, unit, dt, gravity, resample)
    except InputError as error:
        ending = f" (read as {file_format})" if file_format in _AGENCY_READERS else ""
        faults = [replace(fault, cause=fault.cause + ending, file=name) for fault in error.faults]
        raise InputError(*faults) from None


def _refuse_bad_dt(dt: float | None) -> None:
    if dt is None:
        return
    is_number = isinstance(dt, Real) and not isinstance(dt, bool)
    if not is_number or not 0 < dt < math.inf:
        raise InputError(Fault(f"dt is {dt!r}, but must be a positive number of seconds"))


def _chosen_channel(channels: list[Channel], component: str | int | None) -> Channel:
    """Return the channel that the user chose by position or name, or the only one."""
    by_position = {}
    for position, channel in enumerate(channels, 1):
        if len(channels) > 1 and not channel.name:
            channel = replace(channel, name=str(position))
        by_position[str(position)] = channel
    choices = [_choice_text(position, channel) for position, channel in by_position.items()]
    mend = f"Give the component by number or name: {', '.join(choices)}."

    if component is None:
        if len(channels) > 1:
            raise InputError(Fault(f"the file has {len(channels)} components and none is chosen", mend))
        return channels[0]
    if str(component) in by_position:
        return by_position[str(component)]
    wanted = _simplified_name(str(component))
    named = [channel for channel in by_position.values() if channel.name and _simplified_name(channel.name) == wanted]
    if len(named) != 1:
        how_many = "more than one" if named else "no"
        raise InputError(Fault(f"the file has {how_many} component {component!r}", mend))
    return named[0]


def _choice_text(position: str, channel: Channel) -> str:
    if channel.name in ("", position):
        return position
    return f"{position} ({channel.name})"


def _simplified_name(name: str) -> str:
    """Return a component's name in a form to compare: N-S becomes ns, and both 090 and "90 DEG" become 90."""
    letters_and_digits = re.sub(r"[\W_]|deg$", "", name.casefold())
    return re.sub(r"^0+(?=\d)", "", letters_and_digits)


def _checked_record(
    channel: Channel, file_format: str, user_unit: str | None, dt: float | None, gravity: float, resample: bool
) -> Record:
    """Settle the channel's unit and time step, check its samples, and convert them to m/s²."""
    unit, overruled_unit = _agreed_unit(channel, user_unit)
    refuse_contradictions(channel, unit, gravity)
    even = evenly_sampled(channel, dt, resample)
    acceleration = even.samples * in_si(unit, gravity)
    acceleration.flags.writeable = False
    warnings = channel.warnings + plausibility_warnings(acceleration, even.dt, channel.name, gravity)
    one_of_each_kind = {warning.text: warning for warning in warnings}
    return Record(
        acceleration=acceleration,
        dt=float(even.dt),
        format=file_format,
        component=channel.name,
        unit=unit,
        magnitude=channel.magnitude,
        notes=tuple(_notes(channel, file_format, unit, overruled_unit, even)),
        warnings=tuple(one_of_each_kind.values()),
        account=_account(channel, unit),
    )


def _agreed_unit(channel: Channel, user_text: str | None) -> tuple[str, Statement[str] | None]:
    """Return the unit of the samples, and any statement of the file that the user's unit overrules."""
    if channel.heading:
        try:
            channel.heading.refuse_doubt()
        except Refusal as refusal:
            raise InputError(Fault(refusal.cause, refusal.mend)) from None
    user_unit = None
    if user_text is not None:
        user_unit = unit_named(str(user_text))
        if user_unit is None:
            raise InputError(Fault(f"{user_text!r} is not a known unit of acceleration", _UNIT_MEND))

    accepted, overruled = choose_statement(channel.units, user_unit, is_same_unit, key="unit", of="the unit")
    if accepted is None:
        if user_unit is None:
            raise InputError(Fault("the file does not state its unit", _UNIT_MEND))
        return user_unit, None
    if user_unit and not is_same_unit(accepted.value, user_unit):
        cause = f"the unit is given as {user_text}, but the file states {accepted.value}"
        raise InputError(Fault(cause, "Leave the unit out."))
    return accepted.value, overruled


def _notes(
    channel: Channel, file_format: str, unit: str, overruled_unit: Statement[str] | None, even: EvenSamples
) -> list[Message]:
    """Return what the report says of how the file was read."""
    notes = [*channel.notes, *even.notes]
    if file_format == "xlsx":
        notes.append(say("Only the first non-empty sheet of the workbook is read."))
    if not channel.units:
        notes.append(say("The file does not state its unit; it is given as {unit}.", unit=unit))
    if not channel.steps and channel.time_column is None:
        notes.append(say("The file does not state its time step; it is given as {dt} s.", dt=float(even.dt)))
    if overruled_unit:
        notes.append(_overruling_note(unit, overruled_unit.quote))
    if even.overruled_step:
        notes.append(_overruling_note(f"{even.dt:g} s", even.overruled_step.quote))
    return notes


def _overruling_note(value: str, quote: str) -> Message:
    return say(
        "The file contradicts itself. The given value, {value}, is used instead of this statement in the file: "
        "{quote}.",
        value=value,
        quote=quote,
    )


def _account(channel: Channel, unit: str) -> TableRead:
    """Return the rows and columns that were read, for the checking engineer to compare with the file."""
    columns = []
    times = channel.time_column
    if times:
        time_unit = {1.0: "s", 0.001: "ms"}.get(times.seconds_per_unit, "min")
        as_written = times.times / times.seconds_per_unit
        columns.append(_column_read(times.column, times.heading, "time", time_unit, as_written))
    columns.append(_column_read(channel.column, channel.heading, "acceleration", unit, channel.samples))
    return TableRead(
        rows=len(channel.lines),
        first_line=int(channel.lines[0]),
        last_line=int(channel.lines[-1]),
        columns=tuple(columns),
    )


def _column_read(position: int, heading: ColumnHeading | None, meaning: str, unit: str, values: Vector) -> ColumnRead:
    return ColumnRead(
        position=position,
        heading=heading.text if heading else "",
        meaning=meaning,
        unit=unit,
        first=f"{values[0]:.9g}",
        last=f"{values[-1]:.9g}",
    )
