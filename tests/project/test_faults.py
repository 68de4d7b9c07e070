"""Rules between keys, the places of faults, and limits."""

import pickle

import pytest

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from support.projects import CANTILEVER, SHEAR, SPACE, changed, faults, source

MATRIX = changed(SHEAR, "shear, stiffness: [2000, 1000]", "matrix, stiffness: [[3000, -1000], [-1000, 1000]]")
PLANE = changed(
    CANTILEVER, "{type: cantilever, section: column}", "{type: frame2d, grid: {x: [0, 6], columns: column}}"
)
PULSE = SHEAR + "time_history: {p: {force: {x: [1, 2]}, function: [[0, 1], [1, 0]], duration: 2, dt: 0.01}}"


def test_all_faults_come_at_once_in_the_order_of_the_file():
    text = CANTILEVER
    for old, new in [
        ("damping", "dampng"),
        ("material: concrete", "material: concret"),
        ("mass: 40", "mass: -40"),
        ("section: column}", "section: [column, column]}"),
        ("  q: 1.5", "  q: 1.5\n  q: 2\n  magnitude: 6"),
    ]:
        text = changed(text, old, new)
    assert [(fault.line, fault.key, fault.mend) for fault in faults(text)] == [
        (3, ("dampng",), "Did you mean 'damping'?"),
        (9, ("sections", "column", "material"), "Did you mean 'concrete'?"),
        (14, ("storeys", 0, "mass"), "It must be at least 0 t."),
        (
            16,
            ("structure", "section"),
            "Give one entry per storey, from the bottom up, and write decimals with a point.",
        ),
        (23, ("seismic", "q"), "Keep one of the two."),
        (24, ("seismic", "magnitude"), "Keep only one of these keys."),
    ]


RULES = [
    (CANTILEVER, "format: 1", "format: 2\nnew: key", "newer than this program"),
    (CANTILEVER, "format: 1", "", "'format' is missing"),
    (CANTILEVER, "height: 4", "heigth: 4", "unknown key 'heigth'"),
    (CANTILEVER, "mass: 40", "mas: 40", "unknown key 'mas'"),
    (CANTILEVER, "    h: 1\n", "", "does not make a shape"),
    (CANTILEVER, "E: 33000000", "{E: 33e6, class: C30/37}", "E and class cannot"),
    (CANTILEVER, "repeat: 2", "repeat: 2, centre: [1, 1]", "does not apply to type cantilever"),
    (CANTILEVER, "repeat: 2", "repeat: 2, rigid: false", "does not apply to type cantilever"),
    (CANTILEVER, "section: column}", "section: column, stiffness: 3}", "does not apply to type cantilever"),
    (CANTILEVER, "section: column}", "section: column, self_weight: true}", "unit weight"),
    (CANTILEVER, "q: 1.5", "q: 0.9", "out of range"),
    (CANTILEVER, "q: 1.5", "q: {x: 2, y: 2}", "does not apply"),
    (CANTILEVER, "q: 1.5", "q: {system: frame, ductility: DCH}", "regularity.plan and regularity.elevation"),
    (CANTILEVER, "q: 1.5", "q: 1.5\n  lifetime: 100", "only with probability"),
    (CANTILEVER, "combination: cqc", "accidental_eccentricity: 5 %", "does not apply"),
    (CANTILEVER, "combination: cqc", "spectrum: {record: a}", "unknown record"),
    (CANTILEVER, "title:", "language: xx, title:", "no translation"),
    (CANTILEVER, "title:", "logo: quake.txt, title:", "not a PNG"),
    (SHEAR, "[2000, 1000]", "[2000]", "1 entries for 2 storeys"),
    (SHEAR, "mass: 10", "mass: 0", "no mass"),
    (SHEAR, "format: 1", "format: 1\nrsa:", "needs the `seismic` block"),
    (SHEAR, "format: 1", "format: 1\nchecks:", "needs the `seismic` block"),
    (SHEAR, "format: 1", "format: 1\nrecords: {a: {artificial: {}}}", "needs the `seismic` block"),
    (MATRIX, "[-1000, 1000]", "[-1000.01, 1000]", "not symmetric"),
    (MATRIX, "3000", "1000", "not positive definite"),
    (MATRIX, "3000", "-3000", "not positive definite"),
    (MATRIX, "[-1000, 1000]", "[1000]", "not square"),
    (MATRIX, "repeat: 2", "repeat: 3", "2 rows for 3 storeys"),
    (PLANE, "[0, 6],", "[0, 6], y: [0, 5],", "does not apply to type frame2d"),
    (PLANE, "[0, 6],", "[0, 6, 6],", "must increase"),
    (PLANE, "[0, 6],", "[0, 6], base: {rz: free},", "does not apply to type frame2d"),
    (PLANE, "grid:", "nodes: {1: [0, 0], '1': [1, 1]}, grid:", "duplicate key '1'"),
    (PLANE, "grid:", "nodes: {1: [0, 0, 0]}, grid:", "has 2 coordinates, not 3"),
    (PULSE, "[1, 2]", "[1, 2, 3]", "3 entries for 2 storeys"),
    (PULSE, "[1, 0]]", "[0, 0]]", "must increase"),
    (PULSE, "[[0, 1]", "[[0.5, 1]", "start at time 0"),
    (PULSE, "duration: 2, ", "", "'duration' is missing"),
    (PULSE, "0.01", "1e-7", "more than the limit"),
    (SPACE, "cracked: yes", "cracked: yes, stiffness_factor: 0.5", "cannot be given together"),
    (SPACE, "bf: 1", "bf: 0.2", "narrower than the web"),
    (SPACE, ", occupancy: correlated", "", "needs occupancy"),
    (SPACE, ", category: A, occupancy: correlated", "", "psi_e or category is missing"),
    (SPACE, "    y: [0, 5]\n", "", "'y' is missing"),
    (SPACE, "90 deg", "90", "may mean 90 deg"),
    (SPACE, "2-4", "2-5", "no storey 5"),
    (SPACE, "2-4", "[2-4, 3]", "listed twice"),
    (SPACE, "zone: 4", "zone: 6", "no zone '6'"),
    (SPACE, "thickness: 30", "thickness: 20", "reach 20 m"),
    (SPACE, "x: 2, ", "", "missing for direction x"),
    (SPACE, ", unit: g", "", "unit of Sa is not stated"),
    (SPACE, "z: 12", "z: 13", "above the building"),
    (SPACE, "pga: 0.2 g", "pga: 0.2 g, scale: 2", "cannot be given together"),
    (SPACE, "{artificial: 7}", "{x: [real, made], y: [real]}", "y has 1"),
    (SPACE, "set: code", "set: cod", "unknown record set"),
    (SPACE, "repeat: 3", "repeat: 1000000000", "beyond the limit"),
    (SHEAR, "repeat: 2}", "repeat: 1000}, {height: 3, mass: 1}", "limit of 1000 storeys"),
    (SPACE, "[0, 6, 12]", str(list(range(201))), "limit of 200"),
]


@pytest.mark.parametrize(("text", "old", "new", "cause"), RULES, ids=[rule[3] for rule in RULES])
def test_one_mistake_gives_one_fault(text, old, new, cause):
    (fault,) = faults(changed(text, old, new))
    assert cause in fault.cause


def test_rounding_may_leave_a_matrix_slightly_unsymmetric():
    assert (
        source(changed(MATRIX, "[-1000, 1000]", "[-1000.0005, 1000]")).project.structure.stiffness[1][0] == -1000.0005
    )


def test_a_huge_grid_is_refused_before_it_is_built():
    text = changed(changed(SPACE, "[0, 6, 12]", str(list(range(200)))), "[0, 5]", str(list(range(200))))
    (fault,) = faults(text)
    assert "200001 nodes" in fault.cause


def test_deep_nesting():
    assert "nesting" in faults("a: " + "[" * 200_000)[0].cause
    chain = "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))
    assert "nesting" in faults(chain)[0].cause


def test_aliases_that_multiply_or_loop():
    laughs = "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))
    assert "aliases expanded" in faults(laughs)[0].cause
    assert "no complete block or value with the anchor" in faults("a: &a [*a]")[0].cause


def test_file_size_and_fault_count():
    assert "larger than the limit" in faults(SHEAR + "#" * limits.PROJECT_BYTES)[0].cause
    assert len(faults(SHEAR + "".join(f"key{n}: 1\n" for n in range(5000)))) == limits.FAULTS + 1


@pytest.mark.parametrize(
    ("key", "line"),
    [
        (("storeys", 0, "mass"), 14),
        (("storeys", 2, "mass"), 15),
        (("storeys", "2"), 15),
        (("seismic", "q", "x"), 22),
        (("materials", "concrete", "poisson"), 5),
        (("checks",), None),
    ],
)
def test_line_of_a_key(key, line):
    assert source(CANTILEVER).line(key) == line


def test_locate_fills_only_what_is_missing():
    foreign = Fault("b", file="quake.txt", line=2)
    located = source(SPACE).locate(InputError(Fault("a", key=("materials", "concrete", "class")), foreign))
    assert located.faults == (Fault("a", "", ("materials", "concrete", "class"), "p.yaml", 2), foreign)


def test_inputs_are_flat_and_count_storeys_from_one():
    loaded = source(SPACE)
    inputs = loaded.inputs()
    assert (inputs["storeys.4.centre.2"], inputs["materials.concrete.class"]) == (2.5, "C30/37")
    assert (inputs["national.beta"], inputs["records.real.file"]) == (0.1, loaded.files["quake.txt"].sha256)


def test_order_of_keys_does_not_reach_the_model():
    swapped = changed(SPACE, "x: real, y: {record: made, factor: -0.3}", "y: {factor: -0.3, record: made}, x: real")
    copy = pickle.loads(pickle.dumps(source(swapped)))
    assert repr(copy.project.model_dump()) == repr(source(SPACE).project.model_dump())
