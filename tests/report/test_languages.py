import re

import pytest

from quakecalc.report.language import available
from support import ROOT
from support.catalogues import read, sentences
from support.pages import made, of_class, text_of

TRANSLATED = pytest.mark.parametrize("code", available()[1:])


@TRANSLATED
def test_a_catalogue_has_every_sentence_and_no_other(code):
    """To mend: run `python -m support.catalogues` with the language's code, and fill in the empty entries."""
    assert {entry.id for entry in read(code) if entry.id and entry.string} == set(sentences())


@TRANSLATED
def test_a_translation_keeps_the_places_symbols_and_numbers(code):
    def kept(text):
        digits = re.findall(r"\d+", re.sub(r"\$[^$]*\$|\{\w+\}", "", text))
        return set(re.findall(r"\{\w+\}", text)), sorted(re.findall(r"\$[^$]*\$", text)), sorted(digits)

    assert not [entry.id for entry in read(code) if entry.id and kept(entry.id) != kept(entry.string)]


@pytest.mark.parametrize(
    ("code", "terms", "foreign", "storey"),
    [
        ("hr", ("potres", "kat", "vlastiti oblici", "prigušenje"), ("zemljotres", "sprat", "svojstven"), "Kat"),
        ("sr", ("dejstvo", "sprat", "svojstveni oblici", "prigušenje"), ("potres", "vlastit"), "Sprat"),
    ],
)
def test_a_report_in_its_own_language(code, terms, foreign, storey):
    report = made(ROOT / "config" / "cantilever.yaml", code)
    text = " ".join(text_of(part) for name in ("cover", "summary", "chapter") for part in of_class(report.tree, name))
    assert [term for term in terms if term not in text.lower()] == []
    assert [term for term in foreign if term in text.lower()] == []
    assert "910,55" in text and "0,8465" in text and "910.55" not in text
    assert not re.findall(r"\b(?:the|and|of|storey|mode|with)\b", text)
    figures = "".join(report.figures.values())
    assert f">{storey}<" in figures and "0,8465" in figures and "Storey" not in figures


def test_the_language_changes_no_result():
    path = ROOT / "config" / "cantilever.yaml"
    assert made(path, "sr").composed.attachments["results.json"] == made(path).composed.attachments["results.json"]
