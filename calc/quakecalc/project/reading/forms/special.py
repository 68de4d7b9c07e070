"""Forms of the keys whose value is written otherwise than the model holds it."""

import re
from typing import Any

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.compounds import (
    BlockForm,
    EitherForm,
    FixedKeysForm,
    ListForm,
    WrapperForm,
    refuse_paired,
    unknown_key,
)
from quakecalc.project.reading.forms.scalars import ChoiceForm, TextForm
from quakecalc.project.reading.reader import Form, JsonSchema, ReadingState
from quakecalc.project.reading.tree import ListNode, MappingNode, ScalarNode, TreeNode
from quakecalc.project.schema.quantities import Between, File
from quakecalc.refusal import Refusal, nearest, quoted
from quakecalc.resources import LANGUAGES
from quakecalc.tabular.numerals import plain
from quakecalc.tabular.text import decode


class AnyValueForm(Form):
    """A value of a sweep, which is read only when its variant is."""

    def takes(self, node: TreeNode) -> bool:
        return True

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> TreeNode:
        return node

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"title": "any value"}


class BlockByTypeForm(Form):
    """One of several blocks, by its `type`."""

    expected = "a block of keys with a `type`"

    def __init__(self, blocks: dict[str, BlockForm]) -> None:
        self.blocks = blocks
        self.tag = ChoiceForm(blocks)

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, MappingNode)

    def read(self, node: MappingNode, key: Key, reading: ReadingState) -> Any:
        entries = dict(node.entries)
        if "type" not in entries:
            if near := nearest("type", entries):
                raise unknown_key(near, entries[near], ["type"])
            raise Refusal("the key 'type' is missing", f"Add it: {self.tag.expected}.")
        kind = reading.value(self.tag, entries["type"], (*key, "type"))
        block = self.blocks[kind]
        for name in node.entries:
            homes = [other for other, form in self.blocks.items() if name in form.slots]
            if homes and kind not in homes:
                mend = f"Remove it, or change the type: it belongs to {', '.join(homes)}."
                reading.refuse(Refusal(f"{name!r} does not apply to type {kind}", mend, name), key, entries.pop(name))
        return block.read(node._replace(entries=entries), key, reading)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"anyOf": [block.schema(definitions) for block in dict.fromkeys(self.blocks.values())]}


class PerDirectionForm(WrapperForm):
    """One value for every direction of the model, or {x: ..., y: ...}."""

    def __init__(self, each: FixedKeysForm) -> None:
        super().__init__(EitherForm(each.forms["x"], each))
        self.each = each

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, MappingNode) and any(name.lower() in self.each.forms for name in node.entries):
            return self.each.read(node, key, reading)
        value = reading.value(self.each.forms["x"], node, key)
        return dict.fromkeys("xy" if reading.top["structure"].type == "frame3d" else "x", value)


class PerStoreyForm(WrapperForm):
    """A list, or one value for every storey."""

    def __init__(self, each: ListForm) -> None:
        super().__init__(EitherForm(each.item, each))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ScalarNode) and re.match(r"[1-9][0-9]{2}([ ,][1-9][0-9]{2}){2,}", plain(node.text)):
            mend = "Put a list in [ ] with commas, or write one number without separators."
            raise Refusal(f"{quoted(node.text)} is ambiguous: it may be one number or a list", mend)
        value = self.inner.read(node, key, reading)
        return value if isinstance(node, ListNode) else (value,) * len(reading.top["storeys"])


class AnyLengthListForm(WrapperForm):
    """A list of numbers whose length nothing else checks."""

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ListNode):
            refuse_paired(node)
        return self.inner.read(node, key, reading)


class ImportanceForm(WrapperForm):
    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        typed = plain(node.text).lstrip("+0")
        if numeral := {"2": "II", "3": "III", "4": "IV"}.get(typed):
            cause = f"{typed} is ambiguous: it may be class {numeral} or a factor of {typed}"
            raise Refusal(cause, f"Write {numeral} for the class, or {typed}.0 for the factor.")
        return self.inner.read(node, key, reading)


class ComponentForm(WrapperForm):
    """A count from 1, unless it is quoted or looks like a bearing such as 090."""

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        counted = not node.quoted and re.fullmatch("[1-9][0-9]{0,5}", node.text)
        return int(node.text) if counted else TextForm().read(node, key, reading)


class StoreyNumbersForm(WrapperForm):
    """3, 2-6, a list of those, or `all`."""

    def __init__(self) -> None:
        span = TextForm()
        span.expected = "a storey or a range"
        super().__init__(EitherForm(span, ListForm(span, Between(1, limits.STOREYS))))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        value = self.inner.read(node, key, reading)
        if isinstance(value, str) and value.lower() == "all":
            return None
        numbers: list[int] = []
        for text in [value] if isinstance(value, str) else value:
            match = re.fullmatch(r"([0-9]{1,9})(?: ?- ?([0-9]{1,9}))?", plain(text))
            if not match or int(match[1]) > int(match[2] or match[1]):
                raise Refusal(f"{quoted(text)} is not a storey or a rising range", "Write 3, 2-6, [1, 3, 5-7] or all.")
            first, last = int(match[1]), int(match[2] or match[1])
            count = len(reading.top["storeys"])
            if first < 1 or last > count:
                raise Refusal(f"there is no storey {last if first else 0}", f"The storeys are 1 to {count}.")
            if again := set(numbers).intersection(range(first, last + 1)):
                raise Refusal(f"storey {min(again)} is listed twice", "List each storey once.")
            numbers += range(first, last + 1)
        return tuple(sorted(numbers))


class LanguageForm(TextForm):
    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        languages = ChoiceForm(sorted({"en", *(path.stem for path in LANGUAGES.glob("*.po"))}))
        if not languages.takes(node):
            raise Refusal(f"there is no catalogue for the language {quoted(node.text)}", f"Write {languages.expected}.")
        return languages.read(node, key, reading)


class TemplateFolderForm(TextForm):
    expected = "a folder"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> dict[str, File]:
        folder = super().read(node, key, reading)
        paths = {
            name: folder.rstrip("/\\") + "/" + name for name in reading.reader.folder(folder) if name.endswith(".j2")
        }
        if not paths:
            raise Refusal(f"the folder {quoted(folder)} has no *.j2 file", "Put templates there, or remove the key.")
        for path in paths.values():
            decode(reading.content(path), path)
        return {name: reading.file(path) for name, path in paths.items()}


def check_picture(data: bytes, name: str) -> None:
    svg = re.match(rb"(\xef\xbb\xbf)?\s*<", data) and b"<svg" in data[:65536]
    if not (svg or data.startswith((b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"))):
        raise Refusal(f"{quoted(name)} is not a PNG, JPEG or SVG picture", "Save the logo in one of those formats.")


def check_pdf(data: bytes, name: str) -> None:
    if b"%PDF-" not in data[:1024]:
        raise Refusal(f"{quoted(name)} is not a PDF", "Name the report.pdf that was last issued.")
