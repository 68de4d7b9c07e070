import pytest

from quakecalc.project.loading import variants
from support.projects import CANTILEVER, SHEAR, changed, faults, source


def test_every_combination_is_a_variant():
    text = CANTILEVER + "sweep:\n  seismic.q: [1.5, 3]\n  storeys.2.mass:\n    - 40\n    - 50,5 t\n"
    projects = [source(text, overrides=overrides).project for overrides in variants(source(text))]
    assert [(p.seismic.q["x"], *(storey.mass for storey in p.storeys)) for p in projects] == [
        (1.5, 40, 40, 40),
        (1.5, 40, 50.5, 50.5),
        (3, 40, 40, 40),
        (3, 40, 50.5, 50.5),
    ]
    assert variants(source(CANTILEVER)) == [{}]


def test_blocks_and_absent_keys_can_be_swept():
    text = CANTILEVER + "sweep:\n  materials.concrete: [{class: C20/25}]\n  national.overrides.beta: [0.1]\n"
    project = source(text, overrides=variants(source(text))[0]).project
    assert (project.materials["concrete"].concrete_class, project.materials["concrete"].E) == ("C20/25", None)
    assert project.national.values["beta"].value == 0.1


def test_an_override_changes_one_use_of_an_anchor():
    text = changed(SHEAR, "{height: 3, mass: 10, repeat: 2}", "&s {height: 3, mass: 10}, *s")
    assert [storey.mass for storey in source(text, overrides={"storeys.1.mass": "7"}).project.storeys] == [7, 10]


def test_names_may_have_dots():
    text = CANTILEVER.replace("column", "C0.3")
    assert source(text, overrides={"sections.C0.3.b": "40 cm"}).project.sections["C0.3"].b == 0.4


def test_a_bad_value_is_a_fault_of_its_variant_only():
    text = CANTILEVER + "sweep:\n  seismic.q: [2, -1]"
    good, bad = variants(source(text))
    assert source(text, overrides=good).project.seismic.q == {"x": 2}
    assert [(fault.key, fault.line) for fault in faults(text, overrides=bad)] == [(("seismic", "q"), 25)]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("seismc.q: [1]", "Did you mean 'seismic'?"),
        ("seismic.grund: [A]", "Did you mean 'ground'?"),
        ("materials.concret.E: [1]", "Did you mean 'concrete'?"),
        ("storeys.0.mass: [1]", "numbered from 1 to 2"),
        ("storeys.3.mass: [1]", "numbered from 1 to 2"),
        ("seismic.q.x: [1]", "single value"),
        ("gravity.x: [1]", "not an input key"),
        ("seismic.q: 3", "expected a list"),
        ("seismic.q: [1,5]", "decimal commas"),
        (f"seismic.q: {list(range(501))}", "limit of 500 variants"),
    ],
)
def test_a_bad_key_is_a_fault_of_the_file(entry, message):
    (fault,) = faults(f"{CANTILEVER}sweep: {{{entry}}}")
    assert (fault.line, fault.key[0]) == (24, "sweep")
    assert message in str(fault)
