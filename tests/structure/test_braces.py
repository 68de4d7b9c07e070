"""Bracing on the grid, against the truss formula k = Σ E A cos² α / L."""

import numpy as np
import pytest

from quakecalc import InputError
from support.building import E, analyse, grid, project, static

PINNED = {"releases": {"start": ["My"], "end": ["My"]}}
STIFF = {"stiff": {"material": "concrete", "A": 1e4, "Iy": 1.0}}


def braced(pattern, start="A", end="B", **options):
    structure = grid([0, 8], columns="stiff", beams="stiff", override={"*": PINNED}, **options)
    return project(
        structure | {"braces": [{"from": start, "to": end, "section": "bar", "pattern": pattern}]}, [(3, 20)], STIFF
    )


@pytest.mark.parametrize(
    ("pattern", "count", "run"), [("diagonal", 1, 8), ("X", 2, 8), ("V", 2, 4), ("inverted_V", 2, 4)]
)
def test_stiffness(pattern, count, run):
    expected = count * E * 0.01 * run**2 / np.hypot(run, 3) ** 3
    assert analyse(braced(pattern))["stiffness"]["condensed"] == [[pytest.approx(expected, rel=1e-5)]]


def test_a_diagonal_rises_towards_to():
    pulled, pushed = (static(analyse(braced("diagonal", *ends)))["members/D-A-B-1/N"][0] for ends in ("AB", "BA"))
    assert pushed == pytest.approx(20 * np.hypot(8, 3) / 8) and pulled == pytest.approx(-pushed)


def test_the_beam_stays_one_member_and_rests_on_an_inverted_v():
    data = braced("inverted_V") | {"loads": [{"members": "B-*", "permanent": 10}]}
    data["sections"] |= {
        "bar": {"material": "concrete", "A": 1e4},
        "stiff": {"material": "concrete", "A": 1e4, "Iy": 1e-3},
    }
    beam = analyse(data)["static"]["permanent"]["members"]["B-A-B-1"]
    assert beam["Vz"] == pytest.approx([3 * 10 * 4 / 8] * 2, rel=1e-5)  # two equal spans


def test_a_v_needs_its_beam():
    with pytest.raises(InputError, match="beam B-A-B-1"):
        analyse(braced("inverted_V", remove=["B-*"]))
