"""What the templates can ask for: links, and the steps, tables and matrices as typeset HTML."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from typing import Any

from markupsafe import Markup

from quakecalc.report.contents import FILES, Contents, ReportChapter, ReportEntry, operand_ref
from quakecalc.report.language import ReportLanguage
from quakecalc.report.pages.arranging import PageRow, rows_of
from quakecalc.report.pages.matrices import PrintedMatrix, typeset_matrix
from quakecalc.report.pages.sources import OperandSources, SymbolValues
from quakecalc.report.pages.steps import WorkedStep
from quakecalc.report.pages.tables import PAGE_WIDTH, PrintedTable, typeset_table
from quakecalc.report.pages.units import decimals, display_unit
from quakecalc.report.report_data import ReportData
from quakecalc.report.spreadsheets import WORKBOOK
from quakecalc.working.blocks import Array, Assumption, Heading, Notice, Step, Table, input_key
from quakecalc.working.expr import REST, Expr, operands
from quakecalc.working.message import Message, listing, notation, say
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import NBSP, FormulaSetter, digits_text, number_html, symbol_html

_MOST_LISTED_LINES = 120  # of the project file, in the last appendix
_MOST_LISTED_HEADINGS = 48  # with more, the table of contents names only the chapters
_STATIC_CHAPTERS = ("inputs", "stiffness", "gravity", "design_effects", "resistance", "pushover")  # not dynamics

# Lengths in characters of plain text.
_LONGEST_FORMULA_LINE = 78  # a longer formula has its numbers on a line of their own
_LONGEST_SHARED_LINE = 68  # up to this, a sentence and its formula share a line
_TWIN_LENGTH = 20  # allowed for the other direction's result


@dataclass(frozen=True)
class ReportPage:
    """The object `page` of the templates."""

    report_data: ReportData
    contents: Contents
    worked_steps: Mapping[str, WorkedStep]  # by ref
    words: ReportLanguage

    @property
    def dossier(self) -> ReportData:
        """The name under which a project's copy of an earlier release's template asks for `report_data`."""
        return self.report_data

    def link(self, ref: str) -> str:
        """Return the anchor of the place that shows a value, or "" if there is none."""
        if ref.startswith("input:"):
            line = self.report_data.source.line(input_key(ref))
            if line and line <= len(self.listing):
                return f"line-{line}"
            return "project-file"
        place = self.contents.place(ref)
        if place:
            return place.anchor
        if self.contents.whole(ref) in self.contents.steps:
            return FILES
        return ""

    def reference(self, ref: str) -> Markup:
        """Return a link that says where it leads, such as "step 3.2"; or nothing if the value is not printed."""
        text = self._place_name(ref)
        if text is None:
            return Markup("")
        return Markup(f'<a href="#{self.link(ref)}">{self.words.html(text)}</a>')

    def _place_name(self, ref: str) -> Message | None:
        if ref.startswith("input:"):
            line = self.report_data.source.line(input_key(ref))
            if line:
                return say("input, line {line}", line=line)
            return say("default value")
        place = self.contents.place(ref)
        if place is None or place.anchor == FILES:
            return None
        return _name_of(place)

    def step(self, entry: ReportEntry, chapter: ReportChapter) -> dict[str, Any]:
        """Return the pieces of a printed step, for the macro `step` of blocks.html.j2."""
        assert isinstance(entry.block, Step)
        worked = self.worked_steps[entry.id]
        pieces: dict[str, Any] = {
            "text": Markup(self.words.html(entry.block.text, **worked.indices)),
            "symbol": Markup(symbol_html(worked.symbol)),
            "result": Markup(self._number(worked.expr.value)),
            "unit": worked.step.unit,
            "basis": self._basis(worked, chapter),
            "condition": Markup(" ".join(self._condition_term(term) for term in worked.condition)),
            "inputs": self._first_uses.get(entry.anchor, ()),
            "converted": self._in_millimetres(worked),
            "beside": self._twin_result(entry.twin) if entry.twin else "",
            "attached": self._files_of_unprinted_operands(worked),
            "sources": self._source_notes.get(entry.anchor, ()),
        }
        if worked.has_formula:
            pieces |= self._formula_pieces(entry, worked)
        elif worked.expr.ref:
            pieces["source"] = self._operand_link(worked.expr)
        else:
            pieces["source"] = ""
        return pieces

    def _formula_pieces(self, entry: ReportEntry, worked: WorkedStep) -> dict[str, Any]:
        assert isinstance(entry.block, Step)
        plain_symbols = FormulaSetter(html=False).line(worked.expr)
        plain_numbers = FormulaSetter(html=False, extra=worked.extra).line(worked.expr)
        formula_length = len((plain_symbols + plain_numbers).replace(" ", ""))
        whole_length = formula_length + len(self.words.text(entry.block.text, **worked.indices))
        if entry.twin:
            whole_length += _TWIN_LENGTH
        in_symbols = FormulaSetter(html=True, mark=self.words.mark)
        in_numbers = FormulaSetter(html=True, mark=self.words.mark, extra=worked.extra, link=self._operand_link)
        return {
            "formula": Markup(in_symbols.line(worked.expr)),
            "substituted": Markup(in_numbers.line(worked.expr)),
            "long": formula_length > _LONGEST_FORMULA_LINE,
            "inline": whole_length <= _LONGEST_SHARED_LINE,
        }

    def _operand_link(self, operand: Expr) -> str:
        """Return the anchor of the place that has an operand's number, or "" if no place has it."""
        if not operand.ref or operand.ref.startswith("input:"):
            return self.link(operand.ref)
        source = self._sources.find(operand)
        if source.derived:
            return ""
        return source.place.anchor if source.place else FILES

    @cached_property
    def _sources(self) -> OperandSources:
        return OperandSources(self.contents)

    @cached_property
    def _source_notes(self) -> dict[str, list[Message]]:
        """By a step's anchor, the sentences that name the sources of some of its operands."""
        notes = {}
        symbol_values = SymbolValues()
        for chapter in self.contents.sections:
            for entry in chapter.entries:
                if isinstance(entry.block, Step):
                    worked = self.worked_steps[entry.id]
                    if worked.has_formula:
                        notes[entry.anchor] = self._notes_on_operands(entry, symbol_values)
                    symbol_values.changes(worked.symbol, worked.expr.value)  # the step's sentence says what it is
        return notes

    def _notes_on_operands(self, entry: ReportEntry, symbol_values: SymbolValues) -> list[Message]:
        """Name the source of each operand whose symbol last had another value, or whose number has no link."""
        named_inputs = {first_use["symbol"] for first_use in self._first_uses.get(entry.anchor, ())}
        origins: dict[str, Message] = {}
        symbols_by_origin: dict[str, list[str]] = {}
        for leaf in operands(self.worked_steps[entry.id].expr):
            if leaf.symbol == REST:
                continue
            has_changed = symbol_values.changes(leaf.symbol, leaf.value)
            origin = self._origin(leaf, has_changed)
            if origin and leaf.symbol not in named_inputs:
                origins[origin.english()] = origin
                symbols_by_origin.setdefault(origin.english(), []).append(leaf.symbol)

        notes = []
        for wording, symbols in symbols_by_origin.items():
            listed = listing([notation(f"${symbol}$") for symbol in dict.fromkeys(symbols)])
            notes.append(notation("{symbols}: {origin}", symbols=listed, origin=origins[wording]))
        return notes

    def _origin(self, operand: Expr, has_changed: bool) -> Message | None:
        """Return the words that name an operand's source, or None if the step needs none."""
        if not operand.ref or operand.ref.startswith("input:"):
            return self._place_name(operand.ref) if has_changed else None
        source = self._sources.find(operand)
        if source.derived:
            return say("derived from {source}", source=_name_of(source.place))
        return _name_of(source.place) if has_changed else None

    def _number(self, value: float) -> str:
        return number_html(rounded(value), self.words.mark)

    def _in_millimetres(self, worked: WorkedStep) -> Markup:
        """Return a calculated displacement once more, as " (12.3 mm)"; or nothing for any other step."""
        factor, unit = display_unit(worked.symbol, worked.step.unit)
        value = factor * worked.expr.value
        if unit != "mm" or abs(value) < 0.01 or not worked.has_formula:
            return Markup("")
        digits = f"{value:.{decimals(abs(value), unit)}f}"
        return Markup(f" ({digits_text(digits, self.words.mark)}{NBSP}mm)")

    def _twin_result(self, twin: ReportEntry) -> Markup:
        """Return the other direction's result, as "x: F_b = 3819.7 kN"."""
        worked = self.worked_steps[twin.id]
        words = [f"{twin.beside}:", symbol_html(worked.symbol), "=", self._number(worked.expr.value)]
        if worked.step.unit:
            words.append(escape(worked.step.unit))
        return Markup(NBSP.join(words))

    def _files_of_unprinted_operands(self, worked: WorkedStep) -> list[str]:
        """Return the attachments that hold those of a step's operands that no page shows."""
        files = []
        for leaf in operands(worked.expr):
            if not leaf.ref or not leaf.value or leaf.ref.startswith("input:"):
                continue
            source = self._sources.find(leaf)
            place = source.place
            if source.derived or (place and place.number):
                continue
            # The table of a time history has only a few of the modes, so the workbook is named instead.
            if place and place.file and not getattr(place.block, "samples", False):
                files.append(f"{place.file}.csv")
            else:
                files.append(WORKBOOK)
        return list(dict.fromkeys(files))

    def _condition_term(self, term: Expr | str) -> str:
        if isinstance(term, str):
            return escape(term)
        if term.op == "num":
            return self._number(term.value)
        symbols = FormulaSetter(html=True, mark=self.words.mark).line(term)
        return f"{symbols} ({self._number(term.value)})"

    @cached_property
    def _first_uses(self) -> dict[str, list[dict[str, Any]]]:
        """By a step's anchor, the inputs that its formula is the first to use, each with its key and its origin."""
        first_uses: dict[str, list[dict[str, Any]]] = {}
        seen = set()
        for anchor, leaf in self._printed_operands():
            # An input that runs over the storeys has a table of its own.
            if not leaf.ref.startswith("input:") or leaf.index or leaf.ref in seen:
                continue
            seen.add(leaf.ref)
            key = input_key(leaf.ref)
            if leaf.ref == "input:gravity" or key[-1] in ("mass", "storeys") or str(key[-1]).isdecimal():
                continue
            origin = Markup(self.words.html(say("default value")))
            if key in self.report_data.source.places:
                origin = self.reference(leaf.ref)
            first_uses.setdefault(anchor, []).append({"symbol": leaf.symbol, "key": key[-1], "origin": origin})
        return first_uses

    def _printed_operands(self) -> Iterator[tuple[str, Expr]]:
        """Yield the operands of all printed formulas in order, each after the anchor of its step."""
        for chapter in self.contents.sections:
            for entry in chapter.entries:
                if isinstance(entry.block, Step) and self.worked_steps[entry.id].has_formula:
                    for leaf in operands(self.worked_steps[entry.id].expr):
                        yield entry.anchor, leaf

    def _basis(self, worked: WorkedStep, chapter: ReportChapter) -> Markup:
        """Return what stands in the margin: the clause, else the source of a value, else the branch of mechanics."""
        if worked.step.clause:
            clause = self.words.html(worked.step.clause)
            if clause[0].isdigit() or clause.startswith("B."):  # a clause of the body, or of Annex B
                clause = f"EC8 {clause}"
            return Markup(clause)
        if not worked.has_formula:
            return self.reference(operand_ref(worked.expr))
        if chapter.name in _STATIC_CHAPTERS:
            return Markup(self.words.html(say("mechanics")))
        return Markup(self.words.html(say("dynamics")))

    def table(self, table: Table, room: float = PAGE_WIDTH) -> PrintedTable:
        """Return a table typeset for a width of `room` em."""
        return typeset_table(table, self.words, self.contents.short, room)

    def rows(self, chapter: ReportChapter, paired: bool) -> Iterator[PageRow]:
        """Return a chapter's entries down the page. If `paired`, two narrow tables may stand side by side."""
        if paired:
            return rows_of(chapter, partial(self.table, room=0.0))
        return rows_of(chapter, None)

    def matrix(self, array: Array) -> PrintedMatrix:
        """Return a matrix typeset for the page's width."""
        return typeset_matrix(array, self.words)

    @property
    def governing(self) -> str:
        """The direction that is worked, if the other stands beside it; else ""."""
        for entry in self.contents.entries:
            if entry.beside:
                return "y" if entry.beside == "x" else "x"
        return ""

    @property
    def headings(self) -> list[tuple[str, Markup, bool]]:
        """The lines of the table of contents: each one's anchor, its text, and whether it is a chapter's."""
        chapter_lines = []
        all_lines = []
        for chapter in self.contents.sections:
            title = Markup(f"{chapter.number}&ensp;{self.words.html(chapter.title)}")
            chapter_lines.append((chapter.name, title, True))
            all_lines.append(chapter_lines[-1])
            for entry in chapter.entries:
                if isinstance(entry.block, Heading) and entry.anchor:
                    all_lines.append((entry.anchor, Markup(self.words.html(entry.block.text)), False))
        if len(all_lines) > _MOST_LISTED_HEADINGS:
            return chapter_lines
        return all_lines

    @cached_property
    def listing(self) -> list[str]:
        """The lines of the project file that are printed."""
        return self.report_data.source.text.rstrip("\n").split("\n")[:_MOST_LISTED_LINES]

    def distinct(self, kind: type[Notice] | type[Assumption]) -> list[Message]:
        """Return the warnings or the assumptions, each wording once."""
        by_wording = {block.text.english(): block.text for block in self.contents.every(kind)}
        return list(by_wording.values())


def _name_of(place: ReportEntry | None) -> Message:
    """Return how the pages name a place: by its number, or else by the attached file that holds it."""
    if place and place.number and isinstance(place.block, Table):
        return say("Table {number}", number=place.number)
    if place and place.number:
        return say("step {number}", number=place.number)
    if place and place.file:
        return notation("{file}.csv", file=place.file)
    return notation("{file}", file=WORKBOOK)
