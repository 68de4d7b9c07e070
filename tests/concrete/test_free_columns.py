"""A column that passes a floor where nothing meets it. The lengths are worked by hand."""

import math

import pytest
from pytest import approx

from support.seismic import analysed


def hall(is_rigid):
    """Two bays and two storeys of 3 m. The lower floor has a beam in the first bay only."""
    lines = {"a": 0, "b": 5, "c": 10}
    nodes = {f"{line}{level}": [x, 3 * level] for line, x in lines.items() for level in range(3)}
    members = {}
    for line in lines:
        for level in (1, 2):
            members[f"C{line}{level}"] = {"nodes": [f"{line}{level - 1}", f"{line}{level}"], "section": "column"}
    for start, end in (("a1", "b1"), ("a2", "b2"), ("b2", "c2")):
        members[f"B{start}"] = {"nodes": [start, end], "section": "beam"}
    supports = {f"{line}0": "fixed" for line in lines}
    return {
        "materials": {"c": {"class": "C30/37"}},
        "sections": {"column": {"material": "c", "b": 0.4, "h": 0.4}, "beam": {"material": "c", "b": 0.3, "h": 0.5}},
        "storeys": [{"height": 3, "rigid": is_rigid}, {"height": 3}],
        "structure": {"type": "frame2d", "nodes": nodes, "members": members, "supports": supports},
        "loads": [{"members": "B*", "permanent": 25}],
        "seismic": {"agR": "0.1 g", "ground": "B", "spectrum_type": 1, "q": 1.5},
        "reinforcement": {"steel": "B500C", "cover": 0.03},
    }


@pytest.mark.parametrize(("is_rigid", "length"), [(True, 3.0), (False, 5.75)])
def test_only_a_rigid_floor_holds_a_column_against_buckling_where_no_beam_meets_it(tmp_path, is_rigid, length):
    members = analysed(tmp_path, hall(is_rigid))["resistance"]["members"]
    assert members["Cc1"]["h"]["slenderness"] == approx(math.sqrt(12) * length / 0.4)
    assert members["Ca1"]["h"]["slenderness"] == approx(math.sqrt(12) * 2.75 / 0.4)
