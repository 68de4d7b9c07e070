"""Forms that only one or two keys have: short ways to write a value, and values that could be misunderstood."""

import re
from typing import Any

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.alternatives import EitherForm
from quakecalc.project.reading.forms.base import Form, JsonSchema, WrapperForm
from quakecalc.project.reading.forms.blocks import FixedKeysForm
from quakecalc.project.reading.forms.lists import ListForm
from quakecalc.project.reading.forms.scalars import ChoiceForm, TextForm
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode, entries_of
from quakecalc.project.schema.quantities import Between
from quakecalc.refusal import Refusal, quoted
from quakecalc.resources import LANGUAGES
from quakecalc.tabular.numerals import plain

_THREE_GROUPS_OF_DIGITS = re.compile(r"[1-9][0-9]{2}([ ,][1-9][0-9]{2}){2,}")  # such as 300 250 200
_COUNT = re.compile("[1-9][0-9]{0,5}")
_STOREY_RANGE = re.compile(r"(?P<first>[0-9]{1,9})(?: ?- ?(?P<last>[0-9]{1,9}))?")
_IMPORTANCE_CLASS_BY_DIGIT = {"2": "II", "3": "III", "4": "IV"}  # 1 is always taken for the factor


class AnyValueForm(Form):
    """A value of a sweep. It is not checked until its variant is loaded."""

    def matches(self, node: TreeNode) -> bool:
        return True

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> TreeNode:
        return node

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"title": "any value"}


class PerDirectionForm(WrapperForm):
    """{x: ..., y: ...}, or one value for every direction of the model. The value that is read is always a dict."""

    def __init__(self, by_direction_form: FixedKeysForm) -> None:
        self.by_direction_form = by_direction_form
        self.value_form = by_direction_form.forms["x"]
        super().__init__(EitherForm(self.value_form, by_direction_form))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        # One value may be a block too, as in q: {system: frame, ductility: DCM}.
        if any(name.lower() in self.by_direction_form.forms for name in entries_of(node)):
            return self.by_direction_form.read(node, key, reading)
        value = reading.read_value(self.value_form, node, key)
        if reading.top_level["structure"].type == "frame3d":
            return {"x": value, "y": value}
        return {"x": value}


class PerStoreyForm(WrapperForm):
    """A list, or one value for every storey. The value that is read is always a tuple."""

    def __init__(self, list_form: ListForm) -> None:
        super().__init__(EitherForm(list_form.item_form, list_form))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ScalarNode) and _THREE_GROUPS_OF_DIGITS.match(plain(node.text)):
            hint = "Put a list in [ ] with commas, or write one number without separators."
            raise Refusal(f"{quoted(node.text)} is ambiguous: it may be one number or a list", hint)
        value = self.inner.read(node, key, reading)
        if isinstance(node, ListNode):
            return value
        return (value,) * len(reading.top_level["storeys"])


class ImportanceForm(WrapperForm):
    """An importance class or the factor γI. A plain 2, 3 or 4 could mean either, so it is refused."""

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        digit = plain(node.text).lstrip("+0")
        if digit in _IMPORTANCE_CLASS_BY_DIGIT:
            importance_class = _IMPORTANCE_CLASS_BY_DIGIT[digit]
            cause = f"{digit} is ambiguous: it may be class {importance_class} or a factor of {digit}"
            raise Refusal(cause, f"Write {importance_class} for the class, or {digit}.0 for the factor.")
        return self.inner.read(node, key, reading)


class ComponentForm(WrapperForm):
    """A record's component: its number from 1, or its name. A number in quotes, or a bearing like 090, is a name."""

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        if not node.quoted and _COUNT.fullmatch(node.text):
            return int(node.text)
        return TextForm().read(node, key, reading)


class _StoreyRangeForm(TextForm):
    expected = "a storey or a range"


class StoreyNumbersForm(WrapperForm):
    """Some storeys: `3`, `2-6`, a list of those, or `all`.

    The value that is read is the sorted numbers, counted from 1, or None for `all`.
    """

    def __init__(self) -> None:
        range_form = _StoreyRangeForm()
        super().__init__(EitherForm(range_form, ListForm(range_form, Between(1, limits.STOREYS))))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        texts = self.inner.read(node, key, reading)
        if isinstance(texts, str):
            if texts.lower() == "all":
                return None
            texts = [texts]

        numbers: set[int] = set()
        for text in texts:
            first, last = _first_and_last_storey(text)
            storey_count = len(reading.top_level["storeys"])
            if first < 1 or last > storey_count:
                missing = 0 if first == 0 else last
                raise Refusal(f"there is no storey {missing}", f"The storeys are 1 to {storey_count}.")
            new_numbers = set(range(first, last + 1))
            repeated = numbers & new_numbers
            if repeated:
                raise Refusal(f"storey {min(repeated)} is listed twice", "List each storey once.")
            numbers |= new_numbers
        return tuple(sorted(numbers))


def _first_and_last_storey(text: str) -> tuple[int, int]:
    """Return (2, 6) for "2-6", and (3, 3) for "3"."""
    match = _STOREY_RANGE.fullmatch(plain(text))
    if match:
        first = int(match["first"])
        last = int(match["last"] or first)
        if first <= last:
            return first, last
    raise Refusal(
        f"{quoted(text)} is not a storey number or a range from a lower to a higher storey",
        "Write 3, 2-6, [1, 3, 5-7] or all.",
    )


class LanguageForm(TextForm):
    """The code of the report's language: `en`, or one that has a catalogue of translations."""

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        translated_codes = {path.stem for path in LANGUAGES.glob("*.po")}
        languages = ChoiceForm(sorted({"en"} | translated_codes))
        if not languages.matches(node):
            raise Refusal(
                f"there is no translation for the language {quoted(node.text)}", f"Write {languages.expected}."
            )
        return languages.read(node, key, reading)
