"""Forms of blocks of keys: a block of the schema, a dict with fixed keys, and a dict of the user's own names."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.attachments import FileForm
from quakecalc.project.reading.forms.base import Form, JsonSchema
from quakecalc.project.reading.forms.lists import DEFAULT_LENGTH, check_length
from quakecalc.project.reading.forms.scalars import checked_text
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import MappingNode, ScalarNode, TreeNode, entries_of, is_empty
from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.schema.quantities import Between, InputBlock
from quakecalc.refusal import Refusal, nearest, quoted, suggestion


def unknown_key(name: str, value: TreeNode, known_keys: Collection[str]) -> Refusal:
    """Return the refusal of a key that a block does not have, with a hint at the likely mistake."""
    hint = suggestion(name, known_keys)
    if is_empty(value) and ":" in name:  # YAML reads {mass:40} as a key "mass:40" without a value
        hint = "Put a space after the colon."
    elif is_empty(value) and not nearest(name, known_keys):  # and {title: A, B} as if B were a key
        hint += " Inside { }, text that has a comma needs quotes."
    return Refusal(f"unknown key {quoted(name)}", hint, name)


class MappingForm(Form):
    """The base of all forms that are typed as keys with values. A blank counts as a block without keys."""

    expected = "a block of keys"

    def matches(self, node: TreeNode) -> bool:
        return isinstance(node, MappingNode) or is_empty(node)


class NamedValuesForm(MappingForm):
    """Values of one form under names that the user chooses, such as `materials`. The value that is read is a dict."""

    def __init__(self, value_form: Form, length: Between = DEFAULT_LENGTH) -> None:
        self.value_form = value_form
        self.length = length

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, MappingNode):
            node = MappingNode({}, node.line)
        check_length(len(node.entries), self.length)
        values = {}
        for name, value in node.entries.items():
            try:
                _check_name(name, node)
                values[name] = reading.read_value(self.value_form, value, (*key, name))
            except Refusal as refusal:
                reading.refuse(refusal, key, value)
        return values

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {
            "type": ["object", "null"],
            "additionalProperties": self.value_form.schema(definitions),
            "maxProperties": self.length.most,
        }


def _check_name(name: str, block: MappingNode) -> None:
    """Refuse a name that is blank or too long, or that only a sweep has."""
    if not checked_text(name, limits.NAME_LENGTH):
        raise Refusal("a name is blank", "Write a name.")
    # A sweep over a misspelt name would add an entry that nothing uses, and all variants would be the same.
    if name in block.added_by_sweep:
        names_in_file = [other for other in block.entries if other not in block.added_by_sweep]
        hint = suggestion(name, names_in_file) or "Add this key to the project file before you sweep it."
        raise Refusal(f"unknown key {quoted(name)}", hint, name)


class FixedKeysForm(MappingForm):
    """Values under any of a few fixed keys, such as {x: ..., y: ...}.

    The value that is read is a dict in the order of `forms`, whatever the order in the file.
    """

    def __init__(self, forms: Mapping[str, Form]) -> None:
        self.forms = forms

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        entries = entries_of(node)
        values = {}
        for name, form in self.forms.items():
            if name in entries:
                values[name] = reading.read_value(form, entries[name], (*key, name))
        unknown_names = [name for name in entries if name not in self.forms]
        for name in unknown_names:
            reading.refuse(unknown_key(name, entries[name], self.forms), key, entries[name])
        if unknown_names:
            return UNREAD
        return values

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        properties = {name: form.schema(definitions) for name, form in self.forms.items()}
        return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


class KeyDefinition(NamedTuple):
    """One key of a block of the schema."""

    form: Form
    attribute: str = ""  # the field that gets the value; empty for a key that only the file has, such as `repeat`
    description: str = ""
    required: bool = False
    default: Any = None


class BlockForm(MappingForm):
    """A block of the schema, such as a storey or a wall. The value that is read is an instance of `model`.

    Args:
        model: The class of the block.
        keys: Its keys, by their spelling in the file. They are read in this order.
        shorthand_key: If the block may be written as a single value, the key that this value stands for.
    """

    def __init__(self, model: type[InputBlock], keys: dict[str, KeyDefinition], shorthand_key: str = "") -> None:
        self.model = model
        self.keys = keys
        self.shorthand_key = shorthand_key

    def matches(self, node: TreeNode) -> bool:
        if self.shorthand_key and isinstance(node, ScalarNode):
            return True
        return super().matches(node)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        entries = entries_of(node)
        if isinstance(node, ScalarNode) and not is_empty(node):
            entries = {self.shorthand_key: node}
        misspelt_keys = self._refuse_unknown_keys(entries, key, reading)

        # The values of the whole file are shared as they come: `q`, for example, needs the type of the structure.
        is_whole_file = not key and node is reading.root
        values = reading.top_level if is_whole_file else {}
        written_fields = set()
        for name, definition in self.keys.items():
            field = definition.attribute
            if not field:
                continue
            if name in entries and not _counts_as_absent(entries[name], definition):
                values[field] = reading.read_value(definition.form, entries[name], (*key, name))
                written_fields.add(field)
            elif name in misspelt_keys:
                values[field] = UNREAD  # the misspelling is its fault, so it is not reported as missing too
            elif definition.required:
                hint = f"Add it: {definition.form.expected}. {definition.description}"
                reading.refuse(Refusal(f"the key {name!r} is missing", hint), key, node)
                values[field] = UNREAD
            elif isinstance(definition.default, dict):
                values[field] = {}  # a new one, so that no two blocks share a dict
            else:
                values[field] = definition.default

        # The forms have checked the values, and some may be UNREAD, so pydantic must not validate them.
        block = self.model.model_construct(written_fields, **values)
        reading.blocks.append((key, block))
        return block

    def _refuse_unknown_keys(self, entries: dict[str, TreeNode], key: Key, reading: ReadingState) -> set[str | None]:
        """List a fault for each unknown key, and return the keys that were probably meant."""
        meant_keys = set()
        for name, value in entries.items():
            if name not in self.keys:
                reading.refuse(unknown_key(name, value, self.keys), key, value)
                meant_keys.add(nearest(name, self.keys))
        return meant_keys

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        title = self.model.__name__
        if title not in definitions:
            definitions[title] = {}  # keeps its place ahead of the blocks within it, which the next line adds
            definitions[title] = self._definition(definitions)
        reference = {"$ref": f"#/definitions/{title}"}
        if not self.shorthand_key:
            return reference
        shorthand_form = self.keys[self.shorthand_key].form
        return {"anyOf": [shorthand_form.schema(definitions), reference]}

    def _definition(self, definitions: JsonSchema) -> JsonSchema:
        """Return the JSON Schema of the block itself. Its description is the docstring of `model`, on one line."""
        docstring = self.model.__doc__ or ""
        required_keys = [name for name, definition in self.keys.items() if definition.required]
        return {
            "title": self.model.__name__,
            "description": " ".join(docstring.split()),
            "type": "object" if required_keys else ["object", "null"],
            "properties": {name: _key_schema(definition, definitions) for name, definition in self.keys.items()},
            "required": required_keys,
            "additionalProperties": False,
        }


def _counts_as_absent(value: TreeNode, definition: KeyDefinition) -> bool:
    """Return whether a key that is written as `null`, or left blank, is read as if it were not there.

    `null` removes an optional value that has no default. A blank does not, because the value was probably forgotten.
    """
    if not (isinstance(value, ScalarNode) and is_empty(value)):
        return False
    if definition.required or definition.default is not None:
        return False
    written_as_null = bool(value.text)
    if isinstance(definition.form, BlockForm):
        # Programs write `rsa: null` for `rsa:`. So a block that needs no key is switched on, with its defaults.
        needs_a_key = any(inner.required for inner in definition.form.keys.values())
        return written_as_null and needs_a_key
    return written_as_null or isinstance(definition.form, FileForm)  # a blank `logo:` means no logo


def _key_schema(definition: KeyDefinition, definitions: JsonSchema) -> JsonSchema:
    """Return the JSON Schema of one key, with its description and its default."""
    schema = definition.form.schema(definitions)
    if not definition.required and definition.default is None:
        schema = {"anyOf": [schema, {"type": "null"}]}
    elif "$ref" in schema:
        schema = {"anyOf": [schema]}  # draft 7 ignores whatever stands beside a reference
    schema = schema | {"description": definition.description}

    default = definition.default
    if isinstance(default, tuple):
        default = list(default)
    # Blocks, blank texts and empty lists are not worth showing as defaults.
    if isinstance(default, int | float) or (isinstance(default, str | list) and default):
        schema["default"] = default
    return schema
