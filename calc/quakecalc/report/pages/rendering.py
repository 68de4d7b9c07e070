"""Runs the templates, in Jinja's sandbox, to make the report's HTML."""

import base64
from collections.abc import Callable, Mapping
from functools import cache
from types import CodeType
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from quakecalc.errors import Fault, InputError
from quakecalc.report.language import ReportLanguage
from quakecalc.report.pages.front import declarations, key_rows, worst_first
from quakecalc.report.pages.import_lead import import_lead
from quakecalc.report.pages.members import member_finding
from quakecalc.report.pages.page import ReportPage
from quakecalc.report.pages.symbols import used_symbols
from quakecalc.report.report_data import ReportData
from quakecalc.report.spreadsheets import private_tables
from quakecalc.resources import TEMPLATES
from quakecalc.tabular.text import decode
from quakecalc.working.blocks import (
    LARGEST_MATRIX,
    Assumption,
    Fact,
    Highlight,
    Notice,
    PlausibilityCheck,
    SelfCheck,
    Verdict,
)
from quakecalc.working.message import Message
from quakecalc.working.numbers import brief, rounded
from quakecalc.working.typeset import number_html, symbol_html


def render(page: ReportPage, manifest: Mapping[str, Any], changes: Any = None) -> str:
    """Return the HTML. It only names its figures and fonts: `embedding.py` and the PDF each supply them.

    Args:
        page: the report's contents and language.
        manifest: as it is to be printed.
        changes: since the previous revision, if there is one.
    """
    report_data = page.report_data
    environment = _environment(report_data)
    environment.filters |= _filters(page.words)
    environment.globals |= _variables(page)
    environment.globals |= {"manifest": manifest, "changes": changes}
    try:
        return environment.get_template("report.html.j2").render()
    except Exception as error:
        if not report_data.options.templates:
            raise
        raise InputError(_template_fault(error, report_data)) from None


def _environment(report_data: ReportData) -> ImmutableSandboxedEnvironment:
    """Return an environment in which the project's own templates replace the stock ones, which are also `stock/...`."""
    own = {name: decode(file.data or b"", file.name) for name, file in report_data.options.templates.items()}
    stock = jinja2.FileSystemLoader(TEMPLATES)
    loader = jinja2.ChoiceLoader([jinja2.DictLoader(own), stock, jinja2.PrefixLoader({"stock": stock})])
    return ImmutableSandboxedEnvironment(
        bytecode_cache=None if own else _compiled_templates(report_data.language),
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


class _CompiledTemplates(jinja2.BytecodeCache):
    """The compiled stock templates, in memory. Compiling them takes longer than running them for a small report."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType | None] = {}  # by the hashes of a template's name and of its text

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


@cache
def _compiled_templates(language: str) -> _CompiledTemplates:
    """Return the store for one language. Jinja formats a constant as it compiles, so languages cannot share one."""
    return _CompiledTemplates()


def _filters(words: ReportLanguage) -> dict[str, Callable[..., str]]:
    def number(value: float, figures: int | None = None) -> Markup:
        printed = brief(value, figures) if figures else rounded(value)
        return Markup(number_html(printed, words.mark))

    return {
        "words": lambda item: Markup(words.html(item)),
        "symbol": lambda symbol: Markup(symbol_html(symbol)),
        "number": number,
        "printed": lambda printed: Markup(number_html(printed, words.mark)),
        "decimals": lambda value, places: f"{value:.{places}f}".replace(".", words.mark),
        "kind": lambda block: type(block).__name__.lower(),  # the name of its macro in blocks.html.j2
    }


def _variables(page: ReportPage) -> dict[str, Any]:
    report_data = page.report_data
    contents = page.contents
    already_printed: set[str] = set()

    def once(name: str) -> bool:
        """Return True the first time. So a later stock template prints what a project's own template left out."""
        is_first = name not in already_printed
        already_printed.add(name)
        return is_first

    return {
        "say": lambda text, **values: Markup(page.words.html(Message(text, values))),
        "page": page,
        "project": report_data.title,
        "options": report_data.options,
        "sections": contents.sections,
        "once": once,
        "private_tables": sorted(private_tables(report_data, contents)),
        "verdicts": worst_first(contents.every(Verdict)),
        # Only a project's copy of an earlier release's template asks for this.
        "methods": tuple(verdict.id for verdict in contents.every(Verdict) if verdict.about_method),
        "lead": import_lead(report_data, contents),
        "members": member_finding(contents.every(Verdict)),
        "facts": contents.every(Fact),
        "key_rows": key_rows(contents, Highlight),
        "sanity_rows": key_rows(contents, PlausibilityCheck),
        "declarations": list(declarations(report_data)),
        "highlights": contents.every(Highlight),
        "self_checks": contents.every(SelfCheck),
        "warnings": page.distinct(Notice),
        "assumptions": page.distinct(Assumption),
        "symbols": used_symbols(contents),
        "largest_matrix": LARGEST_MATRIX,
        "logo": _logo_address(report_data),
        "own_css": _own_css(report_data),
    }


def _own_css(report_data: ReportData) -> Markup:
    file = report_data.options.css
    if not file:
        return Markup("")
    css = decode(file.data or b"", file.name)
    return Markup(css.replace("<", "\\3c "))  # so that it cannot end the <style> element


def _logo_address(report_data: ReportData) -> str:
    """Return the logo as a `data:` address, or "" if there is none."""
    logo = report_data.title.logo
    if not logo or not logo.data:
        return ""
    if logo.data.startswith(b"\x89PNG"):
        kind = "png"
    elif logo.data.startswith(b"\xff\xd8"):
        kind = "jpeg"
    else:
        kind = "svg+xml"
    return f"data:image/{kind};base64,{base64.b64encode(logo.data).decode()}"


def _template_fault(error: Exception, report_data: ReportData) -> Fault:
    cause = f"a template of the project's own fails: {error}"
    hint = "Compare it with the template that it replaces."
    file = report_data.options.templates.get(getattr(error, "name", None) or "")
    if isinstance(error, jinja2.TemplateSyntaxError) and file:
        return Fault(cause, hint, file=file.name, line=error.lineno)
    return Fault(cause, hint, ("report", "templates"))
