"""Steel, typed shear areas and modifiers, from the project file to the results."""

import math

import numpy as np
import pytest

from quakecalc.errors import InputError
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.steel import ROLLED
from quakecalc.stages.model.sections.material_working import work_moduli
from quakecalc.stages.model.sections.section_working import work_sections
from quakecalc.working.blocks import Step, Table
from quakecalc.working.sheet import Sheet
from support.building import analyse, grid, member, project, static, text_of

E, G = 210e6, 210e6 / 2.6
PLATED = {"shape": "I", "h": 0.4, "b": 0.2, "tw": 0.01, "tf": 0.02}
BOX = {"shape": "box", "h": 0.2, "b": 0.1, "t": 0.008}
ANGLE = {"shape": "angle", "h": 0.1, "b": 0.065, "t": 0.01}
TUBE = {"shape": "tube", "d": 0.2, "t": 0.01}


def in_steel(structure, material=None, **sections):
    data = project(structure, [(4, 10)])
    data["materials"] = {"s": material or {"grade": "S355"}}
    data["sections"] = {name: {"material": "s", **keys} for name, keys in sections.items()}
    return data


def post(section, material=None):
    return in_steel({"type": "cantilever", "section": "post"}, material, post=section)


def worked(*sections, material=None, spatial=True):
    sheet = Sheet("inputs")
    materials = {"s": work_moduli(sheet, "s", Material(**material or {"grade": "S235"}), True)}
    named = {str(i): Section(material="s", **keys) for i, keys in enumerate(sections)}
    return sheet, *work_sections(sheet, named, materials, spatial).values()


@pytest.mark.slow
def test_a_portal_sways_as_the_closed_form_has_it_with_published_inertias():
    """Chopra, Dynamics of Structures, eq. 1.3.5, which has no axial strain."""
    column, beam = {"profile": "HE 200 B", "modifiers": {"A": 1e4}}, {"profile": "ipe 300"}
    results = analyse(in_steel(grid([0, 6]), column=column, beam=beam))
    rho = (8356 / 6) / (2 * 5696 / 4)
    stiffness = 24 * E * 5696e-8 / 4**3 * (12 * rho + 1) / (12 * rho + 4)
    assert static(results)["ux"] == pytest.approx([10 / stiffness], rel=2e-4)


@pytest.mark.parametrize(
    ("keys", "bending", "shear_area"),
    [
        ({}, 1, math.inf),
        ({"shear": True}, 1, 0.38 * 0.01),
        ({"Avz": "20 cm2"}, 1, 0.002),
        ({"Av": 1, "Avz": 0.002, "stiffness_factor": 0.5, "modifiers": {"Iy": 0.6, "Avz": 3}}, 0.3, 0.003),
        ({"shear": True, "modifiers": {"Avz": 0}}, 1, math.inf),
    ],
)
def test_a_timoshenko_cantilever(keys, bending, shear_area):
    inertia = bending * (0.2 * 0.4**3 - 0.19 * 0.36**3) / 12
    expected = 10 * (4**3 / (3 * E * inertia) + 4 / (G * shear_area))
    assert static(analyse(post(PLATED | keys)))["ux"] == pytest.approx([expected])


def test_an_angle_rolled_by_its_printed_angle_bends_as_an_unsymmetric_section_with_its_legs_on_the_axes():
    sheet, _ = worked(ANGLE)
    roll = next(block.expr.value for block in sheet.blocks if getattr(block, "id", "") == "section.0.theta")
    structure = {
        "type": "frame3d",
        "nodes": {"a": [0, 0, 0], "b": [0, 0, 4]},
        "members": {"post": member("a", "b", "post", roll=roll)},
        "supports": {"a": "fixed"},
    }
    found = static(analyse(in_steel(structure, post=ANGLE)))
    # Fibres of 1 mm². Without a roll a column's local y is global y, and its local z is -x.
    z, y = np.mgrid[0:100, 0:65] + 0.5
    inside = (y < 10) | (z < 10)
    inertia = inside.sum() * (np.cov(-z[inside], y[inside], bias=True) + np.eye(2) / 12) * 1e-12
    expected = np.linalg.solve(3 * E * inertia / 4**3, [10, 0])
    assert [*found["ux"], *found["uy"]] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "poisson", "weight", "strength", "concrete"),
    [
        ({"grade": "S275"}, 0.3, 78.5, None, False),
        ({"grade": "S275", "poisson": 0.2, "unit_weight": 0}, 0.2, 0, None, False),
        ({"class": "C90/105"}, 0.2, 25, 90e3, True),
        ({"class": "C30/37", "unit_weight": 0}, 0.2, 0, 30e3, True),
        ({"E": 15e6, "fck": 20e3}, 0.2, None, 20e3, True),
        ({"E": 15e6}, 0.2, None, None, False),
    ],
)
def test_materials(keys, poisson, weight, strength, concrete):
    material = Material(**keys)
    found = work_moduli(Sheet("inputs"), "m", material, True)
    assert (found.poisson, found.unit_weight, material.strength, found.concrete) == (
        poisson,
        weight,
        strength,
        concrete,
    )
    assert found.G.value == pytest.approx(found.E.value / (2 + 2 * poisson))


def test_each_modifier_scales_its_own_property_and_none_the_size():
    factors = dict(
        zip(("A", "Avy", "Avz", "J", "Iy", "Iz"), np.random.default_rng(1).uniform(0.1, 0.6, 6), strict=True)
    )
    for keys in (BOX, TUBE, {"b": 0.3, "h": 0.5}, {"A": 0.15, "Iy": 0.003, "Iz": 0.001, "J": 0.002, "Av": 0.1}):
        keys = keys | {"shear": True}
        _, plain, changed = worked(keys, keys | {"cracked": True, "modifiers": factors | {"weight": 0.9}})
        for key, factor in factors.items():
            assert changed.value(key) == pytest.approx(plain.value(key) * factor * (1 if key in ("A", "J") else 0.5))
        assert changed.weight == pytest.approx(0.9 * 78.5 * plain.value("A"))
        assert (changed.size, changed.solid) == (plain.size, "shape" not in keys)


def test_outer_sizes_and_a_thick_tube_is_still_not_solid():
    _, *found = worked({"profile": "UPN 200"}, ANGLE, TUBE | {"t": 0.09})
    assert [(s.size, s.solid) for s in found] == [((0.075, 0.2), False), ((0.065, 0.1), False), ((0.2, 0.2), False)]


@pytest.mark.parametrize(
    ("keys", "reduced"),
    [
        ({"modifiers": {"Iy": 0.5}}, True),
        ({"Iy": 0.04}, True),
        ({"Iy": 0.2, "cracked": True}, True),
        ({"Iy": 0.083}, False),
        ({"modifiers": {"J": 0, "A": 0.5, "Iz": 0.5}}, False),
        ({"cracked": True, "modifiers": {"Iy": 2}}, False),
    ],
)
def test_reduced_means_bending_in_the_plane_of_the_model(keys, reduced):
    assert worked({"b": 1, "h": 1} | keys, spatial=False)[1].reduced is reduced


@pytest.mark.slow
def test_one_section_of_each_shape_is_printed_and_all_are_steps_and_rows():
    sheet, *found = worked(*({"profile": name} for name in ROLLED))
    steps = {block.id: block for block in sheet.blocks if isinstance(block, Step) and block.id.startswith("section")}
    assert len({id.split(".")[1] for id, step in steps.items() if step.shown}) == 2
    table = next(block for block in sheet.blocks if isinstance(block, Table) and block.id == "sections.properties")
    inertias = [steps[f"section.{i}.Iy"].expr.value for i in range(len(ROLLED))]
    assert table.columns[2].values / 1e8 == pytest.approx(inertias) == [section.value("Iy") for section in found]


@pytest.mark.parametrize(
    ("data", "key", "words"),
    [
        (post({"profile": "IPE 310"}), "profile", "IPE300, IPE330 and IPE270"),
        (post({"profile": "HE 200"}), "profile", "HEA200, HEB200 and HEM200"),
        (post({"profile": "IPE 300 A"}), "profile", "nearest are IPE300"),
        (post({"profile": "W14x90"}), "profile", "by shape and dimensions"),
        (post({"profile": "IPE300", "h": 0.3}), "h", "cannot be given together"),
        (post(PLATED | {"tw": 8}), "tw", "8 mm"),
        (post(PLATED | {"tf": 0.2}), "tf", "2 tf is 400 mm"),
        (post(PLATED | {"r": 0.1}), "r", "too much for b"),
        (post(PLATED | {"h": 12}), "h", "over 1000 times tw"),
        (post(PLATED | {"t": 0.01}), "t", "does not apply"),
        (post(BOX | {"t": "50 mm"}), "t", "too much for b = 100 mm"),
        (post(BOX | {"r": 0.051}), "r", "2 r is 102 mm"),
        (post(ANGLE | {"r": 0.05}), "r", "too much for b"),
        (post(TUBE | {"t": 0.1}), "t", "too much for d"),
        (post({"shape": "tube", "d": 0.2}), "shape", "needs t"),
        (post({"b": 0.2, "h": 0.2, "t": 0.01}), "t", "only with shape"),
        (post(TUBE | {"Avy": 0.01, "shear": False}), "shear", "Avy switches on"),
        (post(TUBE | {"modifiers": {"Iy": 0}}), "Iy", "above 0"),
        (post(TUBE, {"grade": "S355JR"}), "grade", "S355"),
        (post(TUBE, {"E": 2e8, "grade": "S355"}), "grade", "cannot be given together"),
        (post(TUBE, {"class": "C30/37", "fck": "30 MPa"}), "fck", "given by E"),
        (post(TUBE, {"E": 3e7, "fck": 30}), "fck", "30 MPa"),
    ],
)
def test_refusals(data, key, words):
    with pytest.raises(InputError) as raised:
        analyse(data)
    (fault,) = raised.value.faults
    assert text_of(data).splitlines()[fault.line - 1].strip().startswith(f"{key}:")
    assert words in f"{fault.cause} {fault.mend}" and fault.mend
