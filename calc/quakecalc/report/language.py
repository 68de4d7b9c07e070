"""Messages and numbers in the report's language. A language is one gettext catalogue in templates/languages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from quakecalc.resources import LANGUAGES
from quakecalc.working.message import Message
from quakecalc.working.numbers import brief
from quakecalc.working.typeset import NBSP, digits_text, number_html, symbol_html

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Language:
    code: str
    mark: str  # the decimal mark
    catalogue: Mapping[str, str]

    def html(self, item: Any, **more: Any) -> str:
        """A message with its symbols typeset, a number, or a name, which is only escaped."""
        if isinstance(item, Message):
            values = {name: self.html(value, **more) for name, value in {**item.values, **more}.items()}
            return "".join(
                symbol_html(part.format_map(values))
                if i % 2
                else escape(part, quote=False).replace(" %", NBSP + "%").format_map(values)
                for i, part in enumerate(self._parts(item))
            )
        if isinstance(item, Real) and not isinstance(item, Integral):
            return number_html(brief(float(item)), self.mark)
        return "<wbr>".join(map(escape, _pieces(str(item))))

    def text(self, item: Any, **more: Any) -> str:
        """The same without markup, for CSV files and the workbook."""
        return self._plain(item, more, compact=False)

    def label(self, item: Any) -> str:
        """The same for a figure, which has subscripts for digits only."""
        return self._plain(item, {}, compact=True)

    def _plain(self, item: Any, more: Mapping[str, Any], compact: bool) -> str:
        if isinstance(item, Message):
            values = {name: self._plain(value, more, compact) for name, value in {**item.values, **more}.items()}
            parts = [part.format_map(values) for part in self._parts(item)]
            if compact:
                parts[1::2] = [
                    symbol.replace("_", "").replace(",", "").translate(_SUBSCRIPTS) for symbol in parts[1::2]
                ]
            return "".join(parts)
        if isinstance(item, Real) and not isinstance(item, Integral):
            number = brief(float(item))
            return digits_text(number.digits, self.mark) + (
                f"×10{str(number.exponent).translate(_SUPERSCRIPTS)}" if number.exponent else ""
            )
        return str(item)

    def _parts(self, message: Message) -> list[str]:
        """Words and symbols in turn."""
        return self.catalogue.get(message.text, message.text).split("$")


def _pieces(text: str) -> list[str]:
    """A name too long for a narrow column, cut where it may break."""
    cuts = [cut for word in re.finditer(r"\S{41,}", text) for cut in range(word.start() + 20, word.end(), 20)]
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


def available() -> list[str]:
    return ["en", *sorted(path.stem for path in LANGUAGES.glob("*.po"))]


@cache
def language(code: str) -> Language:
    if code == "en":
        return Language(code, ".", {})
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    with (LANGUAGES / f"{code}.po").open("rb") as file:
        catalogue = read_po(file)
    entries = {str(entry.id): str(entry.string) for entry in catalogue if entry.id and entry.string}
    return Language(code, get_decimal_symbol(catalogue.locale or "en"), entries)
