"""The grammar of an ETABS text model, and its units.

A line has a keyword, then up to two names, then keys with their values:

    LINEASSIGN  "B1"  "Story2"  SECTION "B30"  ANG 90

One object may take several lines; an `EtabsEntry` holds the keys of all of them. The file and its entries remember
which keywords and keys have been read, so that all others can be listed in the account.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from quakecalc.importing.etabs.decoding import decode_model
from quakecalc.importing.etabs.refusals import HOW_TO_EXPORT, refusal
from quakecalc.importing.model import Origin
from quakecalc.refusal import quoted

FORCE_UNITS = {  # in kN
    "N": 1e-3,
    "KN": 1.0,
    "MN": 1e3,
    "KGF": 9.80665e-3,
    "KG": 9.80665e-3,
    "TON": 9.80665,
    "TONF": 9.80665,
    "LB": 4.4482216152605e-3,
    "KIP": 4.4482216152605,
}
LENGTH_UNITS = {  # in m
    "MICRON": 1e-6,
    "MM": 1e-3,
    "CM": 1e-2,
    "M": 1.0,
    "IN": 0.0254,
    "FT": 0.3048,
}

_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t"]+)')  # group 1 is a word in quotes, group 2 a word without
_END_OF_MODEL = re.compile(r"\$ *(LOG$|END OF MODEL)|END$|STARTCOMMENTS", re.IGNORECASE)
_PRIVATE_KEYWORDS = ("TITLE1", "TITLE2", "PROJECTINFO")  # they hold users' names and paths, and are never kept
_QUOTED_KEYS = ("SPRINGK1", "SPRINGK2", "SPRINGK3")  # version 9 writes the keys of an area's springs in quotes
_LARGEST_NUMBER = 1e30


def to_number(word: str, line: int) -> float:
    """Return the value of a word with a decimal point or comma. `line` is for the error if it is no number."""
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if math.isnan(value) or abs(value) >= _LARGEST_NUMBER:
        raise refusal(f"expected a number, found {quoted(word)}", line)
    return value


@dataclass
class EtabsEntry:
    """The keys of one object, from all of its lines. Numbers are in the model's own units.

    Versions of ETABS spell some keys differently. So the methods take several keys, and use the first that is there.
    """

    names: tuple[str, ...]  # the object's label, and its storey if it is on one
    line: int  # the number of its first line
    values: dict[str, tuple[str, int]] = field(default_factory=dict)  # by key: the value, and the number of its line
    read_keys: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        """Return the object's label, without its storey."""
        return self.names[0]

    @property
    def origin(self) -> Origin:
        """Return the object's label, storey and line, for the account."""
        label, level = (*self.names, "", "")[:2]
        return Origin(label=label, level=level, line=self.line)

    def origin_with(self, detail: str) -> Origin:
        """Return the object's origin with a detail in brackets, as in B1@Story2 (W24X55)."""
        return Origin(f"{self.origin.name} ({detail})", line=self.line)

    def text(self, *keys: str) -> str:
        """Return a value as it is written, or "" if the key is not there."""
        value_and_line = self._read(keys)
        if value_and_line is None:
            return ""
        return value_and_line[0]

    def upper(self, *keys: str) -> str:
        """Return a value in capitals, or "" if the key is not there."""
        return self.text(*keys).upper()

    def reference(self, key: str) -> str:
        """Return the name of the property that a key refers to, or "" if it is "None" or not there."""
        name = self.text(key)
        if name.upper() == "NONE":
            return ""
        return name

    def flag(self, *keys: str, default: bool = False) -> bool:
        """Return whether a value is Yes or True."""
        word = self.upper(*keys)
        if not word:
            return default
        return word in ("YES", "TRUE")

    def number(self, *keys: str, default: float = 0.0) -> float:
        """Return a value that must be a number if it is there."""
        value_and_line = self._read(keys)
        if value_and_line is None:
            return default
        return to_number(*value_and_line)

    def positive_number(self, *keys: str) -> float:
        """Return a value that must be there, and must be a number above 0."""
        value = self.number(*keys)
        if value <= 0:
            raise refusal(f"{self.origin.name} needs {keys[0]} above 0", self.line)
        return value

    def unread_keys(self, pattern: re.Pattern[str]) -> list[str]:
        """Return the keys that match a pattern and have not been read yet."""
        return [key for key in self.values if key not in self.read_keys and pattern.search(key)]

    def _read(self, keys: tuple[str, ...]) -> tuple[str, int] | None:
        self.read_keys.update(keys)
        for key in keys:
            if key in self.values:
                return self.values[key]
        return None


@dataclass(frozen=True)
class EtabsLine:
    """One line of the file, split into words."""

    number: int  # from 1
    words: list[str]  # after the keyword, without their quotes
    unquoted: list[bool]  # for each word: whether it had no quotes, and so can be a key

    def word(self, position: int) -> str:
        """Return the word at a position, or "" if the line is shorter."""
        if position < len(self.words):
            return self.words[position]
        return ""

    def entry(self, name_count: int, earlier: EtabsEntry | None = None) -> EtabsEntry:
        """Return the line's keys and values.

        Args:
            name_count: How many names stand before the first key.
            earlier: The entry of the same object's earlier lines. The keys are added to it.
        """
        word_count = len(self.words)
        if word_count < name_count:
            raise refusal("this line lacks a name", self.number)
        entry = earlier or EtabsEntry(names=tuple(self.words[:name_count]), line=self.number)
        position = name_count
        while position < word_count:
            word = self.words[position]
            if (self.unquoted[position] and word[0].isalpha()) or word in _QUOTED_KEYS:
                entry.values[word.upper()] = (self.word(position + 1), self.number)
                position += 2
            else:
                position += 1
        return entry


@dataclass
class EtabsFile:
    """A whole text model, as its lines by keyword."""

    lines_by_keyword: dict[str, list[EtabsLine]]
    first_line: str  # it says when the model was saved
    guessed_code_page: str = ""  # empty if no name depends on a guess
    read_keywords: set[str] = field(default_factory=set)

    def lines(self, keyword: str) -> list[EtabsLine]:
        """Return the lines that start with a keyword, in the file's order."""
        self.read_keywords.add(keyword)
        return self.lines_by_keyword.get(keyword, [])

    def entry_per_line(self, keyword: str, name_count: int) -> Iterator[EtabsEntry]:
        """Return a separate entry for each line. This is for lists, in which the same key comes on many lines."""
        return (line.entry(name_count) for line in self.lines(keyword))

    def entry_per_object(self, keyword: str, name_count: int) -> dict[tuple[str, ...], EtabsEntry]:
        """Return one entry for all the lines that have the same names, by those names."""
        entries: dict[tuple[str, ...], EtabsEntry] = {}
        for line in self.lines(keyword):
            names = tuple(line.words[:name_count])
            entries[names] = line.entry(name_count, earlier=entries.get(names))
        return entries

    def definitions(self, keyword: str) -> dict[str, EtabsEntry]:
        """Return the entries of the things that have one name, such as materials, by that name."""
        entries = self.entry_per_object(keyword, name_count=1)
        return {entry.name: entry for entry in entries.values()}

    def options(self, keyword: str) -> EtabsEntry:
        """Return one entry for all the lines of a keyword that takes no name. It is empty if there are none."""
        entries = self.entry_per_object(keyword, name_count=0)
        return entries.get((), EtabsEntry(names=(), line=0))

    @cached_property
    def unit_names(self) -> tuple[str, str]:
        """Return the names of the units of force and length, which hold for every number in the file."""
        lines = self.lines("UNITS")
        if not lines:
            raise refusal("the model does not state its units")
        force = lines[0].word(0).upper()
        length = lines[0].word(1).upper()
        if force not in FORCE_UNITS or length not in LENGTH_UNITS:
            cause = f"the units {quoted(force)} and {quoted(length)} are not known"
            raise refusal(cause, lines[0].number, "Export the model in kN and m.")
        return force, length

    @cached_property
    def force_unit(self) -> float:
        """Return the model's unit of force, in kN."""
        return FORCE_UNITS[self.unit_names[0]]

    @cached_property
    def length_unit(self) -> float:
        """Return the model's unit of length, in m."""
        return LENGTH_UNITS[self.unit_names[1]]


def look_up(entries: dict[str, EtabsEntry], name: str) -> EtabsEntry | None:
    """Return the entry with this name, or None. As in ETABS, capital and small letters are the same."""
    if name in entries:
        return entries[name]
    for key, entry in entries.items():
        if key.upper() == name.upper():
            return entry
    return None


def parse(data: bytes, encoding: str | None) -> EtabsFile:
    """Split a model's file into lines and words, up to the log at its end.

    Args:
        data: The whole file.
        encoding: The code page that the user named, if any.

    Raises:
        InputError: If the file is not a complete ETABS text model.
    """
    content, guessed_code_page = decode_model(data, encoding)
    raw_lines = re.split(r"\r+\n|\r|\n", content)
    _refuse_other_formats(raw_lines)

    lines_by_keyword: dict[str, list[EtabsLine]] = defaultdict(list)
    for number, raw_line in enumerate(raw_lines, 1):
        stripped = raw_line.strip(" \t\x1a")  # 1A is the end-of-file mark of DOS
        if _END_OF_MODEL.match(stripped):
            break
        if stripped and not stripped.startswith("$"):  # $ starts a heading
            _add_line(lines_by_keyword, stripped, number)
    else:
        cause = "the file is cut off: it ends before the end of the model"
        raise refusal(cause, len(raw_lines), f"Copy the file again. {HOW_TO_EXPORT}")

    if _is_all_ascii(lines_by_keyword):
        guessed_code_page = ""
    return EtabsFile(
        lines_by_keyword=dict(lines_by_keyword),
        first_line=raw_lines[0],
        guessed_code_page=guessed_code_page,
    )


def _add_line(lines_by_keyword: dict[str, list[EtabsLine]], text: str, number: int) -> None:
    """Split a line into words, and add it to the lines of its keyword."""
    matches = _WORD.findall(text)
    if not matches:
        return
    keyword = matches[0][1].upper()
    if keyword in _PRIVATE_KEYWORDS:
        return
    words = []
    unquoted = []
    for in_quotes, without_quotes in matches[1:]:
        words.append(without_quotes or in_quotes.replace('""', '"'))
        unquoted.append(bool(without_quotes))
    lines_by_keyword[keyword].append(EtabsLine(number=number, words=words, unquoted=unquoted))


def _is_all_ascii(lines_by_keyword: dict[str, list[EtabsLine]]) -> bool:
    for lines in lines_by_keyword.values():
        for line in lines:
            if not "".join(line.words).isascii():
                return False
    return True


def _refuse_other_formats(raw_lines: list[str]) -> None:
    """Stop unless the start of the file names ETABS as its program, or names no program but has storeys."""
    start = "\n".join(raw_lines[:200])
    program = re.search(r'^\s*PROGRAM\s+"([^"]{1,40})"', start, re.MULTILINE | re.IGNORECASE)
    if program:
        if "ETABS" in program[1].upper():
            return
        cause = f"this is a model of {quoted(program[1])}, not an ETABS text model"
    elif re.search(r'^\s*STORY\s+"', start, re.MULTILINE):
        return
    elif re.search(r'^\s*TABLE: +"', start, re.MULTILINE):
        cause = "this is a file of tables, as SAP2000 writes, not an ETABS text model"
    else:
        cause = "this is not an ETABS text model"
    raise refusal(cause, hint=HOW_TO_EXPORT)
