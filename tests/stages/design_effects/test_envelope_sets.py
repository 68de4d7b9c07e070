"""Sets of concurrent forces from made-up modal values, so that each can be worked by hand. In kN and kNm."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from quakecalc.errors import SelfCheckError
from quakecalc.stages.design_effects.envelopes import (
    _may_lead,
    _write_member_sets,
    concurrent_sets,
    write_span_envelopes,
)
from quakecalc.stages.design_effects.situation.concurrent_forces import (
    VALUES_AT_A_TIME,
    DirectionalResponse,
    ModalResponses,
    modal_peaks,
    modal_responses,
)
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.design_effects.situation.seismic_steps import WorkedForce, write_bounds, write_seismic_effect
from quakecalc.stages.design_effects.walls.analysed_forces import AnalysedForces
from quakecalc.structure.system.response import SPAN_STATIONS, Response, ResponseLayout
from quakecalc.working.blocks import Step, Table
from quakecalc.working.expr import num, var
from quakecalc.working.message import notation
from quakecalc.working.sheet import Sheet


def responses(modal, rule="srss", directions="srss", in_y=None, missing_mass=0.0, torsion=0.0):
    """`modal` is [force, mode] under the action in x. `in_y` has a factor on each mode for the action in y."""
    modal = np.array(modal, float)
    force_count, mode_count = modal.shape
    nothing = np.zeros(force_count)
    actions = {"x": DirectionalResponse(np.ones(mode_count), nothing + missing_mass, nothing + torsion)}
    if in_y is not None:
        actions["y"] = DirectionalResponse(np.array(in_y, float), nothing, nothing)
    correlation = np.eye(mode_count + 1)
    correlation[0, 1] = correlation[1, 0] = 0.5
    return ModalResponses(
        operator=sparse.eye_array(force_count, format="csr"),
        shapes=modal,
        actions=actions,
        correlation=correlation,
        mode_rule=rule,
        direction_rule=directions,
        factor=1.0,
    )


def one_section(response, factors=None):
    """Return [leading force, force] of a section that has all the forces."""
    count = len(response.shapes)
    return response.concurrent_forces(sparse.eye_array(count, format="csr"), count, factors)[0]


@pytest.mark.parametrize("scale", [1.0, 1e-3, 1e6])
@pytest.mark.parametrize(
    ("rule", "modal", "expected"),
    [
        ("srss", [[3, -4], [10, 5]], [5, (3 * 10 - 4 * 5) / 5]),
        ("abs", [[3, -4], [10, 5]], [7, 10 - 5]),
        ("cqc", [[3, 5], [14, 0]], [7, (3 + 0.5 * 5) * 14 / 7]),
    ],
)
def test_a_concurrent_force_takes_the_leading_forces_weights_on_the_modes(rule, modal, expected, scale):
    """Under CQC with ρ = 0.5, E² = 3² + 5² + 3 × 5 = 7². Small forces follow the same rule as large ones."""
    assert one_section(responses(scale * np.array(modal), rule))[0] == approx(scale * np.array(expected))


def test_missing_mass_is_one_more_mode_and_torsion_adds_to_the_leading_force():
    forces = one_section(responses([[3, 0], [0, 0]], missing_mass=[4, 10], torsion=[-2, 1]))
    assert forces[0] == approx([5 + 2, 10 * 4 / 5 - 1])


def test_round_off_in_a_leading_force_gives_no_concurrent_force_but_a_small_force_does():
    forces = one_section(responses([[1e-7, 0], [0.01, 0], [1e4, 0]]))
    assert forces[:2, 2] == approx([0, 1e4])


@pytest.mark.parametrize(
    ("directions", "in_y", "expected"),
    [
        ("srss", 0.75, 50),
        ("100-30", 0.75, 40 + 0.3 * 30),
        ("100-30", 1.25, 0.3 * 40 + 50),
        ("100-30", 1.0, 1.3 * 40),
        ("100-30", None, 40),
    ],
)
def test_the_larger_direction_counts_in_full(directions, in_y, expected):
    forces = one_section(responses([[40]], directions=directions, in_y=in_y and [in_y]))
    assert forces.item() == approx(expected)


def test_each_direction_has_its_own_factor_before_the_directions_are_combined():
    doubled = replace(responses([[10]], in_y=[1]), factor=2.0)
    assert one_section(doubled, np.array([[3.0], [4.0]])).item() == approx(2 * 50)


def test_a_force_that_is_raised_to_its_lower_bound_is_raised_in_every_set():
    """One mode. The first force grows from 10 to 15, the second stays, and the third is in the bound alone."""
    bounded = replace(responses([[10], [-20], [0]]), lower_bound=responses([[15], [-18], [4]]))
    assert one_section(bounded) == approx(np.array([[15, -20, 0], [-15, 20, 0], [0, 0, 4]]))


def test_no_section_is_lost_in_a_model_that_is_combined_in_several_batches():
    """Each section has two forces in one of 499 modes, and its own factor."""
    mode_count = 499
    section_count = VALUES_AT_A_TIME // (mode_count + 1) + 3
    modal = 1.0 + np.arange(2 * section_count).reshape(-1, 2)
    factors = 1.0 + np.arange(section_count)
    selector = sparse.csr_array(modal.reshape(-1, 1))
    forces = responses(np.eye(1, mode_count)).concurrent_forces(selector, 2, factors[None, :])
    np.testing.assert_allclose(forces[:, 0], factors[:, None] * modal)


def test_a_set_is_gravity_plus_and_then_minus_the_concurrent_forces():
    seismic = np.array([[[30.0, -8.0], [-12.0, 20.0]]])
    sets = concurrent_sets(["N", "My"], np.array([[100.0, -20.0]]), seismic)
    assert sets.forces.tolist() == [[130, -28], [70, -12], [88, 0], [112, -40]]
    assert sets.leading_values.tolist() == [130, 70, 0, -40]
    assert sets.section.tolist() == [0, 0, 0, 0]


def test_a_force_leads_a_set_if_gravity_or_the_earthquake_gives_it_a_value():
    gravity = np.array([[0.0, -0.5, 0.0, 9.0]])
    seismic = np.diag([0.0, 0.0, 0.25, 9.0])[None]
    sets = concurrent_sets(["N", "Vz", "My", "T"], gravity, seismic, np.array([True, True, True, False]))
    assert sets.leading_force.tolist() == [1, 1, 2, 2]
    assert sets.leading_values.tolist() == [-0.5, -0.5, 0.25, -0.25]


def test_beams_are_led_by_shear_and_moment_and_columns_by_axial_force_and_moments():
    names = np.array(["N", "Vz", "My", "Mz"])
    may_lead = _may_lead(np.array(["beam", "column", "truss"]), names)
    assert [names[mask].tolist() for mask in may_lead] == [["Vz", "My"], ["N", "My", "Mz"], ["N"]]


def test_round_off_is_judged_against_both_directions_of_action_but_within_one_section():
    """The action in y gives the leading force 1e-7 kN beside 1000 kN from x. That must not bring in 30 % of 50 kN."""
    response = responses([[1000, 1e-7], [0, 50]], directions="100-30", in_y=[0, 1])
    along_x = replace(response.actions["x"], mode_factors=np.array([1.0, 0.0]))
    response = replace(response, actions=response.actions | {"x": along_x})
    assert one_section(response)[0] == approx([1000, 0])
    two_sections = responses([[1e6], [1e-4]]).concurrent_forces(sparse.eye_array(2, format="csr"), 1)
    assert two_sections.ravel() == approx([1e6, 1e-4])


def worked_situation(rule):
    """One force that is 1 in each of two far-apart modes, with ω = 2 and 2000 rad/s, and δ = 1.2 and a_θ = 1.25.

    Γ Sa / ω² is 3 and −4 for the action in x. For that in y it is 6 and 0, with a missing mass that gives −8 kN, and
    torques of 30 and 20 kNm on the floors that give −2 kN.
    """
    omega = np.array([2.0, 2000.0])
    participation = {"x": np.array([1.5, -2.0]), "y": np.array([2.0, 0.0])}
    results = {
        "modes": {"used": 2},
        "combination": rule,
        "x": {"sa": 2 * omega**2},
        "y": {"sa": 3 * omega**2, "missing_mass": SimpleNamespace(values=np.array([-8.0]))},
    }
    modes = SimpleNamespace(
        count=2,
        omega=var("ω", omega, axes="n"),
        shapes=np.ones((1, 2)),
        participation={d: var("Γ", values, axes="n") for d, values in participation.items()},
    )
    operator = SimpleNamespace(storey_rows=np.zeros((0, 1)), other_rows=sparse.eye_array(1), expansion=np.eye(1))
    model = SimpleNamespace(directions=("x", "y"), system=SimpleNamespace(operator=operator), secondary=None)
    design = SimpleNamespace(
        response=SimpleNamespace(values=np.zeros(1)),
        torsion={"y": SimpleNamespace(values=np.array([-2.0]))},
        delta=num(1.2),
        rule="100-30",
    )
    modal = modal_responses(model, modes, 0.05, design, results, num(1.25))
    design.torsion = {"y": {"torque": np.array([50.0, 20.0])}}
    return DesignSituation(
        model=model,
        member_model=None,
        gravity_cases=None,
        gravity=SimpleNamespace(values=np.array([100.0])),
        design=design,
        amplification=num(1.25),
        modal=modal,
        peaks=modal_peaks(model, modes, results),
    )


FORCE = WorkedForce(id="force", name=notation("V"), letter="V", unit="kN", rows=[(0, 1.0)])


@pytest.mark.parametrize(("rule", "in_x", "in_y"), [("srss", 5, 10 + 2), ("cqc", 5, 10 + 2), ("abs", 7, 14 + 2)])
def test_the_worked_force_has_every_part_and_every_factor(rule, in_x, in_y):
    """The action in y leads, with a factor of 3, and that in x has a factor of 2."""
    sheet = Sheet("design_effects")
    seismic = write_seismic_effect(sheet, worked_situation(rule), FORCE, {"x": num(2.0), "y": num(3.0)})
    expected = 1.2 * 1.25 * (0.3 * 2 * in_x + 3 * in_y)
    assert seismic.value == approx(expected)
    write_bounds(sheet, FORCE, num(100.0), seismic)
    steps = {block.id: block.expr for block in sheet.blocks if isinstance(block, Step)}
    assert [steps["force.max"].value, steps["force.min"].value] == approx([100 + expected, 100 - expected])
    tables = {block.id: block for block in sheet.blocks if isinstance(block, Table)}
    assert tables[FORCE.static_table].columns[2].values == approx([100, -2 / 50, 1, 1])


def test_a_walls_shear_is_worked_at_the_end_where_it_is_larger():
    """The head has the whole force, 100 + 1.2 × 1.25 × (0.3 × 5 + 12) kN, and the foot half of it."""
    wall = SimpleNamespace(
        storeys=[1],
        shears=[120.25],
        end_shears=np.array([[60.125, 120.25]]),
        rows=lambda storey, end: SimpleNamespace(shear=[(0, [0.5, 1.0][end])]),
    )
    shear = AnalysedForces(wall, worked_situation("srss")).shear(Sheet("design_effects"), storey=0)
    assert shear.value == approx(120.25)


def portal_beam():
    """A beam of 6.5 m. Under gravity every force on its ends is 10, and the earthquake gives 4 in one mode."""
    layout = ResponseLayout(spatial=False, storeys=1, members=["B"], spans=["B"], forces_differ_between_ends=True)
    size = max(rows.stop for rows in layout.rows.values())
    frame = SimpleNamespace(
        members=["B"],
        kinds=["beam"],
        is_column_or_wall=np.array([False]),
        reported_members=np.array([0]),
        axis_lengths=np.array([6.5]),
        end_zones=np.array([[0.2, 0.3]]),
    )
    return DesignSituation(
        model=None,
        member_model=SimpleNamespace(frame=frame),
        gravity_cases=None,
        gravity=Response(layout, np.full(size, 10.0)),
        design=SimpleNamespace(response=Response(layout, np.full(size, 4.0), signed=False)),
        amplification=None,
        modal=responses(np.full((size, 1), 4.0)),
        peaks={},
    )


def test_a_span_has_its_envelope_at_even_stations_between_the_rigid_ends():
    span = write_span_envelopes(Sheet("design_effects"), portal_beam())["B"]
    assert span["x"] == approx(np.linspace(0.2, 6.2, SPAN_STATIONS))
    for case, expected in {"combined": 10, "max": 14, "min": 6}.items():
        assert span[case]["My"] == approx(np.full(SPAN_STATIONS, expected))


def test_the_sets_at_a_members_second_end_have_gravity_with_the_opposite_sign():
    """Equal moments on both ends bend a beam into an S: 10 ± 4 kNm at one end, and −10 ± 4 kNm at the other."""
    sheet = Sheet("design_effects")
    _write_member_sets(sheet, portal_beam())
    (table,) = [block for block in sheet.blocks if isinstance(block, Table)]
    assert table.columns[-1].values == approx([14, 6, 14, 6, -6, -14, -6, -14])


def test_sets_whose_leading_force_is_not_the_design_value_stop_the_calculation():
    """A tenth of a per cent is far more than round-off."""
    beam = portal_beam()
    with pytest.raises(SelfCheckError):
        _write_member_sets(Sheet("design_effects"), replace(beam, modal=replace(beam.modal, factor=1.001)))


def test_small_forces_are_held_to_their_design_values_as_closely_as_large_ones():
    """The design values are 0.004 kN, and the sets have a tenth of a per cent more."""
    beam = portal_beam()
    beam.design.response.values[:] = 0.004
    with pytest.raises(SelfCheckError):
        _write_member_sets(Sheet("design_effects"), replace(beam, modal=replace(beam.modal, factor=0.001001)))
