"""Forms of a single value: numbers, choices, text, names and files."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.reader import Form, JsonSchema, ReadingState
from quakecalc.project.reading.tree import MappingNode, ScalarNode, TreeNode, is_empty
from quakecalc.project.schema.measures import Measure
from quakecalc.project.schema.quantities import Between, File
from quakecalc.refusal import Refusal, listed, nearest, quoted, suggestion
from quakecalc.tabular.numerals import plain, read_numeral, split_number

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class ScalarForm(Form):
    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ScalarNode) and not is_empty(node)


class QuantityForm(ScalarForm):
    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        self.expected = measure.name if measure.unit else "a number"

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ScalarNode) and split_number(node.text) is not None

    def mismatch(self, node: TreeNode) -> Refusal:
        if isinstance(node, ScalarNode) and not is_empty(node):
            read_numeral(node.text)  # says why it is no number
        return super().mismatch(node)

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> float:
        numeral = read_numeral(node.text, node.mark)
        if not node.file and (numeral.mark == "," or numeral.may_be_thousands):
            reading.marked.append((key, node, numeral))
        if key == ("gravity",) and numeral.unit.lower() == "g":
            raise Refusal("gravity defines the unit g, so it cannot be given in g", "Write it in m/s2.")
        if node.unit and not numeral.unit:
            numeral = numeral._replace(unit=node.unit)
        return self.measure.value(numeral, reading.gravity)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        m = self.measure
        bounds = {"exclusiveMinimum": m.above, "minimum": m.least, "exclusiveMaximum": m.below, "maximum": m.most}
        title = ", ".join(filter(None, (m.unit or "number", m.bounds)))
        if m.unit and m.mistaken:
            low, high = m.bare
            title += f" (needs its unit {f'below {low:g}' if low else f'from {high:.3g} up'})"
        schema = {"title": title, "type": ["number", "string"], "pattern": r"^\s*[-+−–]?\s?[.,]?[0-9]"}
        return schema | {word: bound for word, bound in bounds.items() if bound is not None}


class WholeNumberForm(ScalarForm):
    expected = "a whole number"

    def __init__(self, between: Between) -> None:
        self.between = between

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ScalarNode) and split_number(node.text) is not None

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> int:
        numeral = read_numeral(node.text, node.mark)
        value, (least, most) = float(numeral.decimal), self.between
        mend = f"Write a whole number from {least} to {most}."
        if numeral.unit or numeral.may_be_thousands or not value.is_integer():
            raise Refusal(f"{quoted(node.text)} is not a whole number", mend)
        if not least <= value <= most:
            raise Refusal(f"{node.text} is {'too small' if value < least else f'beyond the limit of {most}'}", mend)
        return int(value)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        least, most = self.between
        return {"title": f"whole number, {least} to {most}", "type": "integer", "minimum": least, "maximum": most}


def _folded(word: object) -> str:
    return re.sub("[-_ ]", "", plain(str(word))).casefold()


class ChoiceForm(ScalarForm):
    """One of a few words, in either case and with spaces or hyphens for underscores."""

    def __init__(self, options: Iterable[Any]) -> None:
        self.options = tuple(options)
        self.expected = listed(self.options)
        self.spellings = {_folded(option): option for option in self.options}

    def takes(self, node: TreeNode) -> bool:
        return (
            isinstance(node, ScalarNode)
            and not plain(node.text).startswith("-")
            and _folded(node.text) in self.spellings
        )

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        return self.spellings[_folded(node.text)]

    def mismatch(self, node: TreeNode) -> Refusal:
        refusal = super().mismatch(node)
        match = nearest(node.text, map(str, self.options)) if isinstance(node, ScalarNode) else None
        return Refusal(refusal.cause, f"Did you mean {match!r}?") if match else refusal

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        def any_case(letter: str) -> str:
            return f"[{letter.lower()}{letter.upper()}]" if letter.isalpha() else "[-_ ]?" if letter in "-_" else letter

        # The enum gives editors their completions; the pattern keeps them quiet about other spellings.
        pattern = "|".join("".join(map(any_case, str(option))) for option in self.options)
        title = ", ".join(f"`{option}`" for option in self.options)
        return {
            "title": title,
            "anyOf": [{"enum": list(self.options)}, {"type": "string", "pattern": f"^({pattern})$"}],
        }


class BooleanForm(ChoiceForm):
    def __init__(self) -> None:
        super().__init__(("true", "false"))
        self.spellings = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        words = ChoiceForm(self.spellings).schema(definitions)["anyOf"][1]
        return {"title": "`true`, `false`", "anyOf": [{"type": "boolean"}, words]}


def checked_text(text: str, limit: int) -> str:
    if len(text) > limit:
        raise Refusal(f"the text is longer than the limit of {limit} characters", "Shorten it.")
    if _CONTROL.search(text):
        raise Refusal(f"{quoted(text)} has a control character", "Use single quotes, in which a backslash is itself.")
    return text


class TextForm(ScalarForm):
    """Exactly as typed. Only where the default is blank may it be left blank."""

    expected = "text"

    def __init__(self, blank: bool = False) -> None:
        self.blank = blank

    def takes(self, node: TreeNode) -> bool:
        return isinstance(node, ScalarNode) and (self.blank or not is_empty(node))

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        if self.blank:
            return "" if is_empty(node) else checked_text(node.text, limits.TEXT_LENGTH)
        if not node.text.strip():
            raise Refusal("the value is blank", f"Write {self.expected}, or remove the key.")
        return checked_text(node.text.strip(), limits.TEXT_LENGTH)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        # An editor's YAML parser takes 010 for a number and NO for a boolean.
        title = self.expected.removeprefix("a ").removeprefix("the ")
        return {"title": title, "type": ["string", "number", "boolean", *(["null"] if self.blank else [])]}


class ReferenceForm(TextForm):
    def __init__(self, group: str) -> None:
        super().__init__()
        self.group = group
        self.noun = group.removesuffix("s").replace("_", " ")
        self.expected = f"a {self.noun}'s name"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        name = super().read(node, key, reading)
        block = reading.root.entries.get(self.group)
        if block is not None and not isinstance(block, MappingNode) and not is_empty(block):
            return name  # the block has a fault of its own
        names = block.entries if isinstance(block, MappingNode) else {}
        if name not in names:
            mend = suggestion(name, names) or f"Define it under `{self.group}`."
            raise Refusal(f"unknown {self.noun} {quoted(name)}", mend)
        return name


class FileForm(TextForm):
    """A file by its path. `check` refuses the wrong content; without one, the hash alone will do."""

    expected = "a path"

    def __init__(self, check: Callable[[bytes, str], object] | None = None) -> None:
        super().__init__()
        self.check = check

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> File:
        name = super().read(node, key, reading)
        if self.check:
            self.check(reading.content(name, limits.FILE_BYTES), name)
        return reading.file(name)
