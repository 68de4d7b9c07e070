"""The cause that is reported for each of the rarer mistakes, and the limit on either side of a rule."""

import pytest

from quakecalc.project import limits
from quakecalc.project.loading import load
from quakecalc.refusal import suggestion
from support.projects import CANTILEVER, SHEAR, SPACE, changed, faults, source

PLANE = changed(
    CANTILEVER, "{type: cantilever, section: column}", "{type: frame2d, grid: {x: [0, 6], columns: column}}"
)
PULSE = SHEAR + "time_history: {p: {force: {x: [1, 2]}, function: [[0, 1], [1, 0]], duration: 2, dt: 0.01}}"
STEEL_SYSTEM = changed(CANTILEVER, "q: 1.5", "q: {system: steel_dual, ductility: DCL}")
GRID = "grid: {x: [0, 6], columns: column}"
BAR = "nodes: {1: [0, 0], 2: [0, 4]}, members: {C: {nodes: [1, 2], section: column}}"
PANEL = "{from: A, to: B, material: concrete, thickness: 0.2}"

# The sound project, the text to replace, its replacement, and the cause that is expected.
MISTAKES = [
    (STEEL_SYSTEM, "DCL", "DCL, walls: 2", "walls does not apply to a steel system"),
    (STEEL_SYSTEM, "steel_dual", "dual, overstrength: 1.2", "overstrength does not apply to a concrete system"),
    (SPACE, "modes: 6", "plane_torsion: {distance: 1, span: 6}", "plane_torsion does not apply to type frame3d"),
    (CANTILEVER, "combination: cqc", "plane_torsion: {distance: 7, span: 6}", "beyond the outermost frames"),
    (CANTILEVER, "rsa:", "checks: {gaps: [{direction: y}]}\nrsa:", "direction y does not apply"),
    (CANTILEVER, "repeat: 2", "repeat: 2, basement: true", "storey 2 is a basement, but one below it is not"),
    (SHEAR, "repeat: 2", "repeat: 2, basement: true", "every storey is a basement"),
    (PLANE, GRID, f"{BAR}, infills: [{PANEL}]", "infills need a grid"),
    (PLANE, GRID, f"walls: [{PANEL}]", "walls need a grid"),
    (PLANE, GRID, f"{GRID}, p_delta: true", "p_delta needs gravity loads"),
    (PLANE, GRID, f"{BAR}, self_weight: true", "unit weight of the material 'concrete'"),
    (PLANE, GRID, f"{GRID}, self_weight: true", "unit weight of the material 'concrete'"),
    (CANTILEVER, "    b: 0.3\n    h: 1\n", "    Iy: 0.1\n    shear: true\n", "needs dimensions or Av"),
    (SPACE, "hf: 0.15", "hf: 0.6", "as deep as the section"),
    (SPACE, "{artificial: 7}", "{x: [real, real]}", "one motion twice"),
    (SPACE, "{artificial: 7}", "{x: [real], artificial: 7}", "either records or a count"),
    (PULSE, "dt: 0.01", "dt: 3", "longer than the duration"),
    (SHEAR, "[2000, 1000]", "300 250 200", "one number or a list"),
    (SHEAR, "[{height: 3, mass: 10, repeat: 2}]", "[]", "there are no storeys"),
    (SPACE, "2-4", "4-2", "not a storey number or a range from a lower"),
    (SPACE, "2-4", "0-2", "no storey 0"),
    (SPACE, "set: france", "set: france, file: quake.txt", "set and file cannot be given together"),
    (SPACE, "beta: 0.1", "spectra: {1: {C: {TB: 0.9}}}", "TB, TC and TD of spectra.1.C"),
    (SPACE, "beta: 0.1", "zones: {new: {agR: 1}}", "zones.new has no spectrum_type"),
    (CANTILEVER, "title:", "previous: quake.txt, title:", "not a PDF"),
    (CANTILEVER, "title:", "client: \ufffe, title:", "cannot be printed"),
    (SHEAR, "format: 1", "format: 1\ngravity: 1 g", "gravity defines the unit g"),
    (SHEAR, "format: 1", "format: 1\nmaterials: {'': {E: 30 GPa}}", "a name is blank"),
    (SHEAR, "format: 1", "format: 1\nreport: {templates: none}", "has no *.j2 file"),
    (SHEAR, "format: 1", "format: 1\nsweep: {storeys.1.mass: [1, 2], storeys.1: [a]}", "which is also swept"),
]


@pytest.mark.parametrize(("text", "old", "new", "cause"), MISTAKES, ids=[mistake[3] for mistake in MISTAKES])
def test_a_rare_mistake_is_named(text, old, new, cause):
    source(text)
    (fault,) = faults(changed(text, old, new))
    assert cause in fault.cause


def test_text_with_a_comma_inside_braces_is_told_to_use_quotes():
    (fault,) = faults(changed(CANTILEVER, "Čelični stup", "Block A, east wing"))
    assert fault.cause == "unknown key 'east wing'"
    assert fault.mend.endswith("text that has a comma needs quotes.")


def test_a_grid_with_too_many_members_is_refused_though_its_nodes_fit():
    lines = str(list(range(95)))  # 95 × 95 × 5 = 45 125 nodes
    text = changed(changed(SPACE, "[0, 6, 12]", lines), "[0, 5]", lines)
    columns = 95 * 95 * 4
    beams = 2 * 94 * 95 * 4
    (fault,) = faults(text)
    assert f"{columns + beams + 1} members" in fault.cause


def test_node_masses_alone_give_a_frame_its_mass():
    massless = changed(changed(PLANE, "mass: 40", "mass: 0"), "mass: 30", "mass: 0")
    assert faults(massless)[0].cause == "the building has no mass"
    assert source(changed(massless, GRID, GRID + ", node_masses: {A-1: 5}")).project.structure.node_masses == {"A-1": 5}


def test_the_files_of_a_project_have_a_limit_together(monkeypatch):
    monkeypatch.setattr(limits, "TOTAL_BYTES", 3)
    (fault,) = faults(SHEAR + "records: {a: quake.txt}")
    assert "the total size of the project's files" in fault.cause


def test_a_misspelt_file_name_gets_the_right_one(tmp_path):
    (tmp_path / "elcentro.txt").write_text("0\n1\n")
    (tmp_path / "p.yaml").write_text(SHEAR + "records: {a: elcentor.txt}")
    with pytest.raises(ValueError, match=r"Did you mean 'elcentro\.txt'"):
        load(tmp_path / "p.yaml")


def test_a_long_list_of_choices_is_cut_short():
    names = [f"n{number}" for number in range(26)]
    assert suggestion("beam", names[:25]).endswith("n23, n24.")
    assert suggestion("beam", names).endswith("n23, n24, ...")
