"""How a floor's weight is shared among columns, and a wall's compression among its elements. By hand."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx

from quakecalc.stages.design_effects.second_order.geometric_stiffness import _elements
from quakecalc.stages.design_effects.situation.missing_weight import _storeys_over_bare_columns, _tributary_shares


@pytest.mark.parametrize(
    ("outline", "left_share"),
    [(shapely.Polygon(), 3 / 6), (shapely.box(0, 0, 9, 6), 3 / 9)],
    ids=["no slab", "an overhang of 3 m on the right"],
)
def test_columns_share_the_slab_or_else_the_area_between_them(outline, left_share):
    xyz = np.array([[0, 0, 0], [0, 6, 0], [6, 0, 0], [6, 6, 0]], float)
    situation = SimpleNamespace(frame=SimpleNamespace(xyz=xyz), model=SimpleNamespace(floor_outlines=[outline]))
    columns = [SimpleNamespace(foot=node, is_wall=False) for node in range(4)]
    right_share = 1 - left_share
    assert _tributary_shares(situation, 0, columns) == approx(np.repeat([left_share, right_share], 2) / 2)


def test_a_roof_without_columns_does_not_hide_the_unloaded_columns_below():
    xyz = np.array([[x, y, z] for z in (0, 3) for x in (0, 6) for y in (0, 6)], float)
    columns = [SimpleNamespace(member=foot, foot=foot, head=foot + 4, is_wall=False) for foot in range(4)]
    situation = SimpleNamespace(
        frame=SimpleNamespace(xyz=xyz),
        model=SimpleNamespace(storey_count=2, floor_outlines=[], system=SimpleNamespace(levels=[0, 3, 5])),
        member_model=SimpleNamespace(vertical_elements=columns),
        internal_forces=lambda force, members: (np.zeros((len(members), 2)), None),
    )
    assert _storeys_over_bare_columns(situation, np.array([300.0, 100.0])).tolist() == [True, True]


def test_a_walls_compression_is_spread_by_the_widths_of_its_elements():
    """400 kN on two elements, 1 m and 3 m wide: 100 kN and 300 kN, and half of each on each upright edge."""
    xyz = np.array([[x, 0, z] for z in (0, 2) for x in (0, 1, 4)], float)
    quads = np.array([[0, 1, 4, 3], [1, 2, 5, 4]])
    mesh = SimpleNamespace(xyz=xyz, panels=[SimpleNamespace(name="W")], wall_quads=[quads])
    frame = SimpleNamespace(members=["W"], kinds=np.array(["shell"]), ends=np.array([[0, 3]]))
    situation = SimpleNamespace(frame=frame, member_model=SimpleNamespace(shell_mesh=mesh))
    links = _elements(situation, np.array([400.0]))
    on_bottom_nodes = np.bincount(links.nodes[:, 0], links.compression)
    assert on_bottom_nodes == approx([50, 200, 150])
