"""Hinges whose strengths come from the bars, against the parabola-rectangle block of EN 1992-1-1 in closed form."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from quakecalc import InputError
from support.hinged import hinged_frame
from support.seismic import analysed, site, status, warned

FC = 38e3  # kPa, fck + 8 MPa
FY = 575e3  # 1.15 fyk
HOOPS = {"diameter": "8 mm", "spacing": "100 mm"}


def mean_strength(b, h, compressed, stretched, N=0.0):
    """Return the moment in kNm of a rectangle with so many bars of 16 mm on each face, 46 mm from it."""
    depths = np.array([0.046, h - 0.046])
    areas = np.array([compressed, stretched]) * math.pi * 0.008**2

    def forces(x):
        return np.append(17 / 21 * FC * b * x, areas * np.clip(200e6 * 0.0035 * (x - depths) / x, -FY, FY))

    x = brentq(lambda x: forces(x).sum() - N, 1e-4, h)
    return forces(x) @ (h / 2 - np.append(99 / 238 * x, depths))


def portal(hinges=(), beam=None, **blocks):
    """Each column carries 400 kN on its head and 25 kN from the beam."""
    members = [
        {"members": "B-*", "top": "3x16", "bottom": "2x16", "hoops": HOOPS} | (beam or {}),
        {"members": "C-*", "bars": {"diameter": "16 mm", "b": 4, "h": 2}, "hoops": HOOPS},
    ]
    project = hinged_frame(list(hinges), storeys=1, pushover={"report_at": [0.1]}, **blocks)
    project["loads"].append({"nodes": "?-1", "permanent": 400})
    return project | {"reinforcement": {"steel": "B500C", "cover": "30 mm", "members": members}}


def test_a_portal_collapses_at_the_mean_strengths_of_its_bars(tmp_path):
    results = analysed(tmp_path, portal(seismic=site(agR=6)))
    column = mean_strength(0.4, 0.4, 4, 4, N=425)
    sagging = mean_strength(0.3, 0.5, 3, 2)
    hogging = mean_strength(0.3, 0.5, 2, 3)
    push = results["pushover"]["x+ uniform"]
    assert push["max_shear"] == approx((2 * column + sagging + hogging) / 3, rel=1e-4)
    assert push["at_target"]["members"]["B-A-B-1"]["My"] == approx([sagging, hogging], rel=1e-4)


def test_a_typed_strength_overrules_the_bars(tmp_path):
    push = analysed(tmp_path, portal([{"members": "C-*", "My": 250}]))["pushover"]["x+ uniform"]
    assert push["max_shear"] == approx(
        (500 + mean_strength(0.3, 0.5, 3, 2) + mean_strength(0.3, 0.5, 2, 3)) / 3, rel=1e-4
    )


def test_a_shear_at_the_target_is_held_against_the_hoops(tmp_path):
    weak_hoops = {"hoops": {"diameter": "6 mm", "spacing": "450 mm"}}
    results = analysed(tmp_path, portal(beam=weak_hoops, seismic=site(agR=6)))
    shear = max(np.abs(results["pushover"]["x+ uniform"]["at_target"]["members"]["B-A-B-1"]["Vz"]))
    resistance = results["resistance"]["members"]["B-A-B-1"]["VRd_s"][2]
    assert results["verdicts"]["pushover.shear"]["utilisation"] == approx(shear / resistance)
    assert status(results, "pushover.shear") == "fail"


def test_curtailed_bottom_bars_are_noticed_within_the_span(tmp_path):
    project = portal(beam={"bottom": ["4x16", "2x8", "4x16"]}, seismic=site(agR=6))
    assert warned(analysed(tmp_path, project), "within the span")


def test_a_column_that_cannot_carry_its_load_is_refused(tmp_path):
    project = portal()
    project["loads"][-1]["permanent"] = 9000
    with pytest.raises(InputError, match="C-A-1 cannot carry its axial force"):
        analysed(tmp_path, project)
