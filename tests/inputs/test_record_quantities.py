"""Columns and titles that are not about acceleration. Each table holds the start of El Centro, as NumPy reads it."""

import numpy as np
import pytest

from quakecalc import InputError
from quakecalc.records.reading import parse_record
from support import ROOT

TIMES, SAMPLES = np.loadtxt(ROOT / "config/records/elcentro_1940_ns.csv", delimiter=",", skiprows=1)[:400].T
HUSID = np.cumsum(SAMPLES**2) / np.sum(SAMPLES**2)
CAV = np.cumsum(np.abs(SAMPLES)) * 0.02
VELOCITY = np.cumsum(SAMPLES) * 0.02
PROGRESS = np.linspace(0, 100, len(SAMPLES))


def rows(*columns, separator=";"):
    return "".join(separator.join(f"{value:.8g}" for value in row) + "\n" for row in zip(*columns, strict=True))


def parse(text, **given):
    return parse_record(text.encode(), "quake.txt", unit="g", **given)


def assert_is_el_centro(record):
    assert record.dt == 0.02
    assert record.acceleration == pytest.approx(SAMPLES * 9.80665, rel=1e-7)


TOTALS = {
    "Husid [%]": 100 * HUSID,
    "Husid": HUSID,
    "Husid [-]": HUSID.round(2),
    "Arias (m/s)": 1.8 * HUSID,
    "Arias intensity time history": HUSID,
    "Ia/Ia,max": HUSID,
    "Integral of acceleration squared": HUSID,
    "CAV (g-s)": CAV,
    "Cumulative acceleration (g)": CAV,
    "Peak so far (g)": np.maximum.accumulate(np.abs(SAMPLES)),
    "Energija": np.cumsum(VELOCITY**2),
    "Накопленная доля": PROGRESS,
    "Anteil in Prozent": PROGRESS,
    "Time [%]": PROGRESS,
    "xyz": HUSID,
}


@pytest.mark.parametrize("heading", TOTALS)
def test_a_running_total_is_neither_the_time_nor_a_component(heading):
    total = TOTALS[heading]
    assert_is_el_centro(parse(f"t (s);acc (g);{heading}\n" + rows(TIMES, SAMPLES, total)))
    assert_is_el_centro(parse(f"{heading};t (s);acc (g)\n" + rows(total, TIMES, SAMPLES)))
    assert_is_el_centro(parse(f"t;{heading};NS\n" + rows(TIMES, total, SAMPLES)))
    without_times = f"acc (g);{heading}\n" + rows(SAMPLES, total)
    assert_is_el_centro(parse(without_times, dt=0.02))
    with pytest.raises(InputError, match="not state its time step"):
        parse(without_times, resample=True)


@pytest.mark.parametrize("total", [HUSID, (100 * HUSID).round(), CAV, np.cumsum(VELOCITY**2)], ids=range(4))
def test_a_running_total_without_a_heading_is_known_by_its_shape(total):
    assert_is_el_centro(parse(rows(TIMES, SAMPLES, total, separator=" ")))
    assert_is_el_centro(parse(rows(TIMES, -SAMPLES, SAMPLES, total), component=2))


def test_a_total_between_two_records_is_not_the_time_of_the_second():
    assert_is_el_centro(parse(rows(TIMES, -SAMPLES, HUSID, SAMPLES, HUSID), component=2))
    assert_is_el_centro(parse(rows(HUSID, SAMPLES), dt=0.02))


@pytest.mark.parametrize("form", ["{},{},{:.1%}", "{}\t{}\t{:.0%}", "{};{};{:.2%}", "{} {} {:.1%}"])
def test_percent_signs_in_the_cells(form):
    text = "\n".join(form.format(*row) for row in zip(TIMES, SAMPLES, HUSID, strict=True))
    assert_is_el_centro(parse(text))
    assert_is_el_centro(parse(text.replace("%", " %")))


def test_times_stay_times():
    assert_is_el_centro(parse("Cumulative time (s);acc\n" + rows(TIMES, SAMPLES)))
    assert_is_el_centro(parse("t;Energy Center\n" + rows(TIMES, SAMPLES)))
    with_gap = TIMES + 5 * (TIMES > 3)
    with pytest.raises(InputError, match="samples are missing"):
        parse(rows(TIMES, SAMPLES, with_gap, SAMPLES), component=2)
    with pytest.raises(InputError, match="several columns look like times"):
        parse(rows(TIMES, SAMPLES, PROGRESS))


@pytest.mark.parametrize("text", ["t;Husid\n" + rows(TIMES, HUSID), "Husid\n" + rows(HUSID)], ids=range(2))
def test_a_running_total_alone_is_refused(text):
    with pytest.raises(InputError, match="not acceleration"):
        parse(text, dt=0.02)


LAYOUTS = (rows(SAMPLES), rows(TIMES, SAMPLES, separator=" "), rows(*SAMPLES.reshape(-1, 5).T, separator=" "))
VELOCITIES = """\
TIMESERIES XX_STA__BHN_D, 400 samples, 50 sps, 2002-03-04T05:06:07.000000, SLIST, FLOAT, M/S
TIMESERIES XX_STA__BHN_D, 400 samples, 50 sps, 2002-03-04T05:06:07.000000, SLIST, FLOAT, NM/S
Velocity record
Velocity waveform
Velocity vs time
Scaled velocity
Velocity scaled to PGV = 50 cm/s
Final corrected velocity
Zero-padded velocity (cm/s)
Maximum direction velocity (cm/s)
Station X depth 10 m velocity
TIMESERIES XX 400 samples 50 sps FLOAT CM/S
velocity,400,0.02
cm/s, 400, 0.02
Fault-normal velocity
Velocity, 50 sps
Velocity, component 090
Velocity: 400 samples
Velocity (cm/s) 1940
El Centro 1940 (cm/s)
Velocity time series PGV=30 cm/s
Near-fault velocity time history
Ground velocity (cm/s), PGA = 0.32 g
Peak = 33.4 cm/s, samples in cm/s
Station elevation 30 m, sampling rate 50 Hz, units: cm/sec
depth=10 units=mm/s
Units,cm s-1
Values in centimetres per second
Velocity obtained by integrating the acceleration in g
Acceleration in g, integrated to velocity in cm/s
Velocity from the accelerogram (g)
Accelerograph SMA-1|Velocity
Acceleration units: g, velocity units: cm/s|Data type: velocity
Bodengeschwindigkeit, Abtastrate 50 Hz
Vitesse du sol, maximum 0,3
Velocità, frequenza di campionamento 50 Hz
Registro de velocidad, 50 sps
Brzina tla, brzina uzorkovanja 50 Hz
Prędkość gruntu; max 3
Yer hızı, 50 sps
Maan nopeus, 50 sps
Shpejtësia, 50 sps
Greitis, 50 sps
Ātrums, 50 sps
Kiirus, 50 sps
Скорость грунта, частота дискретизации 50 Гц
Единицы: см/с, 50 sps
Ταχύτητα εδάφους, 50 sps"""
DISPLACEMENTS = """\
TIMESERIES XX_STA__BHN_D, 400 samples, 50 sps, 2002-03-04T05:06:07.000000, SLIST, FLOAT, CM
Displacement history
Displacement, peak 12 cm
Ground displacement (cm), distance 12 km
Sampling rate 50 Hz, depth 8 m, units: mm
Bodenverschiebung, Abtastrate 50 Hz
Pomak tla, max 3
Смещение грунта, 50 sps
Переміщення, 50 sps"""
ACCELERATIONS = """\
PGV = 33 cm/s, PGD = 21 cm
PGV (cm/s): 33
PGV 33.4 cm/s
Average velocity of top 30 m: 213 m/s
Peak acceleration, velocity and displacement: 0.3 g, 33 cm/s, 21 cm
PGV,33.4,cm/s
PGV, cm/s, 33
Vs30, m/s, 213
Vs30 = 213 m/s, 50 sps
Site: Vs30 (m/s) 213
Shear wave velocity in the top 30 m (m/s): 213
Site class D by shear-wave velocity
Peak ground velocity 33 cm/s at 2.2 s
Peak values: velocity 33 cm/s, displacement 21 cm
Initial velocity = -4.7 cm/s; initial displacement = 2.2 cm
Arias intensity (m/s): 1.8
Cumulative absolute velocity, 50 sps
Velocity pulse
Acceleration record
Near-fault record with a velocity pulse
Baseline corrected to zero final velocity and displacement
Acceleration from velocity
Acceleration, differentiated from the velocity in cm/s
Velocity time series converted to acceleration
Acceleration time history|Sensor type: velocity
Acceleration, velocity and displacement time histories|Acceleration in g
Velocity Ridge station, units: g
Rupture velocity 2.8 km/s, fault displacement 2 m
Station, Elevation (m), Z1 (m), Vs30 (m/s)
Evansville, IN
El Centro, M, 6.9
Scherwellengeschwindigkeit: 213 m/s
Maximale Bodengeschwindigkeit (cm/s): 33
Spitzengeschwindigkeit unbekannt, 50 sps
Vitesse des ondes de cisaillement inconnue
Velocità massima 33 cm/s
Velocidad de onda de corte: 213 m/s
Brzina posmičnih valova 213 m/s
Brzina uzorkovanja: 50 Hz
Kayma dalgası hızı 213 m/s
Скорость поперечных волн, м/с: 213
Μέγιστη ταχύτητα 33 cm/s"""


@pytest.mark.parametrize(
    ("title", "quantity"),
    [(title, "velocity") for title in VELOCITIES.splitlines()]
    + [(title, "displacement") for title in DISPLACEMENTS.splitlines()],
)
def test_a_header_that_gives_another_quantity_overrules_the_unit(title, quantity):
    for body in LAYOUTS:
        with pytest.raises(InputError, match=f"holds {quantity}"):
            parse(title.replace("|", "\n") + "\n" + body, dt=0.02)


@pytest.mark.parametrize("title", ACCELERATIONS.splitlines())
def test_a_header_may_mention_a_velocity(title):
    for body in (*LAYOUTS, "t;acc (g)\n" + rows(TIMES, SAMPLES)):
        assert_is_el_centro(parse(title.replace("|", "\n") + "\n" + body, dt=0.02))


FILES = ROOT / "tests/inputs/files"
ELSEWHERE = {
    "below the samples": rows(TIMES, SAMPLES) + "Units: cm/s",
    "in words below the samples": rows(TIMES, SAMPLES) + "The values are velocities",
    "against a heading": "Data type: velocity\nt;acc\n" + rows(TIMES, SAMPLES),
    "PEER": "PEER\nTest\nVELOCITY TIME SERIES IN UNITS OF G\nNPTS= 400, DT= .02 SEC\n" + LAYOUTS[2],
    "K-NET": (FILES / "kiknet-vertical.UD2").read_text().replace("(gal)/", "(cm/s)/"),
    "K-NET CSV": (FILES / "knet-csv-layout.csv").read_text().replace("(gal)", "(cm/s)"),
    "SMC": (FILES / "smc-type-0.smc").read_text().replace("\n*", "\nVelocity in cm/s", 1),
}


@pytest.mark.parametrize("place", ELSEWHERE)
def test_velocities_are_refused_wherever_the_file_says_so(place):
    with pytest.raises(InputError, match="holds velocity"):
        parse(ELSEWHERE[place], component=1)
