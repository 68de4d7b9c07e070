"""One pass over a tree, which goes on after a fault so that all of them are listed at once."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project import limits
from quakecalc.project.files import FileProvider, too_large
from quakecalc.project.reading.tree import ListNode, MappingNode, PlaceholderNode, ScalarNode, TreeNode, is_empty
from quakecalc.project.schema.project import GRAVITY
from quakecalc.project.schema.quantities import File, Frozen
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import Numeral

if TYPE_CHECKING:
    from quakecalc.tabular.account import TableRead

JsonSchema = dict[str, Any]
Place = tuple[str, int | None]  # file and line
Places = dict[tuple[str, ...], Place]


class TableUse(NamedTuple):
    """A key whose value came from a table in a file of its own."""

    key: tuple[str, ...]
    file: str
    sheet: str
    account: "TableRead"


class UnreadValueNeeded(Exception):
    """A value was needed that has a fault of its own."""


class _Unread:
    """Takes the place of a faulty value. Any use but `is` raises NotKnown, which skips the check that needed it."""

    def _refuse(self, *_: object) -> NoReturn:
        raise UnreadValueNeeded

    __bool__ = __len__ = __iter__ = __contains__ = __getitem__ = __getattr__ = __hash__ = __format__ = _refuse
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __float__ = __abs__ = _refuse
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _refuse
    __class__: Any = property(_refuse)  # isinstance asks for this


UNREAD: Any = _Unread()


class TooManyFaults(Exception):
    pass


class Form(ABC):
    """A way to write a value: how it is read, and how it is described to editors."""

    expected = "a value"

    @abstractmethod
    def takes(self, node: TreeNode) -> bool:
        """Whether the node looks like this form, right or wrong in its details."""

    @abstractmethod
    def read(self, node: Any, key: Key, reading: "ReadingState") -> Any:
        """The value of a node that this form takes. May raise Refusal."""

    @abstractmethod
    def schema(self, definitions: JsonSchema) -> JsonSchema:
        """JSON Schema of the value as written. Blocks add themselves to `definitions`."""

    def mismatch(self, node: TreeNode) -> Refusal:
        return unexpected(node, self.expected)


class ReadingState:
    def __init__(self, root: MappingNode, reader: FileProvider) -> None:
        self.root = root
        self.reader = reader
        self.faults: list[Fault] = []
        self.places: Places = {}
        self.files: dict[str, File] = {}
        self.top: dict[str, Any] = {}  # the top-level values so far, in the model's order
        self.blocks: list[tuple[Key, Frozen]] = []
        self.marked: list[tuple[Key, TreeNode, Numeral]] = []  # numbers whose decimal mark matters to others
        self.gaps: list[PlaceholderNode] = []
        self.tables: list[TableUse] = []

    @property
    def gravity(self) -> float:
        gravity = self.top.get("gravity", UNREAD)
        return GRAVITY if gravity is UNREAD else gravity

    def value(self, form: Form, node: TreeNode, key: Key) -> Any:
        self.places[tuple(map(str, key))] = node.file, node.line
        if isinstance(node, PlaceholderNode):
            self.gaps.append(node)
            return UNREAD
        try:
            if not form.takes(node):
                raise form.mismatch(node)
            return form.read(node, key, self)
        except Refusal as refusal:
            self.refuse(refusal, key)
        except InputError as error:
            for fault in error.faults:
                self.add(fault if fault.file else Fault(fault.cause, fault.mend, key, node.file, node.line))
        except UnreadValueNeeded:
            pass
        return UNREAD

    def refuse(self, refusal: Refusal, key: Key, node: TreeNode | None = None) -> None:
        key = (*key, *refusal.below)
        file, line = (node.file, node.line) if node else place_of(self.places, key)
        self.add(Fault(refusal.cause, refusal.mend, key, file, line))

    def add(self, fault: Fault) -> None:
        self.faults.append(fault)
        if len(self.faults) >= limits.FAULTS:
            raise TooManyFaults

    def file(self, name: str) -> File:
        if name not in self.files:
            self.files[name] = self.reader.file(name)
        if sum(len(file.data or b"") for file in self.files.values()) > limits.TOTAL_BYTES:
            del self.files[name]
            raise InputError(too_large("the sum of the project's files", limits.TOTAL_BYTES))
        return self.files[name]

    def content(self, name: str, limit: int = limits.PROJECT_BYTES) -> bytes:
        data = self.file(name).data
        if data is None:
            raise Refusal(f"only the hash of {name!r} is at hand", "Only records may be left out of a report.")
        if len(data) > limit:
            raise InputError(too_large(repr(name), limit))
        return data


def place_of(places: Places, key: Key, own_file: bool = False) -> Place:
    """Where the key is written, or else its nearest ancestor. `own_file` passes over tables in other files."""
    parts = tuple(map(str, key))
    for length in range(len(parts), 0, -1):
        place = places.get(parts[:length])
        if place and not (own_file and place[0]):
            return place
    return "", None


def unexpected(node: TreeNode, expected: str) -> Refusal:
    if isinstance(node, ScalarNode):
        if is_empty(node):
            return Refusal("the value is missing", f"Write {expected}, or remove the key.")
        found = quoted(node.text)
    else:
        found = "a list" if isinstance(node, ListNode) else "a block of keys"
    hint = " Put text in quotes if it has a colon or brackets." if expected == "text" else ""
    return Refusal(f"expected {expected}, found {found}", f"Write {expected}.{hint}")
