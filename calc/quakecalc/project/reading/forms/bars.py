"""Forms of the values under `reinforcement`: a grade of steel, a layer of bars, and a value for each zone of a beam."""

import re
from typing import Any

from quakecalc.errors import Key
from quakecalc.project.reading.forms.alternatives import EitherForm
from quakecalc.project.reading.forms.base import Form, WrapperForm
from quakecalc.project.reading.forms.lists import FixedListForm
from quakecalc.project.reading.forms.scalars import TextForm
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode
from quakecalc.project.schema.reinforcement import MOST_BARS, THICKEST_BAR, THINNEST_BAR
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import plain

_ZONES = 3  # start, middle and end
_YIELD_STRENGTHS = range(400, 601)  # MPa, EN 1992-1-1 3.2.2(3)
_GRADE = re.compile(r"B ?(?P<fyk>[0-9]{3}) ?(?P<ductility>[ABC])", re.IGNORECASE)
# Drawings write 4x18, 4×18, 4Ø18, 4φ18, 4 fi 18, and in Britain 4H18 or 4T18.
_GROUP_OF_BARS = re.compile(
    r"(?P<count>[0-9]{1,4}) ?(?:[x×*] ?[øϕφ⌀∅]?|[øϕφ⌀∅ht]|fi) ?(?P<diameter>[0-9]{1,3}(?:\.[0-9])?)(?: ?mm)?",
    re.IGNORECASE,
)


class SteelGradeForm(TextForm):
    """A grade of reinforcing steel. The value that is read is spelt as in B500C."""

    expected = "a grade such as B500C"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        text = super().read(node, key, reading)
        match = _GRADE.fullmatch(plain(text))
        if not match:
            hint = "Write B, the yield strength in MPa and the ductility class A, B or C, as in B500C."
            raise Refusal(f"{quoted(text)} is not a grade of reinforcing steel", hint)
        if int(match["fyk"]) not in _YIELD_STRENGTHS:
            raise Refusal(f"fyk = {match['fyk']} MPa is out of range", "EN 1992-1-1 covers 400 to 600 MPa.")
        return f"B{match['fyk']}{match['ductility'].upper()}"


class BarLayerForm(TextForm):
    """Groups of equal bars, each a count and a diameter in mm. The value that is read is spelt as in 2x18+2x16."""

    expected = "a layer of bars such as 4x18"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        text = super().read(node, key, reading)
        groups = [_count_and_diameter(group.strip(), text) for group in plain(text).split("+")]
        total = sum(count for count, _ in groups)
        if not 2 <= total <= MOST_BARS:
            hint = f"Give 2 to {MOST_BARS} bars: each corner of a hoop holds one."
            raise Refusal(f"the number of bars in {quoted(text)} is {total}", hint)
        return "+".join(f"{count}x{diameter:g}" for count, diameter in groups)


def _count_and_diameter(group: str, layer: str) -> tuple[int, float]:
    """Return (4, 18.0) for "4x18". `layer` is the whole value, for the message."""
    match = _GROUP_OF_BARS.fullmatch(group)
    if not match or not int(match["count"]):
        hint = "Write the number of bars and their diameter in mm, as in 4x18 or 2x18+2x16."
        raise Refusal(f"{quoted(layer)} is not a layer of bars", hint)
    diameter = float(match["diameter"])
    if not THINNEST_BAR <= diameter / 1000 <= THICKEST_BAR:
        hint = (
            f"The number of bars comes first, then a diameter of {1000 * THINNEST_BAR:g} to {1000 * THICKEST_BAR:g} mm."
        )
        raise Refusal(f"a bar diameter of {diameter:g} mm is out of range", hint)
    return int(match["count"]), diameter


class PerZoneForm(WrapperForm):
    """[start, middle, end] of a beam, or one value for all three. The value that is read is always a tuple of three."""

    def __init__(self, value_form: Form) -> None:
        super().__init__(EitherForm(value_form, FixedListForm(*[value_form] * _ZONES)))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            return (self.inner.read(node, key, reading),) * _ZONES
        if len(node.items) != _ZONES:
            raise Refusal(f"the list has {len(node.items)} values", "Give one value, or three: [start, middle, end].")
        return self.inner.read(node, key, reading)
