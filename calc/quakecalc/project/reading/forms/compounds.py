"""Forms made of other forms: lists, blocks of keys, and alternatives."""

from collections.abc import Collection, Mapping
from inspect import cleandoc
from typing import Any, NamedTuple

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.scalars import ChoiceForm, FileForm, checked_text
from quakecalc.project.reading.reader import UNREAD, Form, JsonSchema, ReadingState
from quakecalc.project.reading.tree import ListNode, MappingNode, ScalarNode, TreeNode, entries_of, is_empty
from quakecalc.project.schema.quantities import Between, Frozen
from quakecalc.refusal import Refusal, listed, nearest, quoted, suggestion

ANY_LENGTH = Between(0, limits.LIST_LENGTH)


def _check_length(count: int, between: Between) -> None:
    if count > between.most:
        raise Refusal(f"{count} entries are more than the limit of {between.most}", "Give fewer.")
    if count < between.least:
        raise Refusal(f"too few entries: {count}", f"Give at least {between.least}.")


def refuse_paired(node: ListNode) -> None:
    """For lists of any length, where nothing else would show that decimal commas split the numbers."""
    if node.paired:
        mend = "Write decimals with a point, and put a space after every comma between items."
        raise Refusal("this list is ambiguous: its commas may be decimal commas", mend)


def unknown_key(name: str, node: TreeNode, known: Collection[str]) -> Refusal:
    mend = suggestion(name, known)
    if is_empty(node) and ":" in name:
        mend = "Put a space after the colon."
    elif is_empty(node) and not nearest(name, known):
        mend += " Inside { }, text that has a comma needs quotes."
    return Refusal(f"unknown key {quoted(name)}", mend, name)


class ListForm(Form):
    expected = "a list in [ ]"

    def __init__(self, item: Form, between: Between = ANY_LENGTH) -> None:
        self.item = item
        self.between = between

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ListNode) or (is_empty(node) and self.between.least == 0)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        items = node.items if isinstance(node, ListNode) else ()
        _check_length(len(items), self.between)
        return tuple(reading.value(self.item, item, (*key, index)) for index, item in enumerate(items))

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        least, most = self.between
        kinds = "array" if least else ["array", "null"]
        return {"type": kinds, "items": self.item.schema(definitions), "minItems": least, "maxItems": most}


class FixedListForm(Form):
    """A list of fixed length."""

    def __init__(self, *items: Form) -> None:
        self.items = items
        self.expected = f"a list of {len(items)} values"

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ListNode)

    def read(self, node: ListNode, key: Key, reading: ReadingState) -> Any:
        if len(node.items) != len(self.items):
            mend = "Part them by commas, and write decimals with a point."
            raise Refusal(f"expected {len(self.items)} values, found {len(node.items)}", mend)
        pairs = enumerate(zip(self.items, node.items, strict=True))
        return tuple(reading.value(form, item, (*key, index)) for index, (form, item) in pairs)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        # Drafts differ on how to give each place its own schema, so every place allows them all.
        items = [item.schema(definitions) for item in self.items]
        title = "[" + "; ".join(item["title"] for item in items) + "]"
        return {
            "title": title,
            "type": "array",
            "items": {"anyOf": items},
            "minItems": len(items),
            "maxItems": len(items),
        }


class MappingForm(Form):
    expected = "a block of keys"

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, MappingNode) or is_empty(node)


class NamedValuesForm(MappingForm):
    """Values under names of the user's choice."""

    def __init__(self, item: Form, between: Between = ANY_LENGTH) -> None:
        self.item = item
        self.between = between

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        entries = entries_of(node)
        _check_length(len(entries), self.between)
        added = node.added if isinstance(node, MappingNode) else frozenset()
        values = {}
        for name, item in entries.items():
            try:
                if not checked_text(name, limits.NAME_LENGTH):
                    raise Refusal("a name is blank", "Give it one.")
                if name in added:
                    # A sweep over a misspelt name would change nothing that the model uses.
                    mend = suggestion(name, [known for known in entries if known not in added])
                    raise Refusal(f"unknown key {quoted(name)}", mend or "Write it in the file first.", name)
                values[name] = reading.value(self.item, item, (*key, name))
            except Refusal as refusal:
                reading.refuse(refusal, key, item)
        return values

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        item = self.item.schema(definitions)
        return {"type": ["object", "null"], "additionalProperties": item, "maxProperties": self.between.most}


class FixedKeysForm(MappingForm):
    """Values under some of a few fixed keys. They come out in the order of `forms`, however they were written."""

    def __init__(self, forms: Mapping[str, Form]) -> None:
        self.forms = forms

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        entries = entries_of(node)
        values = {
            name: reading.value(form, entries[name], (*key, name))
            for name, form in self.forms.items()
            if name in entries
        }
        unknown = [name for name in entries if name not in self.forms]
        for name in unknown:
            reading.refuse(unknown_key(name, entries[name], self.forms), key, entries[name])
        return UNREAD if unknown else values

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        properties = {name: form.schema(definitions) for name, form in self.forms.items()}
        return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


class KeyDefinition(NamedTuple):
    """One key of a block."""

    form: Form
    attribute: str = ""  # empty for a key that only the file has
    description: str = ""
    required: bool = False
    default: Any = None


class BlockForm(MappingForm):
    """A model's fields by their keys. `short` is the key that a bare value stands for."""

    def __init__(self, model: type[Frozen], slots: dict[str, KeyDefinition], short: str = "") -> None:
        self.model = model
        self.slots = slots
        self.short = short

    def takes(self, node: TreeNode) -> bool:
        return super().takes(node) or (bool(self.short) and isinstance(node, ScalarNode))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        entries = {self.short: node} if isinstance(node, ScalarNode) and not is_empty(node) else entries_of(node)
        misspelt = set()
        for name in entries:
            if name not in self.slots:
                reading.refuse(unknown_key(name, entries[name], self.slots), key, entries[name])
                misspelt.add(nearest(name, self.slots))
        values = {} if key or node is not reading.root else reading.top
        given = set()
        for name, slot in self.slots.items():
            if not slot.attribute:
                continue
            if name in entries and not _left_out(entries[name], slot):
                values[slot.attribute] = reading.value(slot.form, entries[name], (*key, name))
                given.add(slot.attribute)
            elif name in misspelt:
                values[slot.attribute] = UNREAD
            elif slot.required:
                mend = f"Add it: {slot.form.expected}. {slot.description}"
                reading.refuse(Refusal(f"the key {name!r} is missing", mend), key, node)
                values[slot.attribute] = UNREAD
            else:
                values[slot.attribute] = {} if isinstance(slot.default, dict) else slot.default
        block = self.model.model_construct(given, **values)
        reading.blocks.append((key, block))
        return block

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        title = self.model.__name__
        if title not in definitions:
            required = [name for name, slot in self.slots.items() if slot.required]
            definitions[title] = {}  # holds its place ahead of the blocks within it
            definitions[title] = {
                "title": title,
                "description": " ".join(cleandoc(self.model.__doc__ or "").split()),
                "type": "object" if required else ["object", "null"],
                "properties": {name: _slot_schema(slot, definitions) for name, slot in self.slots.items()},
                "required": required,
                "additionalProperties": False,
            }
        block = {"$ref": f"#/definitions/{title}"}
        return {"anyOf": [self.slots[self.short].form.schema(definitions), block]} if self.short else block


def _left_out(node: TreeNode, slot: KeyDefinition) -> bool:
    """`null` takes away an optional value. A blank does not, as it is more likely a value forgotten."""
    if not (isinstance(node, ScalarNode) and is_empty(node)) or slot.required or slot.default is not None:
        return False
    if isinstance(
        slot.form, BlockForm
    ):  # as `rsa: null` is what programs write for `rsa:`, it still means the defaults
        return bool(node.text) and any(part.required for part in slot.form.slots.values())
    return bool(node.text) or isinstance(slot.form, FileForm)


def _slot_schema(slot: KeyDefinition, definitions: JsonSchema) -> JsonSchema:
    schema = slot.form.schema(definitions)
    if not slot.required and slot.default is None:
        schema = {"anyOf": [schema, {"type": "null"}]}
    elif "$ref" in schema:
        schema = {"anyOf": [schema]}  # draft 7 ignores whatever stands beside a reference
    default = list(slot.default) if isinstance(slot.default, tuple) else slot.default
    shown = isinstance(default, int | float) or (isinstance(default, str | list) and default)
    return schema | {"description": slot.description} | ({"default": default} if shown else {})


class EitherForm(Form):
    """The first form that takes the node. Blocks are told apart by their keys."""

    def __init__(self, *forms: Form) -> None:
        self.forms = forms
        self.expected = listed(dict.fromkeys(form.expected for form in forms))

    def takes(self, node: TreeNode) -> bool:
        # A blank is not a choice, even if one of the forms is a block with nothing required.
        return not is_empty(node) and any(form.takes(node) for form in self.forms)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        def shared_keys(form: Form) -> int:
            known = form.slots if isinstance(form, BlockForm) else form.forms if isinstance(form, FixedKeysForm) else {}
            return sum(name in known for name in entries_of(node))

        return max((form for form in self.forms if form.takes(node)), key=shared_keys).read(node, key, reading)

    def mismatch(self, node: TreeNode) -> Refusal:
        refusal = super().mismatch(node)
        words = [str(option) for form in self.forms if isinstance(form, ChoiceForm) for option in form.options]
        match = nearest(node.text, words) if isinstance(node, ScalarNode) else None
        return Refusal(refusal.cause, f"Did you mean {match!r}?") if match else refusal

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"anyOf": [form.schema(definitions) for form in self.forms]}


class WrapperForm(Form):
    """Written like another form, but read with something added."""

    def __init__(self, inner: Form) -> None:
        self.inner = inner
        self.expected = inner.expected

    def takes(self, node: TreeNode) -> bool:
        return self.inner.takes(node)

    def mismatch(self, node: TreeNode) -> Refusal:
        return self.inner.mismatch(node)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return self.inner.schema(definitions)
