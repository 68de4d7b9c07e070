"""Forms of lists. The value that is read is a tuple."""

from typing import Any

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.base import Form, JsonSchema, WrapperForm
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import ListNode, TreeNode, is_empty
from quakecalc.project.schema.quantities import Between
from quakecalc.refusal import Refusal

DEFAULT_LENGTH = Between(0, limits.LIST_LENGTH)


def check_length(count: int, allowed: Between) -> None:
    """Refuse a list or a block that has too many or too few entries."""
    if count > allowed.most:
        raise Refusal(f"{count} entries are more than the limit of {allowed.most}", "Give fewer entries.")
    if count < allowed.least:
        raise Refusal(f"too few entries: {count}", f"Give at least {allowed.least}.")


def refuse_possible_decimal_commas(node: ListNode) -> None:
    """Refuse a list such as [1,5], which may mean [1.5].

    This is needed only where a list may have any length. Elsewhere the wrong length shows the mistake.
    """
    if node.may_have_decimal_commas:
        hint = "Write decimals with a point, and put a space after every comma between items."
        raise Refusal("this list is ambiguous: its commas may be decimal commas", hint)


class ListForm(Form):
    """A list whose items all have one form. If the list may be empty, it may also be left blank."""

    expected = "a list in [ ]"

    def __init__(self, item_form: Form, length: Between = DEFAULT_LENGTH) -> None:
        self.item_form = item_form
        self.length = length

    def matches(self, node: TreeNode) -> bool:
        return isinstance(node, ListNode) or (is_empty(node) and self.length.least == 0)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        items = node.items if isinstance(node, ListNode) else ()
        check_length(len(items), self.length)
        values = []
        for index, item in enumerate(items):
            values.append(reading.read_value(self.item_form, item, (*key, index)))
        return tuple(values)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {
            "type": "array" if self.length.least else ["array", "null"],
            "items": self.item_form.schema(definitions),
            "minItems": self.length.least,
            "maxItems": self.length.most,
        }


class AnyLengthListForm(WrapperForm):
    """A list of numbers whose length no rule checks, so that a decimal comma in it would pass unnoticed."""

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ListNode):
            refuse_possible_decimal_commas(node)
        return self.inner.read(node, key, reading)


class FixedListForm(Form):
    """A list of fixed length with a form for each item, such as [x, y] or [T, Sa]."""

    def __init__(self, *item_forms: Form) -> None:
        self.item_forms = item_forms
        self.expected = f"a list of {len(item_forms)} values"

    def matches(self, node: TreeNode) -> bool:
        return isinstance(node, ListNode)

    def read(self, node: ListNode, key: Key, reading: ReadingState) -> Any:
        if len(node.items) != len(self.item_forms):
            hint = "Separate the values by commas, and write decimals with a point."
            raise Refusal(f"expected {len(self.item_forms)} values, found {len(node.items)}", hint)
        values = []
        for index, form in enumerate(self.item_forms):
            values.append(reading.read_value(form, node.items[index], (*key, index)))
        return tuple(values)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        # The drafts of JSON Schema differ on how to give each item its own schema, so every item allows them all.
        item_schemas = [form.schema(definitions) for form in self.item_forms]
        titles = [schema["title"] for schema in item_schemas]
        return {
            "title": "[" + "; ".join(titles) + "]",
            "type": "array",
            "items": {"anyOf": item_schemas},
            "minItems": len(item_schemas),
            "maxItems": len(item_schemas),
        }
