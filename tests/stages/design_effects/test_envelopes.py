"""Envelopes and the forces that act together, against calculations from the published modal results."""

import io

import numpy as np
import openpyxl
import pytest

from quakecalc.project.loading import load
from quakecalc.report.gathering import gather
from quakecalc.report.report_data import project_report_data
from quakecalc.report.spreadsheets import spreadsheets
from quakecalc.stages.graph.results import run_jobs
from quakecalc.working.blocks import Step, Table
from quakecalc.working.expr import operands
from support.loaded import SECTIONS, eccentric, loaded
from support.seismic import analysed, blocks_of, jobs_of, site, status, written

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")


def design_value(results, read, rule, directions):
    """Of any linear quantity that `read` takes from a response; Der Kiureghian's ρ at 5 %."""
    rsa, parts = results["rsa"], []
    omega = np.array(results["modes"]["omega"][: rsa["modes"]["used"]])
    r = omega[:, None] / omega
    rho = 0.02 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 0.01 * r * (1 + r) ** 2) if rule == "cqc" else np.eye(len(r))
    for d in "xy":
        modal, rest = np.array(list(map(read, rsa[d]["modal"]))), read(rsa[d]["missing_mass"])
        both = np.abs(modal).sum() + abs(rest) if rule == "abs" else np.sqrt(modal @ rho @ modal + rest**2)
        parts.append(both + abs(read(rsa[d]["torsion"])))
    return np.hypot(*parts) if directions == "srss" else max(parts) + 0.3 * min(parts)


@pytest.mark.parametrize("directions", ["srss", "100-30"])
@pytest.mark.parametrize("rule", ["cqc", "srss", "abs"])
def test_a_companion_is_the_slope_of_the_design_value(tmp_path, rule, directions):
    """The design value of E + t F grows, for small t, by t times the F that acts with the extreme of E."""
    rsa = {"combination": rule, "directions": directions, "modes": 4, "missing_mass": True}
    results, step = analysed(tmp_path, eccentric(rsa=rsa)), 1e-7
    found = results["design_effects"]["concurrent"]
    for lead, other in ((4, 0), (0, 5), (5, 4), (2, 3)):

        def value(t, lead=FORCES[lead], other=FORCES[other]):
            def read(response):
                forces = response["members"]["C-C2-1"]
                return forces[lead][0] + t * forces[other][0]

            return design_value(results, read, rule, directions)

        together = found["members"]["C-C2-1"][0][lead]
        assert together[lead] == pytest.approx(value(0), rel=1e-9)
        assert together[other] == pytest.approx((value(step) - value(-step)) / (2 * step), rel=1e-5, abs=1e-6)
    for part in found.values():  # no companion exceeds its own design value
        together = np.array(list(part.values()))
        assert (np.abs(together) <= np.diagonal(together, axis1=-2, axis2=-1)[..., None, :] + 1e-6).all()


def test_with_one_mode_all_forces_peak_together(tmp_path):
    results = analysed(tmp_path, loaded(1, rsa={"plane_torsion": {"distance": 5, "span": 20}}))
    forces = results["rsa"]["x"]["modal"][0]["members"]["C-A-1"]
    modal = np.array([forces[name][0] for name in ("N", "Vz", "My")])
    found = results["design_effects"]["concurrent"]["members"]["C-A-1"][0]
    assert found == pytest.approx(1.3 * np.outer(np.sign(modal), modal))


def test_a_span_hangs_its_free_moment_from_its_ends(tmp_path):
    results = analysed(tmp_path, loaded(1))
    span, ends = results["design_effects"]["spans"]["B-A-B-1"], results["static"]["combined"]["members"]["B-A-B-1"]
    x, sway = np.linspace(0, 6, 11), results["rsa"]["design"]["members"]["B-A-B-1"]["My"][0]
    gravity = ends["My"][0] + 33 * x * (6 - x) / 2
    assert span["x"] == pytest.approx(x)
    assert span["max"]["My"] == pytest.approx(gravity + sway * np.abs(1 - x / 3))
    assert span["min"]["My"] == pytest.approx(gravity - sway * np.abs(1 - x / 3))
    assert span["combined"]["Vz"] == pytest.approx(33 * (3 - x), abs=1e-9)


def slender(side, **blocks):
    return loaded(2, sections=SECTIONS | {"column": SECTIONS["column"] | {"b": side, "h": side}}, **blocks)


def test_only_the_earthquakes_part_is_amplified(tmp_path):
    results = analysed(tmp_path, slender(0.24))
    theta = max(results["checks"]["x"]["theta"])
    assert 0.1 < theta < 0.2
    gravity, seismic, most, least = (
        np.array(response["members"]["C-A-1"]["My"])
        for response in (results["static"]["combined"], results["rsa"]["design"], *results["envelope"].values())
    )
    assert most == pytest.approx(gravity + seismic / (1 - theta))
    assert least == pytest.approx(gravity - seismic / (1 - theta))


def test_nothing_passes_beyond_the_theta_that_is_covered(tmp_path):
    results = analysed(tmp_path, slender(0.2))
    assert max(results["checks"]["x"]["theta"]) > 0.2
    assert {status(results, id) for id in ("axial.columns", "dimensions", "uplift.columns")} == {"not checked"}


def test_without_the_code_there_is_an_envelope_and_no_verdict(tmp_path):
    project = loaded(rsa={"spectrum": {"table": [[0, 0.2], [4, 0.2]], "unit": "g"}})
    results = analysed(
        tmp_path, {key: v for key, v in project.items() if key not in ("seismic", "design_effects", "regularity")}
    )
    seismic = results["rsa"]["design"]["reactions"]["A-0"]["Fz"]
    assert results["envelope"]["min"]["reactions"]["A-0"]["Fz"] == pytest.approx(2 * 33 * 3 - seismic)
    assert not results["verdicts"]


def test_the_worked_beam_takes_its_share_of_the_slab(tmp_path):
    """A trapezoid of 5 kN/m² × 2 m with ramps of 2 m, on 6 m: M0 = w (3 L² − 4 a²) / 24."""
    slab = {"outline": [[0, 0], [6, 0], [6, 4], [0, 4]], "loads": {"permanent": 5}}
    project = loaded(1, (0, 6), (0, 4), {"slabs": [slab]}, loads=[{"members": "B-A?-B?-*", "permanent": 30}])
    steps = {block.id: block.expr.value for block in blocks_of(tmp_path, project) if isinstance(block, Step)}
    assert steps["beam.free"] == pytest.approx(30 * 36 / 8 + 10 * (108 - 16) / 24)
    assert steps["beam.statics"] == pytest.approx(30 * 6 + 10 * 4)
    assert steps["column.gravity"] == pytest.approx(30 * 3 + 5 * 6)


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        ({"seismic": site(q=2)}, {"stiffness", "eigen", "gravity", "site", "regularity"}),
        ({"loads": [{"members": "B-*", "permanent": 31}]}, {"site"}),
    ],
)
def test_what_a_change_leaves_cached(tmp_path, change, kept):
    before = {job.key for job in jobs_of(tmp_path, loaded())}
    assert {job.stage for job in jobs_of(tmp_path, loaded(**change)) if job.key in before} == kept


def test_a_resistance_reruns_only_the_design_effects(tmp_path):
    before = {job.key for job in jobs_of(tmp_path, loaded())}
    after = jobs_of(tmp_path, loaded(design_effects={"ductility": "DCM", "overstrength": 1.2}))
    assert [job.stage for job in after if job.key not in before] == ["design_effects"]


@pytest.mark.slow
@pytest.mark.parametrize("p_delta", [False, True])
def test_every_step_can_be_traced_and_is_in_the_workbook(tmp_path, p_delta):
    project = eccentric(design_effects={"ductility": "DCH", "overstrength": 1.2})
    project["structure"]["p_delta"] = p_delta
    report_data = project_report_data(load(written(tmp_path, project)))
    outputs = run_jobs(report_data.graph.jobs)
    contents = gather(report_data.graph, outputs)
    blocks = [
        b
        for job in report_data.graph.jobs
        if job.stage in ("gravity", "design_effects")
        for b in outputs[job.key].blocks
    ]
    steps, tables = ([block for block in blocks if isinstance(block, kind)] for kind in (Step, Table))
    refs = {leaf.ref for step in steps for leaf in operands(step.expr)} | {
        ref for table in tables for ref in table.uses
    }
    known = {*contents.steps, *contents.places, "national"}
    assert not [ref for ref in refs if ref not in known and not ref.startswith("input:")]
    book = openpyxl.load_workbook(io.BytesIO(spreadsheets(report_data, outputs)["check.xlsx"]), True, data_only=True)
    numbers = np.array([v for sheet in book for row in sheet.values for v in row if isinstance(v, int | float)])
    assert not [
        step.id for step in steps if not step.expr.axes and not np.isclose(numbers, step.expr.value, 1e-12).any()
    ]
