"""Agencies' formats: small files written here from known samples, and real ones where they are at hand."""

import json

import numpy as np
import pytest

from quakecalc import InputError, read_record, response_spectrum
from quakecalc.records.reading import parse_record
from support import SHARED

GAL = np.round(150 * np.sin(np.arange(100) * 0.1 * np.pi) * np.hanning(100), 1)
GAL -= GAL[::-1]  # no mean, which K-NET's reader would remove
PEAK = abs(GAL).max()
REAL = SHARED / "records"
INDEX = json.loads((REAL / "index.json").read_text("utf-8")) if REAL.is_dir() else []


def block(values, form, width):
    return "".join("".join(form % v for v in values[i : i + width]) + "\n" for i in range(0, len(values), width))


def peer(sizes="NPTS=  100, DT= .01000 SEC", kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    return f"PEER NGA RECORD\nTest, 1/2/2003, Town, 090\n{kind}\n{sizes}\n" + block(GAL / 980.665, "%15.7E", 4)


def esm(extra=""):
    return (
        "EVENT_NAME: TEST\nMAGNITUDE_W: \nMAGNITUDE_L: 5.4\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 100\nSTREAM: HNE\n"
        f"UNITS: cm/s^2\nPGA_CM/S^2: {-PEAK:.3f}\nDATA_TYPE: ACCELERATION\n{extra}" + block(GAL, "%.4f", 1)
    )


def csmip(direction, values):
    title = " 100 POINTS OF {} DATA EQUALLY SPACED AT  .010 SEC.  (UNITS: {})\n"
    return (
        f"CORRECTED ACCELEROGRAM   1-2  CHAN  1:  {direction}     FROM\nUNCORRECTED ACCELEROGRAM DATA\nML=5.4\n"
        f"PEAK ACCELERATION = {abs(values).max():.3f} CM/SEC/SEC  AT 0.5 SEC.\n    1    2    3\n"
        f"{title.format('ACCEL', 'CM/SEC/SEC')}{block(values, '%10.5f', 8)}"
        f"{title.format('VELOC', 'CM/SEC')}{block(values / 9, '%10.3f', 8)}/&  END OF DATA\n"
    )


def geonet(direction, values):
    integers = [0] * 33 + [100] * 3 + [0] * 4
    return (
        "Corrected accelerogram TEST GNS Science\nEpicentre 43 35 26S Depth 7 km Mw 5.40\nNumber of points  100\n"
        f"Instrument corrected data at 0.010 sec intervals\nComponent {direction}  Axis\n"
        f"Acceleration:  peak {abs(values).max() * 10:.1f} mm/s/s at 0.5 sec\n{block(integers, '%8d', 10)}"
        + block([0] * 60, "%8.2f", 10)
        + block([*values * 10, *values, *values], "%8.1f", 10)
    )


def smc():
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[16], reals[1], reals[5], reals[29], reals[31] = 100, 100, 5.4, GAL.max(), GAL.min()
    return (
        "2 CORRECTED ACCELEROGRAM\n*\nstation = Town component= 360\n*\n"
        f"{block(integers, '%10d', 8)}{block(reals, '%15.7E', 5)}| 1 comment\n{block(GAL, '%10.3E', 8)}"
    )


FILES = {
    "PEER AT2": peer(),
    "ESM": esm(),
    "ITACA": (
        "Station Code / Name : 1 / Town\nOrientation : NS\nTime Increment (s) : 0.01\nNumber of Data : 100\n"
        f"PGA (m/s/s) : {PEAK / 100:.7E}\nAccelaration time series in m/s/s\n{block(GAL / 100, '%14.7E', 5)}"
    ),
    "AFAD": (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\nEARTHQUAKE MAGNITUDE : 5.4 Mw\nNUMBER OF DATA : 100\n"
        f"SAMPLING INTERVAL (sec) : 0.01\nRAW PGA VALUES (gal) : (N-S) {PEAK:.2f} (E-W) {PEAK / 2:.2f}\n  N-S  E-W\n"
        + block(np.column_stack([GAL, GAL / 2]).ravel(), "%12.6f", 2)
    ),
    "K-NET": (
        "Origin Time 2003/01/02\nMag. 5.4\nSampling Freq(Hz) 100Hz\nDuration Time(s) 1\nDir. N-S\n"
        f"Scale Factor 2000(gal)/200000\nMax. Acc. (gal) {PEAK:.3f}\nMemo.\n{block(GAL * 100 + 777, '%9.0f', 8)}"
    ),
    "CSMIP V2": csmip("90 DEG", GAL) + csmip("UP", GAL / 2),
    "USGS SMC": smc(),
    "GeoNet V2A": geonet("N00E", GAL) + geonet("Up", -GAL),
}


def parse(text, component=1, **given):
    return parse_record(text.encode(), "record", component=component, **given)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("newline", ["\n", "\r\n\r\n"])
def test_each_format_gives_back_its_samples(name, newline):
    record = parse(FILES[name].replace("\n", newline))
    assert (record.format, record.dt, record.warnings) == (name, 0.01, ())
    assert record.magnitude == (None if name in ("PEER AT2", "ITACA") else 5.4)
    assert record.acceleration == pytest.approx(GAL / 100, abs=1e-6)


@pytest.mark.parametrize("name", FILES)
def test_a_lost_line_is_refused(name):
    lines = FILES[name].splitlines()
    del lines[{"CSMIP V2": 9, "GeoNet V2A": 20}.get(name, -3)]
    with pytest.raises(InputError, match="header counts"):
        parse("\n".join(lines))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("given", "cause"), [({"unit": "ft/s2"}, "file states"), ({"dt": 0.02}, "file's time step")])
def test_the_user_cannot_overrule_the_file(name, given, cause):
    with pytest.raises(InputError, match=cause):
        parse(FILES[name], **given)


@pytest.mark.parametrize("text", [peer("100    0.0100    NPTS, DT"), esm("USER1: 12\nUSER2: more\n")])
def test_other_headers_of_the_same_formats(text):
    record = parse(text)
    assert record.dt == 0.01
    assert record.acceleration == pytest.approx(GAL / 100, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "component", "factor"), [("AFAD", "ew", 0.5), ("CSMIP V2", 90, 1), ("GeoNet V2A", "UP", -1)]
)
def test_components_by_name(name, component, factor):
    record = parse(FILES[name], component)
    assert record.acceleration == pytest.approx(factor * GAL / 100)
    assert any("vertical" in warning.text for warning in record.warnings) == (component == "UP")


@pytest.mark.parametrize(
    ("text", "component", "cause"),
    [
        (FILES["CSMIP V2"], None, r"2 components(?s:.*)1 \(90 DEG\), 2 \(UP\)"),
        (FILES["AFAD"], 3, "no component 3"),
        (FILES["ESM"], "HNN", "no component 'HNN'"),
        (esm().replace(f"{-PEAK:.3f}", "100.0"), 1, "peak of 100 cm/s2"),
        (esm().replace("ACCELERATION", "VELOCITY").replace("cm/s^2", "cm/s"), 1, "velocity"),
        (esm().replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"), 1, "spectra"),
        (peer(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), 1, "velocity"),
        (peer(kind="DISPLACEMENT TIME HISTORY IN UNITS OF CM"), 1, "displacement"),
        (peer().replace("0.0000000E+00\n", "1.2345678\n"), 1, "cut short"),
        (smc().replace("2 CORRECTED ACCELEROGRAM", "3 VELOCITY"), 1, "velocity"),
        (FILES["K-NET"].replace("Scale Factor", "Scale"), 1, "scale factor"),
        ("RESPONSE AND FOURIER AMPLITUDE SPECTRA\n" + FILES["CSMIP V2"], 1, "spectra"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_their_cause(text, component, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, component)


@pytest.mark.parametrize("name", FILES)
def test_damage_is_refused_or_changes_nothing(name):
    """Lines are lost, doubled or cut off at random."""
    random, lines = np.random.default_rng(5), FILES[name].splitlines()
    for at in random.integers(len(lines), size=25):
        for damaged in (lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:], lines[:at]):
            try:
                record = parse("\n".join(damaged))
            except InputError:
                continue
            # A lost opening line makes the second component the first.
            if record.component.lower() != "up":
                assert record.dt == 0.01
                assert record.acceleration == pytest.approx(GAL / 100, abs=1e-6)


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_real_records_match_their_agencies_values(entry):
    if "refuse" in entry:
        with pytest.raises(InputError):
            read_record(REAL / entry["file"], **entry["arguments"])
        return
    record = read_record(REAL / entry["file"], **entry["arguments"])
    assert (len(record.acceleration), record.dt) == (entry["samples"], entry["dt"])
    assert abs(record.acceleration).max() == pytest.approx(entry["pga"], rel=1e-3)
    if "psa" in entry:
        psa = response_spectrum(record.acceleration, record.dt, entry["periods"]).psa
        assert psa == pytest.approx(entry["psa"], rel=0.02)
