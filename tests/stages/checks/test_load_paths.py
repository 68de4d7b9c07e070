"""The weight that each diaphragm carries, against a take-down by hand on made-up floors. Units are kN, t and m."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx

from quakecalc.stages.building.diaphragms import Bearing
from quakecalc.stages.checks.diaphragm_weights import (
    _carried_weights,
    _carriers_shares,
    _load_paths,
    _own_weights,
    _tributary_points,
    _with_weight_outside_diaphragms,
    write_diaphragm_weights,
)
from quakecalc.stages.checks.weights import write_storey_weights
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.working.blocks import Column
from quakecalc.working.expr import var
from quakecalc.working.message import notation
from quakecalc.working.sheet import Sheet


def places(storeys, carriers, masses=None, storey_masses=(), take_down=None):
    """`carriers` lists, for each diaphragm, those that it stands on."""
    diaphragms = []
    for under, mass in zip(carriers, masses or [0] * len(storeys), strict=True):
        diaphragms.append(SimpleNamespace(mass=mass, carried_by=[(carrier, 1 / len(under)) for carrier in under]))
    model = SimpleNamespace(
        diaphragms=diaphragms,
        storey_masses=var("m_{j}", np.array(storey_masses, float), axes="j"),
        gravity_cases=SimpleNamespace(take_down=take_down) if take_down else None,
    )
    return SimpleNamespace(model=model, storeys=np.array(storeys))


def test_the_weight_of_a_storey_is_shared_by_the_masses_of_its_diaphragms():
    """The second storey is very light, and the third has no mass."""
    floors = places([0, 0, 1, 1, 2], [[GROUND], [GROUND], [0], [1], [2]], [10, 30, 0.1, 0.4, 0], [40, 0.5, 0])
    weights, loads = _own_weights(floors, SimpleNamespace(own=np.array([400.0, 5, 0])))
    assert weights == approx([100, 300, 1, 4, 0])
    assert loads is None


def test_a_storey_that_counts_by_its_mass_keeps_its_loads_for_the_geometric_stiffness():
    """Only G + ψ2 Q counts. The first level has 40 kN of loads outside its diaphragms."""
    on_diaphragms = np.zeros((4, 4))
    on_diaphragms[:, PERMANENT] = [90, 280, 40, 40]
    on_diaphragms[:, QUASI_PERMANENT] = [10, 20, 10, 10]
    on_diaphragms[:, IMPOSED] = 999
    on_levels = np.zeros((3, 4))
    on_levels[:, PERMANENT] = [777, 410, 80]
    on_levels[:, QUASI_PERMANENT] = [0, 30, 20]
    take_down = SimpleNamespace(diaphragms=on_diaphragms, total=on_levels)
    floors = places([0, 0, 1, 1], [[GROUND], [GROUND], [0], [1]], [20, 20, 5, 15], [40, 20], take_down)
    storeys = SimpleNamespace(own=np.array([440.0, 200]), from_loads=np.array([True, False]))
    weights, loads = _own_weights(floors, storeys)
    assert weights == approx([110, 330, 50, 150])
    assert loads == approx([110, 330, 50, 50])


@pytest.mark.parametrize(
    ("on_diaphragms", "on_storeys", "expected"),
    [
        ([100, 200, 300], [160, 500], [100, 260, 300]),
        ([100, 200, 300], [100, 550], [100, 220, 330]),
        ([100, 0, 300], [100, 350], [100, 0, 350]),
        ([100, 0, 0], [100, 50], [100, 25, 25]),
        ([100, 200, 300], [90, 400], [100, 200, 300]),
    ],
    ids=["on passing columns", "on the top level", "one weightless", "all weightless", "nothing outside"],
)
def test_weight_outside_the_diaphragms_leans_on_those_carried_past_its_level(on_diaphragms, on_storeys, expected):
    """Of two roofs, the first stands on both the mezzanine and the ground, and the second on the mezzanine alone."""
    floors = places([0, 1, 1], [[GROUND], [0, GROUND], [0]])
    found = _with_weight_outside_diaphragms(floors, np.array(on_diaphragms, float), np.array(on_storeys, float))
    assert found == approx(expected)


def test_a_bridge_passes_its_weight_to_its_towers_and_they_to_the_podium():
    """The bridge of 60 kN hangs by a third on one tower. The towers weigh 200 and 300 kN, and the podium 1000 kN."""
    shares = np.zeros((4, 5))
    shares[0, GROUND] = 1
    shares[[1, 2], 0] = 1
    shares[3, [1, 2]] = [1 / 3, 2 / 3]
    paths = _load_paths(SimpleNamespace(storeys=np.array([0, 1, 1, 1])), shares)
    carried = _carried_weights(paths, var("W_{j}", np.array([1000.0, 200, 300, 60]), axes="j"))
    assert carried.value == approx([1560, 220, 340, 0], abs=0.01)


@pytest.mark.parametrize(("columns", "share"), [([(10, 21), (13, 21)], 1 / 4), ([(11, 20), (11, 24)], 2 / 3)])
def test_a_column_takes_the_floor_up_to_halfway_to_the_next(columns, share):
    """The floor is 6 m × 3 m, with its corner at (10, 20)."""
    frame = SimpleNamespace(xyz=np.array(columns, float))
    bearings = [SimpleNamespace(upright=SimpleNamespace(foot=node, is_wall=False)) for node in (0, 1)]
    points = _tributary_points(frame, shapely.box(10, 20, 16, 23), bearings)
    assert points / points.sum() == approx([share, 1 - share])


def storey_weights(take_down=None, office_on_top=False):
    """Two floors of 100 t with g = 10 m/s². One is an office with 2 kN/m² on 500 m², φ = 0.5 and ψ2 = 0.3."""
    values = {"phi.independent": 0.5, "psi2.B": 0.3}
    parameters = {key: SimpleNamespace(value=value, origin="recommended") for key, value in values.items()}
    model = SimpleNamespace(
        storey_masses=var("m_{j}", np.array([100.0, 100]), axes="j"),
        g=var("g", 10),
        storey_count=2,
        system=SimpleNamespace(layout=SimpleNamespace(diaphragms=())),
        storeys_to_work=lambda governing: [governing],
    )
    office = SimpleNamespace(imposed=2, area=500, category="B", occupancy="independent")
    no_imposed_load = SimpleNamespace(imposed=0, category=None)
    static = SimpleNamespace(weights=var("W_{j}", np.array(take_down, float), axes="j")) if take_down else None
    national = SimpleNamespace(name="", values=parameters)
    floors = [no_imposed_load, office] if office_on_top else [office, no_imposed_load]
    return write_storey_weights(Sheet("checks"), model, floors, national, static)


def test_a_floor_weighs_its_mass_and_the_imposed_load_that_the_mass_leaves_out():
    """(1 − φ) ψ2 Q = 150 kN."""
    weights = storey_weights()
    assert weights.own == approx([1150, 1000])
    assert weights.total.value == approx([2150, 1000])
    assert not weights.from_loads.any()


def test_the_imposed_load_of_an_upper_floor_counts_over_a_floor_that_has_none():
    """Both storeys carry its (1 − φ) ψ2 Q = 150 kN."""
    assert storey_weights(office_on_top=True).total.value == approx([2150, 1150])


def test_the_imposed_load_outside_the_mass_counts_when_the_mass_is_held_against_the_take_down():
    """1150 kN is over 1.1 × 1000 kN, and 1000 kN is under 1.1 × 950 kN."""
    weights = storey_weights(take_down=[1000, 950])
    assert weights.total.value == approx([1150 + 950, 950])
    assert weights.of_loads.value == approx([1950, 950])


def test_a_mezzanine_keeps_the_weight_of_its_own_mass():
    """None of it leans on the roof, whose columns pass its level."""
    floors = places([0, 1], [[GROUND], [GROUND]], masses=[10, 30], storey_masses=[10, 30])
    weights, _ = _own_weights(floors, SimpleNamespace(own=np.array([100.0, 300])))
    assert weights == approx([100, 300])


def test_a_floor_without_an_outline_is_shared_as_its_carriers_hold_it():
    """It has no area to share. The lower floor stands on the ground alone."""
    floors = places([0, 1], [[GROUND], [0, GROUND]])
    floors.model.member_model = SimpleNamespace(frame=None)
    for diaphragm in floors.model.diaphragms:
        diaphragm.outline = shapely.Polygon()
    floors.columns = [
        Bearing(upright=None, carries=carries, stands_on=stands_on, foot=0, topmost=True)
        for carries, stands_on in ((0, GROUND), (1, 0), (1, GROUND))
    ]
    assert _carriers_shares(floors) == approx(np.array([[0, 0, 1], [0.5, 0, 0.5]]))


def test_under_a_storey_that_counts_by_its_mass_the_geometric_stiffness_still_has_the_loads_alone():
    """The floors have loads of 400 and 100 kN, but the upper one's mass weighs 300 kN."""
    loads = np.zeros((3, 4))
    loads[1:, PERMANENT] = [400, 100]
    take_down = SimpleNamespace(diaphragms=loads[1:], total=loads)
    floors = places([0, 1], [[GROUND], [0]], [40, 30], [40, 30], take_down)
    floors.model.member_model = SimpleNamespace(frame=None)
    floors.columns = [
        Bearing(upright=None, carries=k, stands_on=on, foot=0, topmost=True) for k, on in enumerate([GROUND, 0])
    ]
    floors.names = ["1", "2"]
    floors.heights = var("h_{j}", np.array([3.0, 3]), axes="j")
    floors.first_column = lambda: Column(notation("$j$"), floors.names)
    storeys = SimpleNamespace(own=np.array([400.0, 300]), from_loads=np.array([True, False]))
    weights = write_diaphragm_weights(Sheet("checks"), floors, storeys)
    assert weights.total.value == approx([700, 300])
    assert weights.of_loads.value == approx([500, 100])
