"""The drift in the middle of a long wall, against the same wall typed in halves, whose ends the analysis follows."""

import pytest
from pytest import approx

from support.loaded import MATERIALS, wall
from support.seismic import analysed, site


def hall(pieces, **blocks):
    """Two thin decks of 6 m × 20 m, which bow in x. The long walls are typed in so many pieces."""
    walls = [wall([0, y], [6, y], name=name) for name, y in (("A", 0), ("B", 20))]
    for name, x in (("C", 0), ("D", 6)):
        for k in range(pieces):
            walls.append(wall([x, 20 * k / pieces], [x, 20 * (k + 1) / pieces], name=f"{name}{k}"))
    outline = [[0, 0], [6, 0], [6, 20], [0, 20]]
    deck = {"outline": outline, "material": "deck", "thickness": 0.002, "rigid": False, "loads": {"permanent": 3}}
    return {
        "materials": MATERIALS | {"deck": {"E": 3e6}},
        "storeys": [{"height": 4}, {"height": 3}],
        "structure": {"type": "frame3d", "mesh": 5, "mesh_check": False, "walls": walls, "slabs": [deck]},
        "seismic": site(q={"x": 4, "y": 1.5}),
    } | blocks


@pytest.mark.parametrize("rsa", [{}, {"modes": 1, "missing_mass": True}], ids=["all modes", "missing mass"])
def test_each_storey_of_a_wall_drifts_in_x_as_much_whole_as_in_halves(tmp_path, rsa):
    whole = analysed(tmp_path, hall(1, rsa=rsa))["checks"]["x"]
    halves = analysed(tmp_path, hall(2, rsa=rsa))["checks"]["x"]
    assert all(name.endswith("/10.00 m") for name in whole["worst_column"])
    assert whole["worst_column_drift_ratio"] == approx(halves["worst_column_drift_ratio"], rel=1e-3)
