"""Messages and numbers in the report's language. A language is one gettext catalogue in templates/languages."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import cycle, pairwise
from numbers import Integral, Real
from typing import Any

from quakecalc.resources import LANGUAGES
from quakecalc.working.message import Message
from quakecalc.working.numbers import brief
from quakecalc.working.typeset import NBSP, digits_text, number_html, symbol_html

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LONG_WORD = re.compile(r"\S{41,}")  # too long for a narrow column
_LETTERS_BETWEEN_BREAKS = 20  # of such a word


@dataclass(frozen=True)
class ReportLanguage:
    """Writes an *item* in one language: a message, a number, or a name, which is never translated.

    The methods' keyword arguments fill a message's `{places}`, beside its own values.
    """

    code: str  # such as "hr"
    mark: str  # the decimal mark
    catalogue: Mapping[str, str]  # the translation of each English sentence

    def html(self, item: Any, **more: Any) -> str:
        """Return an item for the page, with its symbols typeset and all else escaped."""
        if _is_decimal(item):
            return number_html(brief(float(item)), self.mark)
        if not isinstance(item, Message):
            return "<wbr>".join(escape(piece) for piece in _breakable_pieces(str(item)))
        values = {name: self.html(value, **more) for name, value in {**item.values, **more}.items()}
        html = ""
        for text, is_symbol in self._words_and_symbols(item):
            if is_symbol:
                html += symbol_html(text.format_map(values))
            else:
                html += escape(text, quote=False).replace(" %", NBSP + "%").format_map(values)
        return html

    def text(self, item: Any, **more: Any) -> str:
        """Return an item without markup, for CSV files and the workbook."""
        return self._plain(item, more, for_figure=False)

    def label(self, item: Any) -> str:
        """Return an item for a figure, which can show subscripts only of digits."""
        return self._plain(item, {}, for_figure=True)

    def _plain(self, item: Any, more: Mapping[str, Any], for_figure: bool) -> str:
        if _is_decimal(item):
            return self._plain_number(float(item))
        if not isinstance(item, Message):
            return str(item)
        values = {name: self._plain(value, more, for_figure) for name, value in {**item.values, **more}.items()}
        plain = ""
        for text, is_symbol in self._words_and_symbols(item):
            filled = text.format_map(values)
            if is_symbol and for_figure:
                filled = filled.replace("_", "").replace(",", "").translate(_SUBSCRIPTS)
            plain += filled
        return plain

    def _plain_number(self, value: float) -> str:
        number = brief(value)
        text = digits_text(number.digits, self.mark)
        if number.exponent:
            text += "×10" + str(number.exponent).translate(_SUPERSCRIPTS)
        return text

    def _words_and_symbols(self, message: Message) -> Iterator[tuple[str, bool]]:
        """Return the pieces of the translated sentence, each with whether it is a symbol between two `$`."""
        translated = self.catalogue.get(message.text, message.text)
        return zip(translated.split("$"), cycle((False, True)))


def _is_decimal(item: Any) -> bool:
    return isinstance(item, Real) and not isinstance(item, Integral)


def _breakable_pieces(text: str) -> list[str]:
    """Cut a text within its very long words, at the places where a line may break."""
    cuts = [0]
    for word in _LONG_WORD.finditer(text):
        cuts += range(word.start() + _LETTERS_BETWEEN_BREAKS, word.end(), _LETTERS_BETWEEN_BREAKS)
    cuts.append(len(text))
    return [text[start:end] for start, end in pairwise(cuts)]


def available() -> list[str]:
    """Return the codes of the languages in which a report can be written."""
    return ["en", *sorted(path.stem for path in LANGUAGES.glob("*.po"))]


@cache
def language(code: str) -> ReportLanguage:
    """Return the language with this code, which must be one of `available`."""
    if code == "en":
        return ReportLanguage(code=code, mark=".", catalogue={})
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    with (LANGUAGES / f"{code}.po").open("rb") as file:
        catalogue = read_po(file)
    entries = {str(entry.id): str(entry.string) for entry in catalogue if entry.id and entry.string}
    return ReportLanguage(code=code, mark=get_decimal_symbol(catalogue.locale or "en"), catalogue=entries)
