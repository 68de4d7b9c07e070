"""The steps of loading that project files and study files share: read, parse, check across keys, list the faults."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes, too_large
from quakecalc.project.reading.reader import ReadingState, TooManyFaults
from quakecalc.project.reading.tree import MappingNode, ScalarNode, is_empty
from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.reading.yaml_parser import parse_yaml
from quakecalc.project.rules.analysis_rules import RULES as ANALYSIS_RULES
from quakecalc.project.rules.building_rules import RULES as BUILDING_RULES
from quakecalc.project.rules.common import RuleContext, Rules, run_rules
from quakecalc.project.rules.load_rules import RULES as LOAD_RULES
from quakecalc.project.rules.material_rules import RULES as MATERIAL_RULES
from quakecalc.project.rules.plate_rules import RULES as PLATE_RULES
from quakecalc.project.rules.pushover_rules import RULES as PUSHOVER_RULES
from quakecalc.project.rules.reinforcement_rules import RULES as REINFORCEMENT_RULES
from quakecalc.project.rules.surface_rules import RULES as SURFACE_RULES
from quakecalc.project.rules.time_history_rules import RULES as TIME_HISTORY_RULES
from quakecalc.tabular.numerals import ambiguous_number
from quakecalc.tabular.text import decode

FORMAT = 1  # the newest version of the file format that this program reads

_COMMON_RULES: Rules = (
    *MATERIAL_RULES,
    *BUILDING_RULES,
    *SURFACE_RULES,
    *PLATE_RULES,
    *LOAD_RULES,
    *REINFORCEMENT_RULES,
    *ANALYSIS_RULES,
    *TIME_HISTORY_RULES,
    *PUSHOVER_RULES,
)


@dataclass(frozen=True)
class ParsedDocument:
    """A YAML file after parsing, before any of its values is read."""

    text: str
    root: MappingNode
    faults: list[Fault]  # those that did not stop the parsing, such as a duplicate key


def input_error(faults: Iterable[Fault], path: str) -> InputError:
    """Return an error that lists each fault once, in the order of the lines.

    A fault without a file belongs to the file at `path`. Those faults come first, and those of other files after.
    """
    distinct_faults: dict[object, Fault] = {}
    for fault in faults:
        identity = (fault.file, fault.line, fault.key, fault.cause)
        distinct_faults.setdefault(identity, fault)
    ordered = sorted(distinct_faults.values(), key=lambda fault: (fault.file, fault.line or 0))
    return InputError(*(replace(fault, file=fault.file or path) for fault in ordered))


def read_file(path: str | Path) -> bytes:
    """Return the content of a project file or a study file. Raises InputError if it cannot be read."""
    try:
        return read_bytes(Path(path), limits.PROJECT_BYTES)
    except InputError as error:
        raise input_error(error.faults, str(path)) from None


def parse_document(data: bytes, path: str) -> ParsedDocument:
    """Decode and parse a file. Raises InputError if its keys cannot be read at all."""
    if len(data) > limits.PROJECT_BYTES:
        raise input_error([too_large("the file", limits.PROJECT_BYTES)], path)
    try:
        text = decode(data, path)
        root, faults = parse_yaml(text)
    except InputError as error:
        raise input_error(error.faults, path) from None
    if not isinstance(root, MappingNode):
        cause = (
            "the file is empty"
            if is_empty(root)
            else "this is not a project file: it does not consist of `key: value` lines"
        )
        faults.append(Fault(cause, "Run `quakecalc init` to get an example project file.", line=root.line))
        raise input_error(faults, path)
    _refuse_newer_format(root, path)
    return ParsedDocument(text=text, root=root, faults=faults)


def _refuse_newer_format(root: MappingNode, path: str) -> None:
    """Stop at a file of a newer format, because its other keys cannot be judged."""
    version = root.entries.get("format")
    if isinstance(version, ScalarNode) and version.text.isdecimal() and float(version.text) > FORMAT:
        cause = f"format {version.text[:20]} is newer than this program, which reads format {FORMAT}"
        fault = Fault(cause, "Upgrade quakecalc.", key=("format",), line=version.line)
        raise input_error([fault], path)


@contextmanager
def fault_limit(reading: ReadingState) -> Iterator[None]:
    """Leave the `with` block when there are too many faults, and add a last fault that says so."""
    try:
        yield
    except TooManyFaults:
        last = reading.faults[-1]
        cause = f"reading stopped after {limits.FAULTS} faults"
        reading.faults.append(Fault(cause, "Correct these faults and check again.", file=last.file, line=last.line))


def check_across_keys(reading: ReadingState, structure_type: str, extra_rules: Rules = ()) -> None:
    """Run the checks that need more than one value, and add their faults to `reading`.

    Args:
        reading: The state after all values of the file were read.
        structure_type: The `type` of the structure, or UNREAD.
        extra_rules: Rules for this kind of file only.
    """
    top_level = reading.top_level
    context = RuleContext(
        structure_type=structure_type,
        storeys=top_level.get("storeys", UNREAD),
        seismic=top_level.get("seismic", UNREAD),
        national=top_level.get("national", UNREAD),
        regularity=top_level.get("regularity", UNREAD),
        materials=top_level.get("materials", UNREAD),
        sections=top_level.get("sections", UNREAD),
    )
    run_rules((*_COMMON_RULES, *extra_rules), context, reading)
    _check_decimal_marks(reading)


def _check_decimal_marks(reading: ReadingState) -> None:
    """Refuse a number such as 1.200 in a file that has decimal commas: it may mean twelve hundred."""
    with_comma = [number for number in reading.numbers_with_marks if number.numeral.mark == ","]
    if not with_comma:
        return
    reason = f"line {with_comma[0].node.line} has a decimal comma, so the point may be a thousands separator"
    for number in reading.numbers_with_marks:
        if number.numeral.mark == "." and number.numeral.decimal.endswith("0"):
            reading.refuse(ambiguous_number(number.numeral, reason), number.key, number.node)
