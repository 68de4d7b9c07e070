"""Spectra as people head them. The expected points are those that were written."""

import numpy as np
import pytest

from support.projects import SHEAR, faults, source

POINTS = [(0.02, 0.24), (0.1, 0.5), (0.5, 0.6), (1, 0.3), (4, 0.04)]
IN_SI = np.array(POINTS) * [1, 9.81]


def table(head, separator=",", times=1, sizes=1, form="{t}{s}{sa}"):
    rows = (form.format(t=f"{t * times:g}", sa=f"{sa * sizes:.8g}", s=separator) for t, sa in POINTS)
    text = "\n".join(rows) + "\n"
    return head + "\n" + (text.replace(".", ",") if separator == ";" else text)


def project(unit):
    return SHEAR + f"rsa: {{spectrum: {{table: t.csv{f', unit: {unit}' if unit else ''}}}}}"


def read(text, unit=""):
    return np.array(source(project(unit), {"t.csv": text}).project.rsa.spectrum.table)


SIZES = {
    1: """Sa (g)|Sa [g]|Sa/g|Sa / g [-]|Sa, g|Sa in g|Sa_g|Sd(T) (g)|Se(T) [g]|Sd(T)/g|Sa (×g)|PSA (g's)|Sa (in g)
        |Sa (5%) (g)|Sa (ζ = 5 %) [g]|Sa (g, 5% damping)|Sa 5% damped (g)|Sd (g) q=3.5|Site B (g)|Sa (units of g)
        |Spectral acceleration (g)|Spektralbeschleunigung [g]|Accélération spectrale (en g)|Accelerazione [g]|Sve (g)
        |Aceleración espectral (g)|Spektralno ubrzanje (u g)|Φασματική επιτάχυνση (g)|Se (ag=0.25g) [g]|Type 1 C (g)
        |Sa 475 years (g)|Ubrzanje / Acceleration (g)""",
    100: "Sa % g|Sa (%g)|Sa [% of g]|Sa in % g|Sa (percent g)|Sa (Prozent von g)|Sa (% de g)|Sa (per cent of g)",
    1000: "Sa (mg)|Sa [milli-g]|Sa in mg",
    9.81: "Sa (m/s2)|Sa [m/s²]|Se m/s^2|Sa (m s-2)|Sa (m·s⁻²)|Sa (m/sec/sec)|Sa (м/с²)|Sa_m_s2|Sa (m/sn2)|Sa/(m/s²)",
    981: "Sa (gal)|Sa (Gal)|Sa (cm/seg2)|Sa (см/с2)|SA (CM/S/S)|Sa (cm/sek²)|Sa (centimetres per second squared)",
}
HEADS = [(head.strip(), size) for size, heads in SIZES.items() for head in heads.split("|")]


@pytest.mark.parametrize(("head", "size"), HEADS)
def test_the_unit_of_a_heading(head, size):
    for separator in ";\t":
        assert read(table(f"T (s){separator}{head}", separator, sizes=size)) == pytest.approx(IN_SI)


PERIODS = """T|t|Tn|x|T [sec]|T (s.)|T/s|T, s|Period (seconds)|Period in seconds|Période (secondes)|Periode [Sekunden]
    |Schwingdauer T [s]|Periodo (secondi)|Período (segundos)|Okres [s]|Период, с|Περίοδος (sec)|Periyot (sn)|PERIOD (S)
    |Svängningstid (s)|Period T1 (s)"""


@pytest.mark.parametrize("head", PERIODS.split("|"))
def test_headings_of_periods(head):
    assert read(table(f"{head.strip()};Sa (g)", ";")) == pytest.approx(IN_SI)


LAYOUTS = {
    "no headings": (table(""), "g"),
    "a title of two words": (table("Design spectrum", " "), "g"),
    "a title with a comma": (table("Site A, soil B"), "g"),
    "a function": (table("T,Se(T)"), "g"),
    "a remark in brackets": (table("T,Sa (elastic)"), "g"),
    "long headings between spaces": (table("Natural period (s) Spectral acceleration (% g)", " ", sizes=100), ""),
    "loose units between spaces": (table("T ms Sa % g", " ", 1000, 100), ""),
    "a comment": (table("# T[ms] Sa[m/s2]", " ", 1000, 9.81), ""),
    "listed columns": (table("# Columns: T (ms), Sa (g)\n# made by hand", " ", 1000), ""),
    "a row of units": (table("Period,Acceleration\nms,%g", ",", 1000, 100), ""),
    "line breaks in headings": (table('"Period\n(s)","Sa\n(g)"'), ""),
    "swapped columns": (table("Sa (g),T (s)", form="{sa},{t}"), ""),
    "other quantities beside": (table("No,T (s),f (Hz),Sa (g),Sd (m)", form="1,{t},2,{sa},3"), ""),
    "the unit in a title": (table("Design spectrum in m/s2 for ag = 0.25 g\nT,Sa", sizes=9.81), ""),
    "the unit as a parameter": (table("Units,% g\nT,Sa", sizes=100), ""),
    "the unit in German": (table("Einheit: cm/s²\nT;Sa", ";", sizes=981), ""),
    "the unit below": (table("T,Sa", sizes=100) + "All values in % g\n", ""),
    "a source below": (table("T,Sa (g)") + "Source: site report, 2021\n", ""),
    "parameters": (table("ag;2,35;m/s2\nS;1,15\nTB (s);0,2\nTC;0,6\nDamping;5 %\nSoil;C\n\nT;Sa (g)", ";"), ""),
    "more parameters than points": (table("".join(f"p{n},0.{n}\n" for n in range(12)) + "T,Sa (g)"), ""),
    "parameters without headings": (table("ag,0.24\nq,3.5"), "g"),
    "parameters between spaces": (table("ag 0.24\nq = 3.5\nT Sa", " "), "g"),
    "parameters along a row": (table("ag (m/s2),S,TB (s),TC (s)\n2.35,1.15,0.2,0.6\n\nT,Sa"), "g"),
    "two parameters along a row": (table("ag (m/s2),q\n2.35,3.5\nT,Sa"), "g"),
    "parameters beside": ("T,Sa (g),,ag,2.35\n0.02,0.24,,q,3.5\n0.1,0.5,,S,1.2\n0.5,0.6\n1,0.3\n4,0.04", ""),
    "parameters on the left": (",,,T,Sa (g)\nag,2.35,,0.02,0.24\nq,3.5,,0.1,0.5\n,,,0.5,0.6\n,,,1,0.3\n,,,4,0.04", ""),
    "a damping ratio": (table("Design spectrum for a damping ratio of 0.05\nT,Sa"), "g"),
    "one against the other": (table("Acceleration (g) vs period (s)"), ""),
    "a return period": (table("Return period 1000 years, importance factor 1.0, 10% in 50 years\nT,Sa (g)"), ""),
    "the soil's velocity": (table("Shear wave velocity 300 m/s\nT,Sa"), "g"),
    "a frequency among the parameters": (table("Cut-off frequency: 33 Hz\nT,Sa (g)"), ""),
    "a converted table": (table("Converted from m/s2 to g\nT,Sa (g)"), ""),
    "a contradiction settled": (table("Units: m/s2\nT,Sa (g)"), "g"),
    "settled against the heading": (table("Units: m/s2\nT,Sa (g)", sizes=9.81), "m/s2"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert read(*LAYOUTS[name]) == pytest.approx(IN_SI)


def refusal(text, unit="g"):
    return faults(project(unit), {"t.csv": text})[0].cause


FREQUENCIES = """f|F [1/s]|Freq.|Frequenz|Eigenfrequenz f|Fréquence|Frequenza|Frecuencia|Frequência|Frekvencija
    |Učestanost|ω (rad/s)|Częstotliwość|Частота|Συχνότητα|Frekans|Frecvență|x (Hz)|Tíðni|w [rad/s]|1/T"""


@pytest.mark.parametrize("head", FREQUENCIES.split("|"))
@pytest.mark.parametrize("separator", [";", "   "])
def test_a_spectrum_against_frequency_is_refused(head, separator):
    assert "frequency" in refusal(table(f"{head.strip()}{separator}Sa (g)", separator))


SCALED = """Sa x 10|Sa×10|Sa*100|100*Sa|10 x Sa|Sa (g) x10|Sa/10|Sa (g/10)|Sa (0.1 g)|Sa [10^-2 g]
    |Sa (10⁻³ g)|Sa [1e-3 g]|Sa (1/100 g)
    |Sa (g x 1000)|Sa (x100)|Sa ·10³|Sa times 10|Sa mal 10|Sa fois 100|Sa (tenths of g)|Sa in Hundertstel g
    |Sa (centièmes de g)|Sa (‰ g)|Sa (g) 1000|Sa (µg)|Sa (%)|Sa x 9.81|Sa (Faktor 10)|Sa (dg)|2×Sa|Sa 0.01g|Sa E-3
    |Sa/ag|Se(T)/ag|Sa / PGA|Se/(ag·S)|Sa/amax [-]|Sd·q|Sa*g|Sa/g (m/s2)|Normalised Sa|β(T)|Amplification|Sa % (g)
    |Sv|PSV|Sv (m/s)|Sa (cm/s)|Sd (mm)|SD|SDe(T)|Velocity|Geschwindigkeit|Vitesse|Spostamento|Desplazamiento
    |Brzina|Pomak|Fourier amplitude (g)|FAS|Amplitude (g·s)|PSD (g²/Hz)|Sa (g-s)
    |Sa in ag|Sa (PGA)|Sa (x ag)|Sa over PGA|log Sa (g)|ln(Sa)|Скорость"""


@pytest.mark.parametrize("head", SCALED.split("|"))
@pytest.mark.parametrize("separator", [";", " "])
def test_a_factor_or_another_quantity_is_refused_though_a_unit_is_given(head, separator):
    cause = refusal(table(f"T{separator}{head.strip()}", separator))
    assert any(word in cause for word in ("unit", "multiplier"))


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("Values x 10\nT,Sa", "multiplier"),
        ("Alle Werte mal 100\nT,Sa", "multiplier"),
        ("Multiply by 9.81\nT,Sa", "multiplier"),
        ("Scale factor,0.01\nT,Sa (g)", "multiplier"),
        ("Sa in units of 0.01 g\nT,Sa", "multiplier"),
        ("T,Sa\ns,g x 10", "multiplier"),
        ("T/TC,Sa", "ratio"),
        ("T x 100,Sa", "multiplier"),
        ("Velocity response spectrum\nT,S", "velocity"),
        ("Spettro di spostamento", "displacement"),
        ("Fourier spectrum\nT,A (g)", "Fourier"),
        ("Spectrum normalised to the PGA\nT,Sa", "ratio"),
        ("Elastic spectrum Se/ag", "ratio"),
        ("Spectral acceleration against frequency", "frequency"),
        ("Spectrum in % g\nT,Sa", "states %g"),
        ("T (s),Sa (g)\nPGA,0.24", "not a number"),
        ("T (s),Sa (g)\nO.01,0.24", "not a number"),
    ],
)
def test_titles_that_change_the_meaning(head, cause):
    assert cause in refusal(table(head))


@pytest.mark.parametrize(
    "title",
    [
        *("ag (m/s2): 2.35", "ag [g],0.24", "ag,2.35,m/s2", "PGA in g: 0.24", "ag = 0.24 g", "g = 9.81 m/s2"),
        *("Bodenbeschleunigung in m/s2,2.35", "Accélération de calcul (m/s2),2", "Block G", "agR (g),S\n0.2,1.2"),
        *("Ubrzanje tla [g] 0.24", "Design ground acceleration (g) = 0.24", "a,0.24,g", "Beschleunigung,m/s2,2"),
    ],
)
def test_a_parameters_unit_is_not_that_of_the_spectrum(title):
    assert "not stated" in refusal(table(f"{title}\nT,Sa"), "")


def test_a_contradiction_quotes_both_statements():
    cause = refusal(table("Units: m/s2\nT,Sa (g)"), "")
    assert "'Sa (g)' against 'Units: m/s2'" in cause


def test_bare_numbers_that_rise_to_a_plateau_are_not_taken_for_periods():
    assert "frequency" in refusal("0.25 0.04\n1 0.3\n5 0.6\n50 0.24\n")
