"""The steps that a project file and a study file share, from bytes to a list of faults."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes, too_large
from quakecalc.project.reading.reader import UNREAD, ReadingState, TooManyFaults
from quakecalc.project.reading.tree import MappingNode, ScalarNode, is_empty
from quakecalc.project.reading.yaml_parser import compose
from quakecalc.project.rules import analysis_rules, building_rules, load_rules, material_rules
from quakecalc.project.schema import surface_rules
from quakecalc.project.schema.rules import Rules, Scope, apply
from quakecalc.tabular.numerals import two_readings
from quakecalc.tabular.text import decode

FORMAT = 1


def refused(faults: Iterable[Fault], path: str) -> InputError:
    """Each fault once, in the order of the file, and those of other files after."""
    distinct: dict[object, Fault] = {}
    for fault in faults:
        distinct.setdefault((fault.file, fault.line, fault.key, fault.cause), fault)
    ordered = sorted(distinct.values(), key=lambda fault: (fault.file, fault.line or 0))
    return InputError(*(replace(fault, file=fault.file or path) for fault in ordered))


def read_file(path: str | Path) -> bytes:
    try:
        return read_bytes(Path(path), limits.PROJECT_BYTES)
    except InputError as error:
        raise refused(error.faults, str(path)) from None


def parse(data: bytes, path: str) -> tuple[str, MappingNode, list[Fault]]:
    """The text, its tree, and the faults so far. Raises if there is nothing to go on with."""
    try:
        if len(data) > limits.PROJECT_BYTES:
            raise InputError(too_large("the file", limits.PROJECT_BYTES))
        text = decode(data, path)
        root, faults = compose(text)
    except InputError as error:
        raise refused(error.faults, path) from None
    if not isinstance(root, MappingNode):
        cause = "the file is empty" if is_empty(root) else "this is not a project file: it is not a block of keys"
        raise refused([*faults, Fault(cause, "`quakecalc init` writes one to start from.", line=root.line)], path)
    version = root.entries.get("format")
    # The other keys of a newer format cannot be judged.
    if isinstance(version, ScalarNode) and version.text.isdecimal() and float(version.text) > FORMAT:
        cause = f"format {version.text[:20]} is newer than this program, which reads format {FORMAT}"
        raise refused([Fault(cause, "Upgrade quakecalc.", ("format",), line=version.line)], path)
    return text, root, faults


@contextmanager
def fault_limit(reading: ReadingState) -> Iterator[None]:
    try:
        yield
    except TooManyFaults:
        last = reading.faults[-1]
        cause = f"reading stopped after {limits.FAULTS} faults"
        reading.faults.append(Fault(cause, "Mend these and check again.", file=last.file, line=last.line))


def cross_check(reading: ReadingState, kind: Any, more: Rules = ()) -> None:
    scope = Scope(kind, *(reading.top.get(name, UNREAD) for name in Scope._fields[1:]))
    subjects = (material_rules, building_rules, surface_rules, load_rules, analysis_rules)
    apply((*(rule for subject in subjects for rule in subject.RULES), *more), scope, reading)
    # Someone who writes 0,3 may well write 1.200 for twelve hundred.
    if comma := next((node for _, node, numeral in reading.marked if numeral.mark == ","), None):
        for key, node, numeral in reading.marked:
            if numeral.mark == "." and numeral.decimal.endswith("0"):
                why = f"line {comma.line} has a decimal comma, so the point may be a thousands separator"
                reading.refuse(two_readings(numeral, why), key, node)
