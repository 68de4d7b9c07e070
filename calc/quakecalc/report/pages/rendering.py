"""The report's HTML. Python turns blocks into typeset strings; the templates only arrange them."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from quakecalc.errors import Fault, InputError
from quakecalc.report.contents import FILES, Contents, Entry, Section, operand_ref
from quakecalc.report.dossier import Dossier
from quakecalc.report.language import Language
from quakecalc.report.pages.arranging import PageRow, rows_of
from quakecalc.report.pages.front import declarations, key_rows, worst_first
from quakecalc.report.pages.grids import PAGE_WIDTH, Grid, matrix_grid, table_grid
from quakecalc.report.pages.steps import Worked
from quakecalc.report.pages.symbols import used_symbols
from quakecalc.report.pages.units import decimals, display_unit
from quakecalc.report.spreadsheets import WORKBOOK, private_tables
from quakecalc.resources import TEMPLATES
from quakecalc.tabular.text import decode
from quakecalc.working.blocks import (
    LARGEST_MATRIX,
    Array,
    Assumption,
    Fact,
    Heading,
    Highlight,
    Notice,
    Sanity,
    SelfCheck,
    Step,
    Table,
    Verdict,
    input_key,
)
from quakecalc.working.expr import Expr, operands
from quakecalc.working.message import Message, say
from quakecalc.working.numbers import brief, rounded
from quakecalc.working.statuses import METHODS
from quakecalc.working.typeset import NBSP, Setter, digits_text, number_html, symbol_html

LISTED_LINES = 120  # of the project file
LISTED_HEADINGS = 48  # beyond these the contents name the chapters only
BESIDE = 74  # characters of a sentence and its formula together, up to which they share a line
STATIC = ("inputs", "stiffness", "gravity", "design_effects")  # the chapters whose steps are not dynamics
ONE_LINE = 78  # characters of plain formula that fit on a line


@dataclass(frozen=True)
class Page:
    """What the templates can ask for."""

    dossier: Dossier
    contents: Contents
    lines: Mapping[str, Worked]
    words: Language

    def link(self, ref: str) -> str:
        if ref.startswith("input:"):
            line = self.dossier.source.line(input_key(ref))
            return f"line-{line}" if line and line <= len(self.listing) else "project-file"
        place = self.contents.place(ref)
        return place.anchor if place else FILES if self.contents.whole(ref) in self.contents.steps else ""

    def reference(self, ref: str) -> Markup:
        """A link that says where it leads."""
        place = None if ref.startswith("input:") else self.contents.place(ref)
        if place and place.number:
            text = (
                say("Table {number}", number=place.number)
                if isinstance(place.block, Table)
                else say("step {number}", number=place.number)
            )
        elif place and isinstance(place.block, Table) and place.anchor != FILES:
            text = Message("{file}.csv", {"file": place.file})
        elif ref.startswith("input:"):
            line = self.dossier.source.line(input_key(ref))
            text = say("input, line {line}", line=line) if line else say("by default")
        else:
            return Markup("")
        return Markup(f'<a href="#{self.link(ref)}">{self.words.html(text)}</a>')

    def step(self, entry: Entry, section: Section) -> dict[str, Any]:
        assert isinstance(entry.block, Step)
        line, words = self.lines[entry.id], self.words
        found = {
            "text": Markup(words.html(entry.block.text, **line.indices)),
            "symbol": Markup(symbol_html(line.symbol)),
            "result": Markup(number_html(rounded(line.expr.value), words.mark)),
            "unit": line.step.unit,
            "basis": self._basis(line, section),
            "condition": Markup(" ".join(map(self._term, line.condition))),
            "inputs": self._first_uses.get(entry.anchor, ()),
            "converted": self._converted(line),
            "beside": self._beside(entry.twin) if entry.twin else "",
            "attached": self._attached(line),
        }
        if not line.has_formula:
            return found | {"source": self.link(operand_ref(line.expr)) if line.expr.ref else ""}

        def link(operand: Expr) -> str:
            return self.link(operand_ref(operand))

        length = sum(len(Setter(False, extra).line(line.expr).replace(" ", "")) for extra in (None, line.extra))
        return found | {
            "formula": Markup(Setter(True, None, words.mark).line(line.expr)),
            "substituted": Markup(Setter(True, line.extra, words.mark, link).line(line.expr)),
            "long": length > ONE_LINE,
            "inline": length + len(words.text(entry.block.text, **line.indices)) + 20 * bool(entry.twin) <= BESIDE,
        }

    def _converted(self, line: Worked) -> Markup:
        factor, unit = display_unit(line.symbol, line.step.unit)
        value = factor * line.expr.value
        if unit != "mm" or abs(value) < 0.01 or not line.has_formula:
            return Markup("")
        return Markup(f" ({digits_text(f'{value:.{decimals(abs(value), unit)}f}', self.words.mark)}{NBSP}mm)")

    def _beside(self, twin: Entry) -> Markup:
        line = self.lines[twin.id]
        value = f"{number_html(rounded(line.expr.value), self.words.mark)}{NBSP}{escape(line.step.unit)}"
        return Markup(f"{twin.beside}:{NBSP}{symbol_html(line.symbol)}{NBSP}={NBSP}{value.rstrip(NBSP)}")

    def _attached(self, line: Worked) -> list[str]:
        """The attachments that hold those of a step's operands that no page shows. A history's table has few modes."""
        leaves = (leaf for leaf in operands(line.expr) if leaf.ref and leaf.value)
        refs = (operand_ref(leaf) for leaf in leaves if not leaf.ref.startswith("input:"))
        places = (self.contents.place(ref) for ref in refs)
        files = (
            f"{place.file}.csv" if place and place.file and not getattr(place.block, "samples", False) else WORKBOOK
            for place in places
            if not (place and place.number)
        )
        return list(dict.fromkeys(files))

    def _term(self, term: Expr | str) -> str:
        if isinstance(term, str):
            return escape(term)
        value = number_html(rounded(term.value), self.words.mark)
        return value if term.op == "num" else f"{Setter(True, None, self.words.mark).line(term)} ({value})"

    @cached_property
    def _first_uses(self) -> dict[str, list[dict[str, Any]]]:
        """By anchor, the inputs that a formula is the first to use. Lists over storeys have tables of their own."""
        found: dict[str, list[dict[str, Any]]] = {}
        seen, places = set(), self.dossier.source.places
        for anchor, line in (
            (entry.anchor, self.lines[entry.id])
            for section in self.contents.sections
            for entry in section.entries
            if isinstance(entry.block, Step)
        ):
            for leaf in operands(line.expr) if line.has_formula else ():
                if not leaf.ref.startswith("input:") or leaf.index or leaf.ref in seen:
                    continue
                seen.add(leaf.ref)
                key = input_key(leaf.ref)
                if leaf.ref != "input:gravity" and key[-1] not in ("mass", "storeys") and not str(key[-1]).isdecimal():
                    origin = self.reference(leaf.ref) if key in places else self.words.html(say("by default"))
                    entry = {"symbol": leaf.symbol, "key": key[-1], "origin": Markup(origin)}
                    found.setdefault(anchor, []).append(entry)
        return found

    def _basis(self, line: Worked, section: Section) -> Markup:
        """The clause; where there is none, the source of a value or the branch of mechanics."""
        if line.step.clause:
            clause = self.words.html(line.step.clause)
            return Markup(f"EC8 {clause}" if clause[0].isdigit() else clause)
        if not line.has_formula:
            return self.reference(operand_ref(line.expr))
        return Markup(self.words.html(say("mechanics") if section.name in STATIC else say("dynamics")))

    def table(self, table: Table, room: float = PAGE_WIDTH) -> Grid:
        return table_grid(table, self.words, self.contents.short, room)

    def rows(self, section: Section, paired: bool) -> Iterator[PageRow]:
        return rows_of(section, partial(self.table, room=0.0) if paired else None)

    def matrix(self, array: Array) -> Any:
        return matrix_grid(array, self.words)

    @property
    def governing(self) -> str:
        """The direction that is worked, if another stands beside it."""
        other = next((entry.beside for entry in self.contents.entries if entry.beside), "")
        return {"x": "y", "y": "x"}.get(other, "")

    @property
    def headings(self) -> list[tuple[str, Markup, bool]]:
        """For the contents: anchor, text, and whether it is a chapter's."""
        found = []
        for section in self.contents.sections:
            found.append((section.name, Markup(f"{section.number}&ensp;{self.words.html(section.title)}"), True))
            for entry in section.entries:
                if isinstance(entry.block, Heading) and entry.anchor:
                    found.append((entry.anchor, Markup(self.words.html(entry.block.text)), False))
        return found if len(found) <= LISTED_HEADINGS else [line for line in found if line[2]]

    @cached_property
    def listing(self) -> list[str]:
        return self.dossier.source.text.rstrip("\n").split("\n")[:LISTED_LINES]

    def distinct(self, kind: type[Notice] | type[Assumption]) -> list[Message]:
        return list({block.text.english(): block.text for block in self.contents.every(kind)}.values())


def render(page: Page, manifest: Mapping[str, Any], changes: Any = None) -> str:
    """Figures and fonts are named, not included: `embedding` and `pdf` each supply them in their own way."""
    dossier, contents, words = page.dossier, page.contents, page.words
    own = {name: decode(file.data or b"", file.name) for name, file in dossier.options.templates.items()}
    stock = jinja2.FileSystemLoader(TEMPLATES)
    loader = jinja2.ChoiceLoader([jinja2.DictLoader(own), stock, jinja2.PrefixLoader({"stock": stock})])
    environment = ImmutableSandboxedEnvironment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "words": lambda item: Markup(words.html(item)),
        "symbol": lambda symbol: Markup(symbol_html(symbol)),
        "number": lambda value, figures=None: Markup(
            number_html(brief(value, figures) if figures else rounded(value), words.mark)
        ),
        "printed": lambda number: Markup(number_html(number, words.mark)),
        "decimals": lambda value, places: f"{value:.{places}f}".replace(".", words.mark),
        "kind": lambda block: type(block).__name__.lower(),
    }
    placed: set[str] = set()

    def once(name: str) -> bool:
        """True the first time. What a project's own template leaves out, a later stock one then prints."""
        first = name not in placed
        placed.add(name)
        return first

    css, logo = dossier.options.css, dossier.title.logo
    environment.globals |= {
        "say": lambda text, **values: Markup(words.html(Message(text, values))),
        "page": page,
        "project": dossier.title,
        "options": dossier.options,
        "manifest": manifest,
        "changes": changes,
        "sections": contents.sections,
        "once": once,
        "private_tables": sorted(private_tables(dossier, contents)),
        "verdicts": worst_first(contents.every(Verdict)),
        "facts": contents.every(Fact),
        "key_rows": key_rows(contents, Highlight),
        "sanity_rows": key_rows(contents, Sanity),
        "declarations": list(declarations(dossier)),
        "highlights": contents.every(Highlight),
        "self_checks": contents.every(SelfCheck),
        "warnings": page.distinct(Notice),
        "assumptions": page.distinct(Assumption),
        "symbols": used_symbols(contents),
        "largest_matrix": LARGEST_MATRIX,
        "methods": METHODS,
        "logo": _data_uri(logo.data) if logo and logo.data else "",
        "own_css": Markup(decode(css.data or b"", css.name).replace("<", "\\3c ")) if css else "",
    }
    try:
        return environment.get_template("report.html.j2").render()
    except Exception as error:
        if not own:
            raise
        raise InputError(_template_fault(error, dossier)) from None


def _template_fault(error: Exception, dossier: Dossier) -> Fault:
    cause, mend = f"a template of the project's own fails: {error}", "Compare it with the template that it replaces."
    file = dossier.options.templates.get(getattr(error, "name", None) or "")
    if isinstance(error, jinja2.TemplateSyntaxError) and file:
        return Fault(cause, mend, file=file.name, line=error.lineno)
    return Fault(cause, mend, ("report", "templates"))


def _data_uri(image: bytes) -> str:
    kind = "png" if image.startswith(b"\x89PNG") else "jpeg" if image.startswith(b"\xff\xd8") else "svg+xml"
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
