"""From the bytes of an accelerogram to a checked record in m/s². Nothing is guessed."""

import math
import os
import re
from dataclasses import replace
from numbers import Real
from pathlib import Path

from quakecalc.errors import Fault, InputError
from quakecalc.records.formats import afad, csmip, esm, geonet, itaca, knet, peer, plain, smc
from quakecalc.records.formats.channel import Channel
from quakecalc.records.plausibility import doubts, refuse_contradictions
from quakecalc.records.record import Record
from quakecalc.records.sampling import evenly_sampled, refuse_length
from quakecalc.records.units import STANDARD_GRAVITY, UNITS, in_si, unit_named
from quakecalc.tabular.lines import filled_lines
from quakecalc.tabular.text import decode, is_workbook, workbook_rows
from quakecalc.working.message import say

MAX_BYTES = 50_000_000

_AGENCIES = {
    "ESM": esm.read,
    "ITACA": itaca.read,
    "AFAD": afad.read,
    "K-NET": knet.read,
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

    `unit` and `dt` are needed where the file does not state them, and must agree with it where it does. `component`
    is a name, or a position counted from 1.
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
    try:
        if dt is not None and (isinstance(dt, bool) or not isinstance(dt, Real) or not 0 < dt < math.inf):
            raise InputError(Fault(f"dt is {dt!r}, but must be a positive number of seconds"))
        file_format, channels = _channels(data, name, component is not None)
        channel = _chosen(channels, component)
        refuse_length(len(channel.samples))
        return _converted(channel, file_format, _agreed_unit(channel.unit, unit), dt, gravity, resample)
    except InputError as error:
        raise InputError(*(replace(fault, file=name) for fault in error.faults)) from None


def _channels(data: bytes, name: str, component_chosen: bool) -> tuple[str, list[Channel]]:
    if len(data) > MAX_BYTES:
        raise InputError(Fault(f"the file is larger than {MAX_BYTES / 1e6:g} MB", "Keep only the strong motion."))
    if is_workbook(data):
        rows = workbook_rows(data, name)
        texts = ["\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows]
    else:
        texts = decode(data, name).split("\n")
    lines = filled_lines(texts)
    for file_format, read in _AGENCIES.items():
        if channels := read(lines):
            return file_format, channels
    channels = plain.read(lines, component_chosen)
    if not is_workbook(data):
        return "text", channels
    note = say("Only the workbook's first sheet with any cells is read.")
    return "xlsx", [replace(channel, notes=(*channel.notes, note)) for channel in channels]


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


def _agreed_unit(stated: str | None, given: str | None) -> str:
    if given is None:
        if stated is None:
            raise InputError(Fault("the file does not state its unit", _UNIT_MEND))
        return stated
    unit = unit_named(str(given))
    if unit is None:
        raise InputError(Fault(f"{given!r} is not a known unit of acceleration", _UNIT_MEND))
    if stated not in (None, unit):
        raise InputError(Fault(f"the unit is given as {given}, but the file states {stated}", "Leave the unit out."))
    return unit


def _converted(
    channel: Channel, file_format: str, unit: str, dt: float | None, gravity: float, resample: bool
) -> Record:
    refuse_contradictions(channel, unit, gravity)
    samples, step, notes = evenly_sampled(channel, dt, resample)
    if channel.unit is None:
        notes += (say("The file does not state its unit; it is given as {unit}.", unit=unit),)
    if channel.dt is None and channel.clock is None:
        notes += (say("The file does not state its time step; it is given as {dt} s.", dt=float(step)),)
    acceleration = samples * in_si(unit, gravity)
    acceleration.flags.writeable = False
    warnings = channel.warnings + doubts(acceleration, step, channel.name, gravity)
    return Record(
        acceleration, float(step), file_format, channel.name, unit, channel.magnitude, channel.notes + notes, warnings
    )
