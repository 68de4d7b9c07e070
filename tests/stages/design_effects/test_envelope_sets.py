"""Sets of concurrent forces from made-up modal values, so that each can be worked by hand. In kN and kNm."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from quakecalc.stages.design_effects.envelopes import _may_lead, concurrent_sets
from quakecalc.stages.design_effects.situation.concurrent_forces import (
    VALUES_AT_A_TIME,
    DirectionalResponse,
    ModalResponses,
)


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


def one_section(modal_responses, factors=None):
    """Return [leading force, force] of a section that has all the forces."""
    count = len(modal_responses.shapes)
    return modal_responses.concurrent_forces(sparse.eye_array(count, format="csr"), count, factors)[0]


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
    """Section i has the force i in one of 499 modes, and its own factor."""
    mode_count = 499
    section_count = VALUES_AT_A_TIME // (mode_count + 1) + 3
    numbers = 1.0 + np.arange(section_count)
    selector = sparse.csr_array(numbers[:, None])
    forces = responses(np.eye(1, mode_count)).concurrent_forces(selector, 1, numbers[None, :])
    np.testing.assert_allclose(forces.ravel(), numbers**2)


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
