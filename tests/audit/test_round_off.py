"""Another system's round-off is no mismatch, however small the value that carries it. A forged value still is one."""

import copy
import io
import json
import re
import zipfile

import numpy as np
import pytest

from quakecalc.audit.attachments import compare_stored
from quakecalc.audit.issued import Issued
from quakecalc.audit.sheets import compare_sheets
from quakecalc.audit.values import ACROSS_VERSIONS, SAME_VERSION, differences, margins_for
from quakecalc.report.composition import compose
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.graph.results import run_jobs
from support import ROOT
from support.reports import report_data_of

# The first two rows are from a flexible slab under accidental torques. Two versions of NumPy gave 0 and 3e-9 kNm.
TORSION = {
    "overturning_y": [3.0053444177724487e-09, 0.0],
    "torque": [550.6079625466226, 454.95983910903664],
    "shear_x": [0.0, 0.0],
    "ux": [5e-5, 1e-4],
    "members": {"B": {"N": [0.0, 0.0], "My": [0.02, 0.01]}},
    "diaphragms": {"T": {"ux": 5e-5}},
}
RESULTS = {"torsion": TORSION, "modal": [TORSION, {"shear_x": [0.0]}], "small": {"shear_x": [0.5], "torque": [0.0]}}


def with_value(path, value):
    results = json.loads(json.dumps(RESULTS))
    node = results
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return results


@pytest.mark.parametrize("tolerance", [SAME_VERSION, ACROSS_VERSIONS])
@pytest.mark.parametrize(
    ("path", "value", "is_mismatch"),
    [
        (("torsion", "overturning_y", 0), 0.0, False),
        (("torsion", "members", "B", "N", 1), 2e-6, False),
        (("modal", 1, "shear_x", 0), 2e-6, False),
        (("torsion", "overturning_y", 0), 0.001, True),
        (("torsion", "members", "B", "My", 1), 0.011, True),
        (("torsion", "ux", 0), 5.1e-5, True),
        (("torsion", "diaphragms", "T", "ux"), 5.1e-5, True),
        (("small", "torque", 0), 2e-6, True),
    ],
)
def test_a_force_carries_the_round_off_of_the_largest_in_its_response(tolerance, path, value, is_mismatch):
    found = list(differences(with_value(path, value), RESULTS, margins_for(RESULTS, tolerance)))
    assert bool(found) == is_mismatch


def test_a_huge_forged_force_does_not_widen_the_margin():
    forged = with_value(("torsion", "torque", 0), 1e15)
    forged["torsion"]["shear_x"][0] = 1.0
    paths = {found.path for found in differences(forged, RESULTS, margins_for(RESULTS, ACROSS_VERSIONS))}
    assert paths == {"torsion.torque[1]", "torsion.shear_x[1]"}


def cantilever():
    report_data = report_data_of((ROOT / "config" / "cantilever.yaml").read_text("utf-8"))
    outputs = run_jobs(report_data.graph.jobs)
    return compose(report_data, outputs, None).with_spreadsheets(spreadsheets(report_data, outputs)).attachments


@pytest.fixture(scope="module")
def files():
    return cantilever()


def findings(files, **changed):
    found = compare_sheets(Issued("", files | changed), Issued("", files), True, True)
    return {finding.kind: finding.text for finding in found}


def with_workbook(files, pattern, replacement):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(files["check.xlsx"])) as book, zipfile.ZipFile(out, "w") as edited:
        parts = {name: book.read(name).decode() for name in book.namelist()}
        assert any(re.search(pattern, xml) for xml in parts.values())
        for name, xml in parts.items():
            edited.writestr(name, re.sub(pattern, replacement, xml))
    return {"check.xlsx": out.getvalue()}


def test_a_cantilever_whose_modes_differ_in_the_last_bit_is_compared_in_full(files, monkeypatch):
    """Windows has another mathematical library than Linux, so its last bits may differ in this way."""
    square_root = np.sqrt
    monkeypatch.setattr(np, "sqrt", lambda *given, **more: square_root(*given, **more) * (1 + 2**-52))
    other = cantilever()
    monkeypatch.undo()
    assert other["check.xlsx"] != files["check.xlsx"] and other["results.json"] != files["results.json"]
    sent = Issued("", other)
    rebuilt = Issued("", files)
    found = [*compare_stored(sent, rebuilt, True, True), *compare_sheets(sent, rebuilt, True, True)]
    assert {finding.kind for finding in found} == {"agrees"}, found


def test_rows_as_another_xlsxwriter_rounds_them_agree(files):
    changed = with_workbook(files, r' ht="17(\.25)?"', ' ht="17.5"')
    assert set(findings(files, **changed)) == {"agrees"}


@pytest.mark.parametrize(
    ("pattern", "replacement", "named"),
    [
        (r' ht="17(\.25)?"', ' ht="0"', "height"),
        ('<row r="5"', '<row r="5" hidden="1"', "layout"),
        ('formatCode="0.0000"', 'formatCode="0.0"', "format"),
        ('formatCode="0.0000"', 'formatCode="&quot;0.5&quot;"', "format"),
        ('<color theme="1"/>', '<color theme="0"/>', "styles.xml"),
        (r'<c r="D5" s="\d+"', '<c r="D5" s="1"', "format"),
        (r'<c r="D5"', '<c r="Z5"', "cells"),
    ],
)
def test_a_workbook_that_hides_or_misprints_a_value_is_a_mismatch(files, pattern, replacement, named):
    assert named in findings(files, **with_workbook(files, pattern, replacement))["mismatch"]


def test_a_workbook_with_other_cells_is_not_compared_where_round_off_differs(files):
    changed = with_workbook(files, r'<c r="D5"', '<c r="Z5"') | {"results.json": files["results.json"] + b" "}
    found = findings(files, **changed)
    assert "check.xlsx" in found["not compared"] and "mismatch" not in found


def test_a_table_gives_its_forces_the_round_off_of_the_largest(files):
    def after(moment, displacement):
        table = "Storey,u [m],M [kNm],M_t [kNm]\n1,{},{},550.6\n"
        rebuilt = files | {"storeys.csv": table.format(5e-5, 3e-9).encode()}
        return set(findings(rebuilt, **{"storeys.csv": table.format(displacement, moment).encode()}))

    assert after(2e-6, 5e-5) == {"agrees"}
    assert after(0.001, 5e-5) == after(3e-9, 5.1e-5) == {"mismatch"}


def test_a_long_sum_may_write_out_other_terms_but_not_have_another_value(files):
    def report(symbol, value):
        steps = copy.deepcopy(Issued("", files).steps)
        uses = [{"id": "mass", "symbol": symbol, "value": 1.0}]
        formula = f"{symbol} + … + Σ_rest"
        steps["steps"]["sum"] = {"kind": "step", "text": "", "formula": formula, "value": value, "uses": uses}
        return Issued("", files | {"steps.json": json.dumps(steps).encode()})

    def kinds(sent):
        return {finding.kind for finding in compare_stored(sent, report("M_30", 29.23), True, True)}

    assert kinds(report("M_34", 29.23)) == {"agrees"}
    assert "mismatch" in kinds(report("M_34", 29.24))
