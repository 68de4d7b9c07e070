"""The forces on non-structural elements, by hand from eqs 4.24 and 4.25."""

from types import SimpleNamespace

import pytest
from pytest import approx

from quakecalc.stages.checks.non_structural import write_element_forces
from quakecalc.working.blocks import Verdict
from quakecalc.working.sheet import Sheet
from support.seismic import G, analysed, table

TANK = {"name": "tank", "weight": 10, "z": 3, "period": 0.4, "q": 2}


def test_an_element_that_resonates_in_x_is_not_designed_for_y(tmp_path):
    """With z = H and Ta = T1, Sa is 5.5 α S. The columns give T1 = 2π √(100 / (4 × 6168.5)) = 0.4 s in x."""
    results = analysed(tmp_path, table(kx=6168.5, ky=2000, checks={"elements": [TANK]}))
    (tank,) = results["checks"]["elements"]
    assert tank["force"] == approx(5.5 * 2 / G * 1.2 * 10 / 2, rel=1e-4)


@pytest.mark.parametrize(("elements", "statuses"), [([TANK], ["not checked"]), ([], [])], ids=["a tank", "none"])
def test_without_a_soil_factor_any_elements_are_left_unchecked(elements, statuses):
    """Eq. 4.25 needs S, which the standard does not give for the ground types S1 and S2."""
    sheet = Sheet("checks")
    assert write_element_forces(sheet, None, elements, SimpleNamespace(shape=None), {}) == []
    assert [block.status for block in sheet.blocks if isinstance(block, Verdict)] == statuses
