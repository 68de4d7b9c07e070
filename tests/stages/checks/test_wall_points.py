"""When the drift is read along the walls, and how its modes are combined, against closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.project.schema.analyses import SpectrumTable
from quakecalc.stages.checks.displacements import real_response
from quakecalc.stages.checks.wall_drifts import _can_bow, _head_less_foot, _ModeCombiner, _wall_points, with_wall_points
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.expr import num, var
from support.loaded import MATERIALS, wall
from support.posts import slab
from support.seismic import site
from support.stage_outputs import outputs_by_stage


@pytest.mark.parametrize(
    ("loose_mass", "rigid", "bows"),
    [(0, (True, True), False), (0.5, (True, True), True), (0, (True, False), True)],
    ids=["rigid floors", "a mass outside them", "one flexible floor"],
)
def test_walls_can_bow_under_any_flexible_floor_or_any_mass_outside_the_rigid_floors(loose_mass, rigid, bows):
    dofs = SimpleNamespace(mass=np.array([100, loose_mass]), of_rigid_plate=np.array([True, False]))
    diaphragms = [SimpleNamespace(rigid=is_rigid) for is_rigid in rigid]
    assert _can_bow(SimpleNamespace(system=SimpleNamespace(dofs=dofs), diaphragms=diaphragms)) is bows


def test_a_head_between_the_last_two_feet_is_measured_from_both():
    """The feet are at 0, 2 and 6 m and move by 10, 20 and 60. So under the heads at 1 and 5 m it is 15 and 50."""
    weights = _head_less_foot(heads=np.array([3, 4]), feet=np.array([0, 1, 2]), along=np.array([0.0, 2, 6, 1, 5]))
    assert weights @ np.array([10.0, 20, 60, 100, 200]) == approx([100 - 15, 200 - 50])


def test_a_wall_has_its_points_whatever_is_listed_before_it_and_wherever_it_starts():
    """The wall runs from x = 10 to 16 m, so its node at 12 m is 2 m along it. That node moves 7 over a foot at 3.

    A column comes first, and then a wall that continues a column and so has no foot to measure from.
    """
    shells = SimpleNamespace(
        panels=[SimpleNamespace(name="W", axis=np.array([[10.0, 5], [16, 5]]), direction=np.array([1.0, 0]))],
        xyz=np.array([[x, 5, z] for z in (0, 3) for x in (10, 12, 16)], float),
        wall_quads=[np.array([[0, 1, 4, 3], [1, 2, 5, 4]])],
        unbraced_nodes=[],
    )
    member_model = SimpleNamespace(
        shell_mesh=shells,
        frame=SimpleNamespace(members=["C", "W"]),
        vertical_elements=[
            SimpleNamespace(member=lowest, top_member=top, storey=0, height=3.0)
            for lowest, top in ((0, 0), (0, 1), (1, 1))
        ],
        dofs_to_nodes=sparse.eye_array(36, format="csr"),
    )
    loose_mass = SimpleNamespace(mass=np.array([1.0]), of_rigid_plate=np.array([False]))
    system = SimpleNamespace(layout=SimpleNamespace(spatial=True), dofs=loose_mass)
    points = _wall_points(SimpleNamespace(member_model=member_model, system=system))
    displacements = np.zeros((6, 6))
    displacements[[1, 4], 1] = [3, 7]
    assert points.names == ["W/2.00 m"]
    assert points.drift_rows @ displacements.ravel() == approx([0, 7 - 3])


MASSES = np.array([2.0, 3, 5])  # t
PERIODS = np.array([1.0, 0.5, 0.1])  # s
OMEGA = 2 * math.pi / PERIODS
SPECTRUM = SpectrumTable.model_construct(table=((0, 2), (0.25, 6), (0.5, 4), (1, 1)))  # m/s²


def oscillators(found, used, missing_mass, spectrum=SPECTRUM):
    """Return the modal peaks and their correlation for three separate oscillators that move in y."""
    system = SimpleNamespace(
        dofs=SimpleNamespace(mass=MASSES),
        influence={"x": np.zeros(3), "y": np.ones(3)}.get,
        deflection=lambda forces: forces / (MASSES * OMEGA**2),
    )
    modes = SimpleNamespace(
        count=found,
        complete=found == 3,
        omega=var("ω_{n}", OMEGA[:found], axes="n"),
        period=var("T_{n}", PERIODS[:found], axes="n"),
        participation={"y": var("Γ_{n}", np.sqrt(MASSES[:found]), axes="n")},
        shapes=np.diag(MASSES**-0.5)[:, :found],
    )
    analysis = SimpleNamespace(modes=used, missing_mass=missing_mass)
    combiner = _ModeCombiner(SimpleNamespace(system=system), modes, site=None, analysis=analysis, points=None)
    return combiner._modal_peaks("y", spectrum, q=1)


@pytest.mark.parametrize(("used", "missing_mass"), [(3, True), (3, False), (2, False)])
def test_each_oscillator_moves_by_its_spectral_displacement(used, missing_mass):
    peaks, _ = oscillators(found=3, used=used, missing_mass=missing_mass)
    assert peaks == approx(np.diag([1, 4, 3.6] / OMEGA**2)[:, :used])


def test_the_missing_mass_gets_the_largest_ordinate_of_the_modes_left_out():
    """Those at 0.5 s, 0.1 s and 0 s are 4, 3.6 and 2 m/s²."""
    peaks, correlation = oscillators(found=3, used=1, missing_mass=True)
    assert peaks[:, 1] == approx([0, 4, 4] / OMEGA**2)
    assert correlation == approx(np.eye(2))


def test_the_missing_mass_gets_at_least_the_ground_acceleration():
    falling = SpectrumTable.model_construct(table=((0, 5), (1, 1)))
    peaks, _ = oscillators(found=3, used=2, missing_mass=True, spectrum=falling)
    assert peaks[:, 2] == approx([0, 0, 5] / OMEGA**2)


def test_modes_that_were_not_found_get_the_peak_of_the_spectrum_below_the_last_period():
    """It is 6 m/s², at 0.25 s. The two modes have the correlation of Der Kiureghian for r = 0.5 and ζ = 0.05."""
    peaks, correlation = oscillators(found=2, used=2, missing_mass=False)
    assert peaks == approx(np.diag([1, 4, 6] / OMEGA**2))
    rho = 8 * 0.05**2 * 1.5 * 0.5**1.5 / ((1 - 0.5**2) ** 2 + 4 * 0.05**2 * 0.5 * 1.5**2)
    assert correlation == approx(np.array([[1, rho, 0], [rho, 1, 0], [0, 0, 1]]))


def test_a_peak_of_the_spectrum_above_the_last_period_does_not_reach_the_missing_mass():
    rising = SpectrumTable.model_construct(table=((0, 2), (1, 6)))
    peaks, _ = oscillators(found=2, used=2, missing_mass=False, spectrum=rising)
    assert peaks[:, 2] == approx([0, 0, 4] / OMEGA**2)


def test_with_all_modes_found_a_peak_between_their_periods_does_not_reach_the_missing_mass():
    """The mode left out has 3 m/s² at 0.1 s. No mode has the period of the peak, 0.05 s."""
    peaked = SpectrumTable.model_construct(table=((0, 2), (0.05, 9), (0.1, 3), (1, 1)))
    peaks, _ = oscillators(found=3, used=2, missing_mass=True, spectrum=peaked)
    assert peaks[:, 2] == approx([0, 0, 3] / OMEGA**2)


def test_after_a_single_mode_the_others_may_have_any_shorter_period():
    """So they get the spectrum's peak, 6 m/s²."""
    peaks, _ = oscillators(found=1, used=1, missing_mass=False)
    assert peaks[:, 1] == approx([0, 6, 6] / OMEGA**2)


def test_the_modes_are_weighted_with_the_design_spectrum_and_its_lower_bound():
    """Eqs 3.14 and 3.16 with q = 3: 2 × 1.2 × 2.5 / 3 m/s² on the plateau, and 0.2 × 2 m/s² at 4 s."""
    shape = SpectrumShape(ag=num(2), S=num(1.2), TB=num(0.15), TC=num(0.5), TD=num(2))
    combiner = _ModeCombiner(model=None, modes=None, site=SimpleNamespace(shape=shape), analysis=None, points=None)
    assert combiner._ordinates(np.array([0.4, 4.0]), "design", q=3) == approx([2, 0.4])


def test_a_node_that_hardly_moves_does_not_set_the_scale_of_the_drifts():
    """One mode moves the floor by 10, two nodes by 8 and 1, and the point by 6. The analysis has 11, 9.6 and 5.

    By hand the scale is 9.6 / 8, and not 5 / 1.
    """
    layout = ResponseLayout(spatial=True, storeys=1, floor_node_count=2)
    known = Response(layout, np.zeros(layout.rows["node_uy"].stop))
    known["uy"][:] = 11
    known["node_uy"][:] = [9.6, 5]
    rows = np.zeros((len(known.values), 1))
    rows[layout.rows["node_uy"], 0] = [8, 1]
    operator = SimpleNamespace(
        expansion=np.eye(1), storey_rows=np.zeros((0, 1)), other_rows=rows, storey=lambda quantity, peaks: 10 * peaks
    )
    combiner = SimpleNamespace(
        model=SimpleNamespace(system=SimpleNamespace(operator=operator)),
        analysis=SimpleNamespace(combination="cqc"),
        points=SimpleNamespace(drift_rows=np.array([[6.0]])),
        _modal_peaks=lambda d, spectrum, q: (np.eye(1), np.eye(1)),
    )
    assert _ModeCombiner.drifts(combiner, "y", known, "design", q=3) == approx([6 * 9.6 / 8])


def hall(pieces, **blocks):
    """A thin deck of 16 m × 6 m, which bows in y. Its long walls are typed in so many pieces, and q differs."""
    walls = [wall([x, 0], [x, 6], name=name) for name, x in (("A", 0), ("B", 16))]
    for name, y in (("C", 0), ("D", 6)):
        ends = np.linspace(0, 16, pieces + 1).tolist()
        walls += [wall([ends[k], y], [ends[k + 1], y], name=f"{name}{k}") for k in range(pieces)]
    deck = slab(0, 16, [1], load=3, material="deck", thickness=0.002, rigid=False)
    return {
        "materials": MATERIALS | {"deck": {"E": 3e6}},
        "storeys": [{"height": 4}],
        "structure": {"type": "frame3d", "mesh": 4, "mesh_check": False, "walls": walls, "slabs": [deck]},
        "seismic": site(q={"x": 4, "y": 1.5}),
    } | blocks


@pytest.mark.parametrize("blocks", [{}, {"checks": {"cap_displacement": True}}], ids=["q de", "capped"])
def test_every_point_of_a_wall_drifts_as_the_end_of_a_piece_typed_there(tmp_path, blocks):
    """The modal analysis itself follows the ends of the pieces. The torsion has opposite signs at 4 m and at 12 m."""
    outputs = outputs_by_stage(tmp_path, hall(1, **blocks))
    model, modes, action, rsa = (outputs[stage].data for stage in ("stiffness", "eigen", "site", "rsa"))
    analysis = SimpleNamespace(modes="all", missing_mass=False, combination="cqc", spectrum="design")
    whole = with_wall_points(model, modes, action, analysis, rsa)
    pieces = outputs_by_stage(tmp_path, hall(4, **blocks))["rsa"].data

    def drifts(response, names):
        return [response["column_drift_y"][response.layout.columns.index(name)] for name in names]

    points = ["C0-1/4.00 m", "C0-1/8.00 m", "C0-1/12.00 m"]
    ends = ["C1-1/1", "C2-1/1", "C3-1/1"]
    assert drifts(real_response(whole), points) == approx(drifts(real_response(pieces), ends), rel=1e-5)
    assert drifts(whole.design.response, points) == approx(drifts(pieces.design.response, ends), rel=1e-5)
