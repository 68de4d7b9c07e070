"""Forms of a value that may be typed in one of several ways."""

from typing import Any

from quakecalc.errors import Key
from quakecalc.project.reading.forms.base import Form, JsonSchema
from quakecalc.project.reading.forms.blocks import BlockForm, FixedKeysForm, unknown_key
from quakecalc.project.reading.forms.scalars import ChoiceForm, with_similar_option
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import MappingNode, TreeNode, entries_of, is_empty
from quakecalc.refusal import Refusal, listed, nearest


class EitherForm(Form):
    """Any one of several forms. The first that matches is used; among blocks, the one that knows most of the keys."""

    def __init__(self, *forms: Form) -> None:
        self.forms = forms
        self.expected = listed(dict.fromkeys(form.expected for form in forms))

    def matches(self, node: TreeNode) -> bool:
        # A blank is not a choice, even if one of the forms is a block that needs no key.
        return not is_empty(node) and any(form.matches(node) for form in self.forms)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        matching_forms = [form for form in self.forms if form.matches(node)]
        best_form = max(matching_forms, key=lambda form: _count_known_keys(form, node))
        return best_form.read(node, key, reading)

    def mismatch(self, node: TreeNode) -> Refusal:
        options: list[object] = []
        for form in self.forms:
            if isinstance(form, ChoiceForm):
                options += form.options
        return with_similar_option(super().mismatch(node), node, options)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"anyOf": [form.schema(definitions) for form in self.forms]}


def _count_known_keys(form: Form, node: TreeNode) -> int:
    """Return how many of the node's keys the form has."""
    if isinstance(form, BlockForm):
        return len(entries_of(node).keys() & form.keys)
    if isinstance(form, FixedKeysForm):
        return len(entries_of(node).keys() & form.forms)
    return 0


class BlockByTypeForm(Form):
    """One of several blocks, chosen by the key `type`. `structure` has this form."""

    expected = "a block of keys with a `type`"

    def __init__(self, forms_by_type: dict[str, BlockForm]) -> None:
        self.forms_by_type = forms_by_type
        self.type_form = ChoiceForm(forms_by_type)

    def matches(self, node: TreeNode) -> bool:
        return isinstance(node, MappingNode)

    def read(self, node: MappingNode, key: Key, reading: ReadingState) -> Any:
        if "type" not in node.entries:
            raise self._missing_type(node)
        block_type = reading.read_value(self.type_form, node.entries["type"], (*key, "type"))
        block_form = self.forms_by_type[block_type]

        # A key of another type gets a more helpful message than "unknown key".
        remaining_entries = {}
        for name, value in node.entries.items():
            types_with_key = [other for other, form in self.forms_by_type.items() if name in form.keys]
            if types_with_key and block_type not in types_with_key:
                hint = f"Remove the key, or change the type: the key belongs to {', '.join(types_with_key)}."
                reading.refuse(Refusal(f"{name!r} does not apply to type {block_type}", hint, name), key, value)
            else:
                remaining_entries[name] = value
        return block_form.read(node._replace(entries=remaining_entries), key, reading)

    def _missing_type(self, node: MappingNode) -> Refusal:
        misspelling = nearest("type", node.entries)
        if misspelling:
            return unknown_key(misspelling, node.entries[misspelling], ["type"])
        return Refusal("the key 'type' is missing", f"Add it: {self.type_form.expected}.")

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        distinct_forms = dict.fromkeys(self.forms_by_type.values())  # frame2d and frame3d share one block
        return {"anyOf": [form.schema(definitions) for form in distinct_forms]}
