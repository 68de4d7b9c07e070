"""Forms of a single value: a number, a choice, a text or a name."""

import re
from collections.abc import Iterable
from typing import Any

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.base import Form, JsonSchema
from quakecalc.project.reading.reader import NumberWithMark, ReadingState
from quakecalc.project.reading.tree import MappingNode, ScalarNode, TreeNode, entries_of, is_empty
from quakecalc.project.schema.measures import Measure
from quakecalc.project.schema.quantities import Between
from quakecalc.refusal import Refusal, listed, nearest, quoted, suggestion
from quakecalc.tabular.numerals import plain, read_numeral, split_number

# Control characters other than tab and new line, and code points that are not characters.
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_STARTS_LIKE_NUMBER = r"^\s*[-+−–]?\s?[.,]?[0-9]"


def _is_number(node: TreeNode) -> bool:
    return isinstance(node, ScalarNode) and split_number(node.text) is not None


class QuantityForm(Form):
    """A number with an optional unit, such as `30 cm`. The value that is read is in the unit of `measure`."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        self.expected = measure.name if measure.unit else "a number"

    def matches(self, node: TreeNode) -> bool:
        return _is_number(node)

    def mismatch(self, node: TreeNode) -> Refusal:
        if isinstance(node, ScalarNode) and not is_empty(node):
            read_numeral(node.text)  # raises a Refusal that says why the text is not a number
        return super().mismatch(node)

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> float:
        numeral = read_numeral(node.text, node.mark)
        in_project_file = not node.file
        if in_project_file and (numeral.mark == "," or numeral.may_be_thousands):
            reading.numbers_with_marks.append(NumberWithMark(key=key, node=node, numeral=numeral))
        if key == ("gravity",) and numeral.unit.lower() == "g":
            raise Refusal("gravity defines the unit g, so it cannot be given in g", "Write it in m/s2.")
        if node.unit and not numeral.unit:
            numeral = numeral._replace(unit=node.unit)
        return self.measure.value(numeral, reading.gravity)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        schema: JsonSchema = {"title": self._title(), "type": ["number", "string"], "pattern": _STARTS_LIKE_NUMBER}
        bounds = {
            "exclusiveMinimum": self.measure.above,
            "minimum": self.measure.least,
            "exclusiveMaximum": self.measure.below,
            "maximum": self.measure.most,
        }
        return schema | {keyword: bound for keyword, bound in bounds.items() if bound is not None}

    def _title(self) -> str:
        """Return the unit and the range in words, such as "m, above 0 (needs its unit from 20 up)"."""
        measure = self.measure
        title = measure.unit or "number"
        if measure.range_text:
            title += f", {measure.range_text}"
        if not (measure.unit and measure.mistaken_unit):
            return title
        lowest_bare, highest_bare = measure.bare_range
        if lowest_bare:
            return f"{title} (needs its unit below {lowest_bare:g})"
        return f"{title} (needs its unit from {highest_bare:.3g} up)"


class WholeNumberForm(Form):
    """A whole number without a unit, within a range."""

    expected = "a whole number"

    def __init__(self, allowed: Between) -> None:
        self.allowed = allowed

    def matches(self, node: TreeNode) -> bool:
        return _is_number(node)

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> int:
        numeral = read_numeral(node.text, node.mark)
        value = float(numeral.decimal)
        least, most = self.allowed
        hint = f"Write a whole number from {least} to {most}."
        if numeral.unit or numeral.may_be_thousands or not value.is_integer():
            raise Refusal(f"{quoted(node.text)} is not a whole number", hint)
        if value < least:
            raise Refusal(f"{node.text} is too small", hint)
        if value > most:
            raise Refusal(f"{node.text} is beyond the limit of {most}", hint)
        return int(value)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        least, most = self.allowed
        return {"title": f"whole number, {least} to {most}", "type": "integer", "minimum": least, "maximum": most}


class ChoiceForm(Form):
    """One of a few words. Case does not matter, nor do spaces, hyphens and underscores within the word."""

    def __init__(self, options: Iterable[Any]) -> None:
        self.options = tuple(options)
        self.expected = listed(self.options)
        self.values_by_spelling = {_simple_spelling(option): option for option in reversed(self.options)}

    def matches(self, node: TreeNode) -> bool:
        if not isinstance(node, ScalarNode):
            return False
        # Hyphens are ignored, but -1 must not pass for the option 1.
        is_negative = plain(node.text).startswith("-")
        return not is_negative and _simple_spelling(node.text) in self.values_by_spelling

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        # Only a closing hyphen tells the option x- from x.
        word = _simple_spelling(node.text)
        if plain(node.text).rstrip().endswith("-") and f"{word}-" in self.options:
            return f"{word}-"
        return self.values_by_spelling[word]

    def mismatch(self, node: TreeNode) -> Refusal:
        return with_similar_option(super().mismatch(node), node, self.options)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        # The enum gives editors their completions. The pattern keeps them from marking other spellings as wrong.
        return {
            "title": ", ".join(f"`{option}`" for option in self.options),
            "anyOf": [{"enum": list(self.options)}, _any_spelling_schema(self.options)],
        }


class BooleanForm(ChoiceForm):
    """`true` or `false`; also `yes` or `no`, and `on` or `off`."""

    def __init__(self) -> None:
        super().__init__(("true", "false"))
        self.values_by_spelling = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        words = _any_spelling_schema(self.values_by_spelling)
        return {"title": "`true`, `false`", "anyOf": [{"type": "boolean"}, words]}


def with_similar_option(refusal: Refusal, node: TreeNode, options: Iterable[object]) -> Refusal:
    """Return the refusal with the hint "Did you mean ...?" if the typed word is close to one of the options."""
    if isinstance(node, ScalarNode):
        similar_option = nearest(node.text, map(str, options))
        if similar_option:
            return Refusal(refusal.cause, f"Did you mean {similar_option!r}?")
    return refusal


def _simple_spelling(word: object) -> str:
    """Return a word in lower case, without spaces, hyphens and underscores."""
    return re.sub("[-_ ]", "", plain(str(word))).casefold()


def _any_spelling_schema(options: Iterable[object]) -> JsonSchema:
    """Return the JSON Schema of a text that is one of the options, in any accepted spelling."""
    patterns = [_any_spelling_pattern(str(option)) for option in options]
    return {"type": "string", "pattern": f"^({'|'.join(patterns)})$"}


def _any_spelling_pattern(word: str) -> str:
    """Return a regular expression for a word. Those of JSON Schema cannot be told to ignore case."""
    pattern = ""
    for character in word:
        if character.isalpha():
            pattern += f"[{character.lower()}{character.upper()}]"
        elif character in "-_":
            pattern += "[-_ ]?"
        else:
            pattern += character
    return pattern


def checked_text(text: str, limit: int) -> str:
    """Return the text unchanged. Raises Refusal if it has more than `limit` characters, or a control character."""
    if len(text) > limit:
        raise Refusal(f"the text is longer than the limit of {limit} characters", "Shorten the text.")
    if _CONTROL_CHARACTER.search(text):
        raise Refusal(
            f"{quoted(text)} has a control character",
            "Use single quotes: inside them a backslash is an ordinary character.",
        )
    return text


class TextForm(Form):
    """Text as it was typed, so that 010 stays 010. Text that may not be blank loses the spaces around it."""

    expected = "text"

    def __init__(self, may_be_blank: bool = False) -> None:
        self.may_be_blank = may_be_blank

    def matches(self, node: TreeNode) -> bool:
        return isinstance(node, ScalarNode) and (self.may_be_blank or not is_empty(node))

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        if self.may_be_blank and is_empty(node):
            return ""
        if self.may_be_blank:
            return checked_text(node.text, limits.TEXT_LENGTH)
        text = node.text.strip()
        if not text:
            raise Refusal("the value is blank", f"Write {self.expected}, or remove the key.")
        return checked_text(text, limits.TEXT_LENGTH)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        # An editor's YAML parser takes 010 for a number and NO for a boolean.
        types = ["string", "number", "boolean"]
        if self.may_be_blank:
            types.append("null")
        title = self.expected.removeprefix("a ").removeprefix("the ")
        return {"title": title, "type": types}


class ReferenceForm(TextForm):
    """A name that must be defined in a top-level block, such as a section's name in `sections`."""

    def __init__(self, defining_key: str) -> None:
        super().__init__()
        self.defining_key = defining_key
        self.noun = defining_key.removesuffix("s").replace("_", " ")  # "record_sets" gives "record set"
        self.expected = f"a {self.noun}'s name"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        name = super().read(node, key, reading)
        definitions = reading.root.entries.get(self.defining_key)
        if definitions is not None and not isinstance(definitions, MappingNode) and not is_empty(definitions):
            return name  # that block has a fault of its own, so its names are not known
        defined_names = entries_of(definitions)
        if name not in defined_names:
            hint = suggestion(name, defined_names) or f"Define it under `{self.defining_key}`."
            raise Refusal(f"unknown {self.noun} {quoted(name)}", hint)
        return name
