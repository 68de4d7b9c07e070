"""The file as records: a keyword, its names, and then keys with their values."""

import codecs
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from quakecalc.errors import Fault, InputError
from quakecalc.importing.model import Origin
from quakecalc.refusal import quoted
from quakecalc.tabular.text import decode

EXPORT = "In ETABS choose File > Export > ETABS .e2k Text File, or take the .$et file that lies beside the .EDB."
_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t"]+)')
_PRIVATE = ("TITLE1", "TITLE2", "PROJECTINFO")  # users' names and paths
_FORCES = {"N": 1e-3, "KN": 1.0, "MN": 1e3, "KGF": 9.80665e-3, "KG": 9.80665e-3, "TON": 9.80665, "TONF": 9.80665}
_FORCES |= {"LB": 4.4482216152605e-3, "KIP": 4.4482216152605}
_LENGTHS = {"MICRON": 1e-6, "MM": 1e-3, "CM": 1e-2, "M": 1.0, "IN": 0.0254, "FT": 0.3048}
# Each double-byte code page with the range of its common characters.
_DOUBLE_BYTE = {"cp950": (0xA440, 0xC67E), "gbk": (0xB0A1, 0xD7F9), "cp932": (0x829F, 0x9872)}


def refusal(cause: str, line: int | None = None, mend: str = "Export the model again from ETABS.") -> InputError:
    return InputError(Fault(cause, mend, line=line))


def to_number(word: str, line: int) -> float:
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30:
        raise refusal(f"expected a number, found {quoted(word)}", line)
    return value


@dataclass
class EtabsEntry:
    """The keys of one object, from all of its lines. It remembers which were asked for."""

    names: tuple[str, ...]
    line: int
    values: dict[str, tuple[str, int]] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)

    @property
    def origin(self) -> Origin:
        label, level = (*self.names, "", "")[:2]
        return Origin(label, level, self.line)

    def _found(self, keys: tuple[str, ...]) -> tuple[str, int] | None:
        self.asked.update(keys)
        for key in keys:
            if key in self.values:
                return self.values[key]
        return None

    def text(self, *keys: str) -> str:
        found = self._found(keys)
        return found[0] if found else ""

    def word(self, *keys: str) -> str:
        return self.text(*keys).upper()

    def flag(self, *keys: str, default: bool = False) -> bool:
        word = self.word(*keys)
        return word in ("YES", "TRUE") if word else default

    def number(self, *keys: str, default: float = 0.0) -> float:
        found = self._found(keys)
        return to_number(*found) if found else default

    def size(self, *keys: str) -> float:
        """A number that must be there, and above 0."""
        value = self.number(*keys)
        if value <= 0:
            raise refusal(f"{self.origin.name} needs {keys[0]} above 0", self.line)
        return value

    def matching(self, pattern: re.Pattern[str]) -> list[str]:
        return [key for key in self.values if key not in self.asked and pattern.search(key)]


@dataclass(frozen=True)
class EtabsLine:
    line: int
    words: list[str]  # after the keyword
    bare: list[bool]  # not in quotes

    def entry(self, names: int, into: EtabsEntry | None = None) -> EtabsEntry:
        if len(self.words) < names:
            raise refusal("this line lacks a name", self.line)
        entry = into or EtabsEntry(tuple(self.words[:names]), self.line)
        at, count = names, len(self.words)
        while at < count:
            if self.bare[at] and self.words[at][0].isalpha():
                entry.values[self.words[at].upper()] = self.words[at + 1] if at + 1 < count else "", self.line
                at += 1
            at += 1
        return entry


@dataclass
class EtabsFile:
    records: dict[str, list[EtabsLine]]
    heading: str  # the first line, which says when the model was saved
    guessed: str = ""  # the code page, where names needed one
    asked: set[str] = field(default_factory=set)

    def lines(self, keyword: str) -> list[EtabsLine]:
        self.asked.add(keyword)
        return self.records.get(keyword, [])

    def each(self, keyword: str, names: int) -> Iterator[EtabsEntry]:
        return (record.entry(names) for record in self.lines(keyword))

    def merged(self, keyword: str, names: int = 1) -> dict[tuple[str, ...], EtabsEntry]:
        found: dict[tuple[str, ...], EtabsEntry] = {}
        for record in self.lines(keyword):
            key = tuple(record.words[:names])
            found[key] = record.entry(names, found.get(key))
        return found

    def named(self, keyword: str) -> dict[str, EtabsEntry]:
        return {key[0]: entry for key, entry in self.merged(keyword).items()}

    def single(self, keyword: str) -> EtabsEntry:
        return self.merged(keyword, 0).get((), EtabsEntry((), 0))

    @cached_property
    def unit_names(self) -> tuple[str, str]:
        for record in self.lines("UNITS"):
            force, length = (word.upper() for word in [*record.words, "", ""][:2])
            if force not in _FORCES or length not in _LENGTHS:
                mend = "Export the model in kN and m."
                raise refusal(f"the units {quoted(force)} and {quoted(length)} are not known", record.line, mend)
            return force, length
        raise refusal("the model does not state its units")

    @cached_property
    def force(self) -> float:
        return _FORCES[self.unit_names[0]]

    @cached_property
    def length(self) -> float:
        return _LENGTHS[self.unit_names[1]]


def look_up(entries: dict[str, EtabsEntry], name: str) -> EtabsEntry | None:
    """ETABS does not tell names apart by their case."""
    return entries.get(name) or next((entry for key, entry in entries.items() if key.upper() == name.upper()), None)


def parse(data: bytes, encoding: str | None) -> EtabsFile:
    content, guessed = _decoded(data, encoding)
    lines = re.split(r"\r+\n|\r|\n", content)
    _refuse_others(lines)
    records: dict[str, list[EtabsLine]] = defaultdict(list)
    for number, line in enumerate(lines, 1):
        line = line.strip(" \t\x1a")
        if re.match(r"\$ *(LOG$|END OF MODEL)|END$|STARTCOMMENTS", line, re.IGNORECASE):
            plain = all(word.isascii() for found in records.values() for record in found for word in record.words)
            return EtabsFile(dict(records), lines[0], "" if plain else guessed)
        found = [] if line[:1] == "$" else _WORD.findall(line)
        if found and found[0][1].upper() not in _PRIVATE:
            words = [bare or text.replace('""', '"') for text, bare in found[1:]]
            records[found[0][1].upper()].append(EtabsLine(number, words, [bool(bare) for _, bare in found[1:]]))
    raise refusal("the file is cut off: it stops before the end of the model", len(lines), f"Copy it again. {EXPORT}")


def _refuse_others(lines: list[str]) -> None:
    head = "\n".join(lines[:200])
    program = re.search(r'^\s*PROGRAM\s+"([^"]{1,40})"', head, re.MULTILINE | re.IGNORECASE)
    if program and "ETABS" in program[1].upper():
        return
    if not program and re.search(r'^\s*STORY\s+"', head, re.MULTILINE):
        return
    tables = re.search(r'^\s*TABLE: +"', head, re.MULTILINE)
    what = f"a model of {quoted(program[1])}" if program else "a file of tables, as SAP2000 writes" if tables else ""
    raise refusal(f"this is {what + ', ' if what else ''}not an ETABS text model", mend=EXPORT)


def _decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace"), ""
    if b"\0" in data[:100_000]:
        raise refusal("this is a binary file, such as an .EDB, which only ETABS can read", mend=EXPORT)
    if encoding:
        try:
            return data.decode(encoding, "replace").removeprefix("\ufeff"), ""
        except (LookupError, UnicodeError):
            raise refusal(
                f"there is no code page {quoted(encoding)}", mend="Name one such as cp1250 or big5."
            ) from None
    try:
        return data.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        pass
    foreign = [line for line in data.splitlines() if not line.isascii()]
    if page := next((page for page in _DOUBLE_BYTE if _reads_as(page, foreign)), None):
        return data.decode(page, "replace"), page
    try:
        return decode(data, ""), "Windows"
    except InputError:
        return data.decode("latin-1"), "Latin-1"


def _reads_as(page: str, lines: Iterable[bytes]) -> bool:
    letters = {letter for line in lines for letter in line.decode(page, "replace") if not letter.isascii()}
    codes = [int.from_bytes(letter.encode(page, "replace"), "big") for letter in letters]
    low, high = _DOUBLE_BYTE[page]
    # An accented letter before a plain one is a valid pair too, so some pair must lie wholly outside ASCII.
    return sum(low <= code <= high for code in codes) >= 0.8 * len(codes) and any(code & 0x80 for code in codes)
