"""Records as people head and annotate them. Each holds the start of El Centro, which NumPy reads for comparison."""

import numpy as np
import pytest

from quakecalc import InputError
from quakecalc.records.reading import parse_record
from support import ROOT

T, A = np.loadtxt(ROOT / "config/records/elcentro_1940_ns.csv", delimiter=",", skiprows=1)[:120].T
B = A[::-1][:70]
G, STEP, DT = {"unit": "g"}, {"unit": "g", "dt": 0.02}, {"dt": 0.02}


def rows(separator, *columns, pad=""):
    longest = max(map(len, columns))
    texts = [[v if isinstance(v, str) else f"{v:.9g}" for v in column] + [pad] * longest for column in columns]
    return "".join(separator.join(text[i] for text in texts) + "\n" for i in range(longest))


def beside(text, notes, start=0):
    lines = text.splitlines()
    for index, note in enumerate(notes, start):
        lines[index] += note
    return "\n".join(lines)


def parse(text, **given):
    return parse_record(text.encode(), "quake.txt", **given)


COLUMN, PAIRS, GAL = rows("", A), rows(",", T, A), rows("", A * 980.665)
CSV = "t (s),acc (g)\n" + PAIRS
FIXED = rows("", *([f"{value:12.6f}" for value in column] for column in (T, B, A)), pad=" " * 12)
SAME = {
    **{
        head: (f"{head}\n" + rows(";", T, A * size), {})
        for head, size in {
            "Zeit [s];Beschleunigung [m/s²]": 9.80665,
            "Temps (secondes);Accélération (% de g)": 100,
            "Tempo (s);Accelerazione (cm/sec2)": 980.665,
            "Tiempo (seg);Aceleración (gal)": 980.665,
            "Czas [s];Przyspieszenie [mm/s2]": 9806.65,
            "Время, с;Ускорение, см/с²": 980.665,
            "Χρόνος (s);Επιτάχυνση (g)": 1,
            "Zaman (sn);İvme (cm/sn2)": 980.665,
            "time_s;accel_mps2": 9.80665,
            "t;a(t) [milli-g]": 1000,
            "t;acc/g": 1,
            "t;a_g (m/s2)": 9.80665,
            "t;acc in percent g": 100,
            "t;GM 10 (g)": 1,
            "t;Kobe 1995/090 (g)": 1,
            "t;Acc X1 (g)": 1,
            "t;acc N/S (g)": 1,
            "t;acc (T) [g]": 1,
            "t;Long period pulse (g)": 1,
            "t;acc (dm/s2)": 98.0665,
            "Time;Acceleration\n[s];[% g]": 100,
        }.items()
    },
    **{
        title: (f"{title}\nacc (g)\n" + COLUMN, {})
        for title in (
            *("Zeitschritt: 0,02 s", "Pas de temps = 20 ms", "Passo di campionamento 0.02 s", "Δt = 1/50 s"),
            *("Vremenski korak: 0,02 s", "Шаг по времени: 0.02 с", "Abtastrate 50 Hz", "fs = 50 Hz", "dt (ms),20"),
            *("Frecuencia de muestreo: 50 Hz", "sampled at 50 Hz", "50 samples per second", "dt=0.02 for 2.4 s"),
            *("Original dt = 0.005 s\ndt = 0.02 s", "Resampled from 0.005 s to dt = 0.02 s", "El Centro NS dt=0.02"),
            *("dt = 0.02 s (decimated from 200 sps)", "dt = 0.02\nSampling rate: 50 Hz", "NPTS,DT\n120,0.02"),
            *("dt = 0.02 s, integration time step = 0.001 s", "Original number of points: 1560\nTime step 0.02"),
            *("Converted from cm/s2 to g, dt = 0.02", "Original units: cm/s2\ndt = 0.02", "dt = 0.02, Vs30 = 300 m/s"),
            *("Sampling rate 200 Hz, decimated to 50 Hz", "Resampled from 0.005 s to 0.02 s", "Source PEER dt=0.02"),
            *("dt=0.02\nMatched to ag (0.1 g)", "dt=0.02\nFormat (1E15.6), C:/data/10/a.txt", "```\ndt=0.02"),
            *("dt=0.02\nInput for a 5 storey building, hazard level 2", "dt=0.02\nSoil layer (10 m)"),
            *("dt = 0.02, Ms 7.1", "dt=0.02 Ms=7.1, FS = 2 g", "dt=0.02\nAccelerations originally in gal, now in g"),
            *("dt = 0.02, no clipping, made from raw data", "dt = 0.02, horizontal, free field, ground level"),
        )
    },
    **{
        f"{title}, with dt": (f"{title}\nacc (g)\n" + COLUMN, DT)
        for title in ("Resampled from dt = 0.005 s", "dt = 0.01\nSampling rate: 50 Hz", "dt = 0.01\ndt = 0.02")
    },
    **{title: (f"{title}\n{COLUMN}", STEP) for title in ("Long period motion", "Power plant", "Acceleration (sim)")},
    "a conversion in German": ("Umgerechnet von cm/s2 in g\n" + COLUMN, STEP),
    "full-width brackets": ("t,acc（g）\n" + PAIRS, {}),
    "times overrule a former step": ("Resampled from dt = 0.005 s\n" + CSV, {}),
    "dt chooses the times": ("dt = 0.01\n" + CSV, DT),
    "the unit chooses the heading": ("Units: cm/s2\n" + CSV, G),
    "the unit chooses the title": ("Units: cm/s2\nacc (g)\n" + GAL, {"unit": "gal", **DT}),
    "count, then step": ("120\n0.02\n" + GAL, {"unit": "gal"}),
    "step, then count": ("0.02\n120\n" + GAL, {"unit": "gal"}),
    "step and count": ("0.02 120\n" + GAL, {"unit": "gal"}),
    "count and step with a comma": ("120,0.02\n" + PAIRS, G),
    "a count below the peak": ("120\n" + GAL, {"unit": "gal", **DT}),
    "count and step over rows": ("120\n0.02\n" + rows(" ", *A.reshape(-1, 5).T), G),
    "a summary": (beside(CSV, [",,PGA,0.32,g", ",,Mw,6.9", ",,dt,0.02"], 1), {}),
    "a summary from the headings on": (beside(CSV, [",,PGA,0.32", ",,Mw,6.9"]), {}),
    "a summary without a gap": (beside(CSV, [",PGA,0.32", ",Mw,6.9"], 1), {}),
    "a summary further down": (beside(CSV, [",,max,0.32", ",,min,-0.32"], 40), {}),
    "a summary in the last rows": (beside(CSV, [",,max,0.32", ",,min,-0.32"], 119), {}),
    "a summary under its names": (beside(CSV, [",PGA (m/s2),Mw", ",3.1,6.9"]), {}),
    "names over values in one column": (beside(CSV, [",,PGA", ",,0.32", ",,Mw", ",,6.9"], 1), {}),
    "bare numbers beyond a gap": (beside(CSV, [",,0.32", ",,6.9"], 1), {}),
    "a long summary": (beside(CSV, [f",,item {n},{n}" for n in range(30)], 1), {}),
    "a summary without headings": (beside(PAIRS, [",,PGA,0.32"]), G),
    "a summary on the left": (rows(",", ["", "PGA", "Mw"], ["", 0.32, 6.9], [], ["t", *T], ["a (g)", *A]), {}),
    "a summary with semicolons": (beside(rows(";", T, A), [";;PGA;0.32"] * 3).replace(".", ","), G),
    "a summary with tabs": (beside(rows("\t", T, A), ["\t\tPGA\t0.32", "\t\tJahr\t1940"]), G),
    "a summary after spaces": (beside(rows(" ", T, A), ["   PGA = 0.32", "   Mw 6.9"]), G),
    "a summary beside one column": (beside(COLUMN, [",,PGA,0.32", ",,Mw,6.9"]), STEP),
    "a summary that states the unit": (beside(COLUMN, [";;unit;g", ";;dt;0.02"]), {}),
    "the longer of two": (rows(",", ["t", *T], ["A (g)", *A], ["B (g)", *B]), {"component": "A"}),
    "the longer second": (rows(";", ["t", *T], ["B (g)", *B], ["A (g)", *A]), {"component": "A"}),
    "the shorter of two": (rows(",", ["A (g)", *A], ["B (g)", *A, *B]), {"component": "A", **DT}),
    "shorter by one": (rows(",", ["A (g)", *A], ["B (g)", *A, 0]), {"component": "A", **DT}),
    "padded with NaN": (rows(" ", A, [*A, *B], pad="NaN"), {"component": 1, **STEP}),
    "each with its times": (
        rows(",", ["t", *T[:70] / 2], ["B (g)", *B], [], ["t", *T], ["A (g)", *A]),
        {"component": 2},
    ),
    "two lengths in fixed widths": ("t (s)  B (g)  A (g)\n" + FIXED, {"component": "A"}),
    "NULs at the end": (CSV + "\0" * 700, {}),
    "NULs in a title and after lines": ("Station AB\0\0 NS\n" + CSV.replace("\n", "\0\n"), {}),
    "Ctrl-Z and NULs": (CSV + "\x1a" + "\0" * 20, {}),
}


@pytest.mark.parametrize("name", SAME)
def test_every_form_gives_the_same_record(name):
    text, given = SAME[name]
    record = parse(text, **given)
    assert (record.dt, record.warnings) == (0.02, ())
    assert record.acceleration == pytest.approx(A * 9.80665, rel=1e-7)


SCALED = """acc (g) x 10|acc×100|acc*1000 (g)|10*acc|acc (g/100)|acc [0.001 g]|acc (10^-2 m/s2)|acc (1e-3 g)|acc/981
    |acc (tenths of g)|Beschleunigung in Tausendstel g|accel. (g) fois 10|acc (counts)|acc [mV]|acc (µg)|acc (%)|acc/PGA
    |acc (m/s2 x 100)|acc (g·10⁻³)|ubrzanje (g) puta 10|acc x10 [g]|acc (g) E-03|acc (‰ g)|acc (cg)"""


@pytest.mark.parametrize("head", SCALED.split("|"))
@pytest.mark.parametrize(("before", "body"), [("t,", PAIRS), ("", COLUMN), ("t ", rows(" ", T, A))], ids=range(3))
def test_a_factor_is_refused_though_a_unit_is_given(head, before, body):
    with pytest.raises(InputError, match=r"unit|multiplier"):
        parse(f"{before}{head.strip()}\n{body}", **STEP)


REFUSED = {
    **{
        title: (f"{title}\nacc (g)\n" + COLUMN, {}, "not state its time step")
        for title in (
            *("Resampled from dt = 0.005 s", "Original time step: 0.005 s", "Umgerechnet von dt = 0.005 s auf 0.02 s"),
            *("dt = 0.005 -> 0.02", "Decimated from a sampling rate of 200 Hz", "dt = 0.005 s before resampling"),
            *("Recorded at dt = 0.005 s, resampled", "dt = 0.005 s in the source file", "dt=0.005; decimated by 4"),
            *("Endursýnt dt = 0.005 s í 0.02 s", "Izvorni korak 0,005 s", "dt was 0.005 s"),
        )
    },
    **{
        head: (f"{head}\n" + rows(";", T, A), G, cause)
        for head, cause in {
            "Zeit;Geschwindigkeit": "velocity",
            "Temps;Déplacement": "displacement",
            "Tempo;Velocità (g)": "velocity",
            "Время;Скорость": "velocity",
            "Frequenz;Amplitude": "spectra",
            "f (Hz);Re": "spectra",
            "Période (s);a (g)": "spectra",
            "t;force (kN)": "values in kN",
            "t;normalised acc": "ratio",
            "t x 100;acc": "multiplier",
            "Values multiplied by 1000\nt;acc (g)": "multiplier",
            "Scale factor: 0.001\nt;acc (g)": "multiplier",
        }.items()
    },
    "step against rate": ("dt = 0.01\nAbtastrate: 50 Hz\n" + COLUMN, G, "'dt = 0.01' against 'Abtastrate: 50 Hz'"),
    "dt is neither": ("dt = 0.01\nfs = 50 Hz\n" + COLUMN, {**G, "dt": 0.005}, "contradicts itself"),
    "title against heading": ("Units: cm/s2\n" + CSV, {}, r"'acc \(g\)' against 'Units: cm/s2'"),
    "a wrong count and a step": ("130\n0.02\n" + GAL, {"unit": "gal", **DT}, "first number, 130"),
    "a step and a wrong count": ("0.02\n130\n" + GAL, {"unit": "gal", **DT}, "second number, 130"),
    "a step alone": ("0.02\n" + COLUMN, STEP, "may be the time step"),
    "a split number": (beside(CSV, [",5"], 50), {}, "txt:51: "),
    "a split number in the first row": (beside(CSV, [",5"], 1), {}, "txt:2: "),
    **{
        f"{time!r} for the first time, beside a summary": (
            beside(CSV.replace("\n0,0\n", f"\n{time},0.01\n"), [",,PGA,0.32", ",,Mw,6.9"], 1),
            {},
            "txt:2: ",
        )
        for time in ("NaN", "", "#DIV/0!", "about 0.0")
    },
    "a gap in the shorter record": (rows(",", T, A, [*B[:9], "", *B]), {**G, "component": 1}, "txt:10: a sample is"),
    "times beyond the samples": (rows(",", T, B), G, "txt:71: |txt:1: "),
    "a cut last row": (rows(",", ["t", *T], ["A", *A], ["B", *A]).rpartition(",")[0], {**G, "component": 2}, "txt:121"),
    "a lost block": (CSV[:500] + "\0" * 512 + CSV[1012:], {}, "not a text file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_their_cause(name):
    text, given, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        parse(text, **given)


@pytest.mark.parametrize(
    ("head", "word"),
    [
        *((f"t,{name} (g)", "vertical") for name in ("UD", "Z", "acc_z", "V", "U(+)", "HNZ", "Vertikal", "ELC-UP")),
        *(
            (f"{title}\nt,acc (g)", "vertical")
            for title in ("Component: UP", "Composante verticale", "Orientation = Z")
        ),
        *((f"{title}\nt,acc (g)", "borehole") for title in ("Downhole array", "Sensor depth (m): 103", "Bohrloch 2")),
        *(
            (f"{title}\nt,acc (g)", "structure")
            for title in ("Location: roof", "7th floor", "Messung im 3. Obergeschoss")
        ),
        *((f"{title}\nt,acc (g)", "unprocessed") for title in ("Uncorrected data", "Processing: none", "Rohdaten")),
        ("Sensor clipped\nt,acc (g)", "faulty"),
        ("Scale factor = 1.35\nt,acc (g)", "scale factor of 1.35"),
    ],
)
def test_warnings(head, word):
    (warning,) = parse(f"{head}\n{PAIRS}").warnings
    assert word in warning.english()


@pytest.mark.slow
def test_no_sample_is_lost_or_gained_whatever_stands_beside_them():
    random = np.random.default_rng(12)
    pieces = ["PGA", "0.32", "", "Mw", "1940", "El Centro", "-1", "g", "R (km)"]
    read = 0
    for _ in range(150):
        separator, head = random.choice(list(",;\t")), random.choice(["t,a (g)\n", ""])
        notes = ["," + ",".join(random.choice(pieces, random.integers(1, 4))) for _ in range(random.integers(1, 9))]
        text = beside(head + PAIRS, notes, random.choice([0, 1, 2, 60, 112])).replace(",", separator)
        try:
            record = parse(text, **G, component=1)
        except InputError:
            continue
        read += 1
        assert record.acceleration == pytest.approx(A * 9.80665), text[:200]
    assert read > 75
