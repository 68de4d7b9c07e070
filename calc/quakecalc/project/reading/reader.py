"""The state of one pass over a file's tree. The pass goes on after a fault, so that all faults are listed at once."""

from typing import TYPE_CHECKING, Any, NamedTuple

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project import limits
from quakecalc.project.files import FileProvider, too_large
from quakecalc.project.reading.tree import MappingNode, PlaceholderNode, TreeNode
from quakecalc.project.reading.unread import UNREAD, UnreadValueNeeded
from quakecalc.project.schema.project import GRAVITY
from quakecalc.project.schema.quantities import File, InputBlock
from quakecalc.refusal import Refusal
from quakecalc.tabular.numerals import Numeral

if TYPE_CHECKING:
    from quakecalc.project.reading.forms.base import Form
    from quakecalc.tabular.account import TableRead

Place = tuple[str, int | None]  # file and line; the file is empty for the project file itself
Places = dict[tuple[str, ...], Place]  # by key, with list indices as text: ("storeys", "0", "mass")


class TableUse(NamedTuple):
    """A key whose value came from a CSV file or a workbook."""

    key: tuple[str, ...]
    file: str
    sheet: str  # empty unless the project file names one
    account: "TableRead"  # which rows and columns were read, and in which units


class NumberWithMark(NamedTuple):
    """A number in the project file that has a decimal comma, or whose point may be a thousands separator."""

    key: Key
    node: TreeNode
    numeral: Numeral


class TooManyFaults(Exception):
    """Stops the reading when the list of faults has reached its limit."""


class ReadingState:
    """Everything that is collected while one file is read.

    Attributes:
        root: The tree of the file.
        file_provider: Supplies the files that it names.
        faults: The faults so far.
        places: Where each key is written.
        files: The files that were read, by their names as written.
        top_level: The values of the top-level keys so far. They are read in the order of the schema, so a later key
            can use an earlier one.
        blocks: Every block that was read, with its key. The rules between keys run on these.
        numbers_with_marks: The numbers that show, or depend on, which decimal mark the file uses.
        placeholders: The placeholders that were met in the tree.
        tables: How each CSV file or workbook was read.
    """

    def __init__(self, root: MappingNode, file_provider: FileProvider) -> None:
        self.root = root
        self.file_provider = file_provider
        self.faults: list[Fault] = []
        self.places: Places = {}
        self.files: dict[str, File] = {}
        self.top_level: dict[str, Any] = {}
        self.blocks: list[tuple[Key, InputBlock]] = []
        self.numbers_with_marks: list[NumberWithMark] = []
        self.placeholders: list[PlaceholderNode] = []
        self.tables: list[TableUse] = []

    @property
    def gravity(self) -> float:
        """The value of the unit g in m/s2: the project's `gravity` if that has been read, or else the default."""
        gravity = self.top_level.get("gravity", UNREAD)
        if gravity is UNREAD:
            return GRAVITY
        return gravity

    @property
    def problem_count(self) -> int:
        """The number of faults and placeholders so far. If it has not grown, what was just read is complete."""
        return len(self.faults) + len(self.placeholders)

    def read_value(self, form: "Form", node: TreeNode, key: Key) -> Any:
        """Return the value of a node, read in the given form. If it is faulty, list the fault and return UNREAD."""
        self.places[key_as_text(key)] = (node.file, node.line)
        if isinstance(node, PlaceholderNode):
            self.placeholders.append(node)
            return UNREAD
        try:
            if not form.matches(node):
                raise form.mismatch(node)
            return form.read(node, key, self)
        except Refusal as refusal:
            self.refuse(refusal, key)
        except InputError as error:
            for fault in error.faults:
                if not fault.file:
                    fault = Fault(fault.cause, fault.mend, key=key, file=node.file, line=node.line)
                self.add_fault(fault)
        except UnreadValueNeeded:
            pass  # the value that it depends on has its own fault
        return UNREAD

    def refuse(self, refusal: Refusal, key: Key, node: TreeNode | None = None) -> None:
        """List a refusal of the value at `key` as a fault. Its line is that of `node`, or else of the faulty key."""
        faulty_key = (*key, *refusal.subkey)
        if node is None:
            file, line = place_of(self.places, faulty_key)
        else:
            file = node.file
            line = node.line
        self.add_fault(Fault(refusal.cause, refusal.mend, key=faulty_key, file=file, line=line))

    def add_fault(self, fault: Fault) -> None:
        """List a fault. Raises TooManyFaults when the list is full."""
        self.faults.append(fault)
        if len(self.faults) >= limits.FAULTS:
            raise TooManyFaults

    def file(self, name: str) -> File:
        """Return a file that the project names. Each file is read once, and is kept for the report."""
        if name not in self.files:
            self.files[name] = self.file_provider.file(name)
        total_bytes = sum(len(file.data or b"") for file in self.files.values())
        if total_bytes > limits.TOTAL_BYTES:
            del self.files[name]
            raise InputError(too_large("the total size of the project's files", limits.TOTAL_BYTES))
        return self.files[name]

    def file_content(self, name: str, limit: int = limits.PROJECT_BYTES) -> bytes:
        """Return the content of a file that the project names. It may have at most `limit` bytes."""
        data = self.file(name).data
        if data is None:
            raise Refusal(
                f"the report contains only the hash of {name!r}, not the file",
                "Only records may be left out of a report.",
            )
        if len(data) > limit:
            raise InputError(too_large(repr(name), limit))
        return data


def key_as_text(key: Key) -> tuple[str, ...]:
    """Return a key with its list indices as text, which is how `Places` stores it."""
    return tuple(map(str, key))


def place_of(places: Places, key: Key, own_file: bool = False) -> Place:
    """Return the file and the line of a key. If the key is not written, those of the nearest block around it.

    Args:
        places: Where each key is written.
        key: The key to find.
        own_file: Skip places in other files, such as tables. The result is then the line that names that file.

    Returns:
        The file, which is empty for the project file itself, and the line, which is None if nothing was found.
    """
    parts = key_as_text(key)
    for length in range(len(parts), 0, -1):
        if parts[:length] not in places:
            continue
        file, line = places[parts[:length]]
        if own_file and file:
            continue
        return file, line
    return "", None
