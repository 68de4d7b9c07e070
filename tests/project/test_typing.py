"""Input as engineers type it."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakecalc.errors import InputError
from quakecalc.project.schema import measures
from quakecalc.tabular.numerals import read_numeral
from support.projects import CANTILEVER, SHEAR, SPACE, changed, faults, source

CLEAN = source(CANTILEVER).project
repeatable = settings(derandomize=True, deadline=None, database=None, max_examples=200)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_encodings_and_line_endings(encoding):
    assert source(CANTILEVER.replace("\n", "\r\n").encode(encoding)).project == CLEAN


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("33000000", e) for e in ("33e6", "3,3E+7", "33 000 MPa", "33\u00a0000\u202fN/mm2", "33GPa", "33 Gpa")),
        *(
            ("33000000", e)
            for e in ("33e6 kN/m²", "33'000'000", "33,000,000", "33.000.000,0", "3300 kN/cm^2", '"33e6"')
        ),
        *(("b: 0.3", f"b: {b}") for b in ("0,3 m", "0,300", ".3", "30 cm", "300mm", "+0.3")),
        ("mass: 40", "mass: 040"),
        ("mass: 40", "mass: 40 000 kg"),
        ("    mass: 40", "\u00a0\u00a0\u00a0\u00a0mass:\u00a040\u00a0# roof"),
        *(("0.05", damping) for damping in ("5%", "5 %", "5e\u22122", "0,05")),
        *(("0.981", agR) for agR in ("0.1 g", "0,1g", "98.1 cm/s²", "0.981 m s-2")),
        ("ground: C", "ground: c"),
        ("cqc", "CQC"),
        ("II", "ii"),
        ("q: 1.5", "q: {x: 1.5}"),
        ("rsa: {combination: cqc}", "rsa:"),
        ("rsa: {combination: cqc}", "rsa: {}\nsweep:\n---"),
        ("  - height: 4\n    mass: 40\n  - {height: 3,", "  - &s {height: 4, mass: 40}\n  - {<<: *s, height: 3,"),
    ],
)
def test_gives_the_clean_result(old, new):
    assert source(changed(CANTILEVER, old, new)).project == CLEAN


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("mass: 40", "mass: 1,000", 14, "thousands separator"),
        ("33000000", "33.000 MPa", 6, "thousands separator"),
        ("h: 1\nstoreys:\n  - height: 4", "h: 1.200\nstoreys:\n  - height: 4,5", 11, "line 13 has a decimal comma"),
        ("{height: 3,", "{height: 3,5,", 15, "decimal comma splits"),
        ("mass: 30,", "mass: 30,5 t,", 15, "decimal comma splits"),
        ("0.05", "[0,05]", 3, "decimal comma splits"),
        ("0.05", "5", 3, "may mean 5 %"),
        ("33000000", "33", 6, "may mean 33 GPa"),
        ("II", "2", 19, "class II or a factor"),
        ("0.981", "0.25", 18, "may mean 0.25 g"),
        ("b: 0.3", "b: 30", 10, "may mean 30 cm"),
        ("mass: 40", "mass: 400 kN", 14, "wrong unit for a mass"),
        ("mass: 40", "mass: 40 tons", 14, "not a known unit"),
        ("mass: 40", "mass: \u221240", 14, "is negative"),
        ("mass: 40", "mass: 1:30", 14, "not a known unit"),
        ("mass: 40", "mass: 10\u00b3", 14, "not a known unit"),
        ("mass: 40", "mass: 4 0", 14, "not a number"),
        ("mass: 40", "mass: true", 14, "yes or no"),
        ("mass: 40", "mass: .nan", 14, "not a finite number"),
        ("mass: 40", "mass: 1e999", 14, "to be a physical value"),
        ("mass: 40", "mass:", 14, "value is missing"),
        ("mass: 40", "mass: !!python/name:os.sep ''", 14, "tag"),
        ("    mass: 40", "\tmass: 40", 14, "tab"),
        ("repeat: 2", "repeat: 2.5", 15, "not a whole number"),
        ("Čelični stup", "{{ 7*7 }}", 2, "a key must be a word"),
        ("damping: 0.05", "gravity: 1 g", 3, "cannot be given in g"),
    ],
)
def test_is_refused_with_its_cause(old, new, line, cause):
    found = faults(changed(CANTILEVER, old, new))
    assert {(fault.file, fault.line) for fault in found} == {("p.yaml", line)}
    assert cause in found[0].cause
    assert found[0].mend


@pytest.mark.parametrize("lines", ["[0,6,12]", "[0, 6, 12]", "[0.0,6.0, 12]", "[0, 600 cm, 12 m]"])
def test_lists_without_doubt(lines):
    assert source(changed(SPACE, "[0, 6, 12]", lines)).project.structure.grid.x == (0, 6, 12)


@pytest.mark.parametrize("stiffness", ["[3,5, 3,0]", "[3,5 kN/mm]", "[2,000]", "500,400,300", "500 400 300"])
def test_lists_in_doubt(stiffness):
    text = (
        f"format: 1\nstoreys: [{{height: 3, mass: 1, repeat: 2}}]\nstructure:\n  type: shear\n  stiffness: {stiffness}"
    )
    (fault,) = faults(text)
    assert "ambiguous" in fault.cause


@pytest.mark.parametrize("text", ["010", "1.10", "NO", "1:30", "2025-03-01", "33e6", "<script>", "=cmd()", "a\u00a0b"])
def test_text_stays_as_typed(text):
    assert source(f"{SHEAR}project:\n  number: {text}").project.project.number == text


def test_g_is_the_projects_gravity_wherever_that_is_written():
    assert source(changed(CANTILEVER, "0.981", "0.1 g") + "gravity: 10").project.seismic.agR == 1


@pytest.mark.parametrize(
    ("measure", "text", "value"),
    [
        (measures.LENGTH, "10 ft", 3.048),
        (measures.SECOND_MOMENT, "25e5 cm4", 0.025),
        (measures.SECOND_MOMENT, "1 in⁴", 4.162314e-7),
        (measures.PRESSURE, "1 ksi", 6894.757),
        (measures.PRESSURE, "1 psi", 6.894757),
        (measures.STIFFNESS, "1 kip/in", 175.1268),
        (measures.FLEXIBILITY, "2 mm/MN", 2e-6),
        (measures.MASS, "1 kip·s²/in", 175.1268),
        (measures.MOMENT, "1 kip-ft", 1.355818),
        (measures.ACCELERATION, "250 gal", 2.5),
    ],
)
def test_conversion_factors(measure, text, value):
    assert measure.value(read_numeral(text), 9.81) == pytest.approx(value, rel=1e-6)


@repeatable
@given(
    st.integers(1, 10**7),
    st.sampled_from([("kN/m", 0), ("N/mm", 0), ("N/m", 3), ("MN/m", -3), ("kN/cm", -2), ("kN/mm", -3)]),
    st.sampled_from(".,"),
)
def test_the_unit_does_not_change_a_single_bit(digits, unit, mark):
    value = Decimal(digits).scaleb(-2)
    typed = f"{value.scaleb(unit[1]):.6f} {unit[0]}".replace(".", mark)
    assert source(changed(SHEAR, "[2000, 1000]", f'"{typed}"')).project.structure.stiffness == (float(value),) * 2


_PIECES = st.sampled_from(
    [*"{}[],:-#&*!|>'\"%\n\t 0é\u00a0\x85", "<<: ", "null", "x", "y: 1", "1e400", "-1", "[]", "{}", "&a ", "*a", "? "]
)


@settings(repeatable, max_examples=400)
@given(st.sampled_from([CANTILEVER, SPACE]), st.randoms(use_true_random=False), st.lists(_PIECES, max_size=3))
def test_damage_gives_a_project_or_located_faults(text, random, pieces):
    start = random.randrange(len(text))
    try:
        project = source(text[:start] + "".join(pieces) + text[start + random.randrange(12) :]).project
    except InputError as error:
        assert error.faults
        assert all(fault.file == "p.yaml" and fault.line and fault.mend for fault in error.faults)
    else:
        assert type(project).model_validate(project.model_dump()) == project
