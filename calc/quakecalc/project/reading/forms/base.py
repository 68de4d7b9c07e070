"""What every form must do, and the base class of forms that add something to another form."""

from abc import ABC, abstractmethod
from typing import Any

from quakecalc.errors import Key
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode, is_empty
from quakecalc.refusal import Refusal, quoted

JsonSchema = dict[str, Any]


class Form(ABC):
    """One way to type a value. A form reads the value, and describes it to editors.

    The reader first asks `matches`. If the answer is yes it calls `read`, and if not it reports `mismatch`.
    """

    expected = "a value"  # what messages call this form, as in "expected a value, found a list"

    @abstractmethod
    def matches(self, node: TreeNode) -> bool:
        """Return whether the node looks like this form. Its details may still be wrong."""

    @abstractmethod
    def read(self, node: Any, key: Key, reading: ReadingState) -> Any:
        """Return the value of a node that matches this form, or raise Refusal.

        Args:
            node: The value as it was typed.
            key: Its path in the file.
            reading: The state of the pass. Parts of the value are read with its `read_value`, so that a fault in one
                part does not hide the faults in the others.
        """

    @abstractmethod
    def schema(self, definitions: JsonSchema) -> JsonSchema:
        """Return the JSON Schema of the value as it is typed. Blocks add themselves to `definitions`."""

    def mismatch(self, node: TreeNode) -> Refusal:
        """Return the refusal of a node that does not match this form."""
        if is_empty(node):
            return Refusal("the value is missing", f"Write {self.expected}, or remove the key.")
        hint = f"Write {self.expected}."
        if self.expected == "text":
            hint += " Put text in quotes if it has a colon or brackets."
        return Refusal(f"expected {self.expected}, found {_describe(node)}", hint)


def _describe(node: TreeNode) -> str:
    if isinstance(node, ScalarNode):
        return quoted(node.text)
    if isinstance(node, ListNode):
        return "a list"
    return "a block of keys"


class WrapperForm(Form):
    """A value that is typed like the form `inner`. A subclass adds a check or a conversion in its `read`."""

    def __init__(self, inner: Form) -> None:
        self.inner = inner
        self.expected = inner.expected

    def matches(self, node: TreeNode) -> bool:
        return self.inner.matches(node)

    def mismatch(self, node: TreeNode) -> Refusal:
        return self.inner.mismatch(node)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return self.inner.schema(definitions)
