"""COSMOS, K-NET's CSV and ASA, and the flags of every agency's header, in files written here from known samples.

The places of the header values are those that the USGS's gmprocess reads and writes.
"""

import numpy as np
import pytest

from quakecalc import InputError
from quakecalc.records.reading import parse_record
from support import ROOT

FILES = ROOT / "tests/inputs/files"
GAL = np.round(150 * np.sin(np.arange(100) * 0.1 * np.pi) * np.hanning(100), 2)


def block(values, form, width):
    return "".join("".join(form % v for v in values[i : i + width]) + "\n" for i in range(0, len(values), width))


def numbered(values):
    return [values.get(number, -999) for number in range(1, 101)]


def cosmos(integers=(), values=GAL, where="", units="cm/sec2(04)"):
    integers = {1: 2, 2: 1, 3: 4, 19: 1, 54: 90, 76: 0} | dict(integers)
    reals = {13: 5.4, 34: 0.005, 62: 10, 64: abs(values).max()}
    return (
        "Corrected acceleration    (Format v01.20 with  3 text lines)\n"
        f"Sta Chan   1:{integers[54]:3} deg (Rcrdr Chan  1) Location:{where}\nRaw record length = 1 sec\n"
        f" 100 Integer-header values follow on  10 lines, Format= (10I8)\n{block(numbered(integers), '%8d', 10)}"
        f" 100 Real-header values follow on  17 lines, Format= (6F13.6)\n{block(numbered(reals), '%13.6f', 6)}"
        '   1 Comment line(s) follow, each starting with a "|":\n| 3 channels\n'
        f"     100 acceleration pts, approx   1 secs, units={units}, Format=(8F10.5)\n{block(values, '%10.5f', 8)}"
        "End-of-data for Chan  1 acceleration\n"
    )


def knet_csv(names=("N-S", "E-W", "U-D")):
    heads = ",".join(f"{name}(gal)" for name in names)
    rows = (
        f"2003/01/02 03:04:00.{i:02},{i / 100:.2f}" + f",{value - 7:.2f}" * len(names) for i, value in enumerate(GAL)
    )
    return (
        "#K-NET CSV\n#Event\n#OriginTime,Latitude,Longitude,Depth(km),Magnitude\n"
        "#2003/01/02 03:04:00,36.7,140.9,32,5.4\n"
        f"#Record\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#1\n#Offset\n#{heads}\n"
        f"#{','.join(['-7.00'] * len(names))}\n#Time,RelativeTime(s),{heads}\n" + "\n".join(rows)
    )


ASA = f"""\
ARCHIVO ESTANDAR DE ACELERACION:
VERSION DEL FORMATO                    : 2.0
NOMBRE DE LA ESTACION                  : PRUEBA
ORIENTACION C1-C6 (rumbo;orientacion)  : /N00E/V/N90E
ORIENTACION C7-C12 (rumbo;orientacion) :
VEL. DE MUESTREO, C1-C6 (muestras/s)   : /100/100/100
INTERVALO DE MUESTREO, C1-C6 (s)       : /0.01/0.01/0.01
MAGNITUD(ES)                           : /M=5.4
NUM. TOTAL DE MUESTRAS, C1-C6          : /100/100/100
ACEL. MAX.(Gal), C1-C6                 : /{abs(GAL).max():.2f}/{-abs(GAL).max() / 2:.2f}/{abs(GAL).max():.2f}
ACEL. MAX., C1-C6, EN LA MUESTRA       : /46/46/46
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
COMENTARIOS:
2003
DATOS DE ACELERACION:
---------+---------+---------+---------+
   CANAL-1   CANAL-2   CANAL-3
      N00E         V      N90E
---------+---------+---------+---------+
{block(np.column_stack([GAL, GAL / 2, -GAL]).ravel(), "%10.4f", 3)}"""
TEXTS = {"COSMOS": cosmos() + cosmos({54: 400}, GAL / 2), "K-NET CSV": knet_csv(), "ASA": ASA}


def parse(text, component=1, **given):
    return parse_record(text.encode(), "record", component=component, **given)


@pytest.mark.parametrize("name", TEXTS)
def test_each_format_gives_back_its_samples(name):
    record = parse(TEXTS[name])
    assert (record.format, record.dt, record.magnitude, record.warnings) == (name, 0.01, 5.4, ())
    assert record.acceleration == pytest.approx(GAL / 100)


@pytest.mark.parametrize("name", TEXTS)
def test_a_file_that_is_cut_short_is_refused_with_its_formats_name(name):
    with pytest.raises(InputError, match=f"header counts.*{name}"):
        parse("\n".join(TEXTS[name].splitlines()[:-3]), 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (cosmos({2: 2}), "velocity"),
        (cosmos({1: 0}, units="counts (50)"), "unknown unit, 'counts'"),
        (cosmos(units="g (02)").replace("   -999.000000", "", 1).replace("-999.000000", "", 1), "100 real values"),
        (ASA.replace("/0.01/0.01/0.01", "/0.02/0.02/0.02"), "INTERVALO.*against.*VEL"),
        ("Uncorrected Accelerogram Data\nChan  1: 90 Deg\n1 2 3\n", "CSMIP"),
    ],
    ids=range(5),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def smc(**places):
    lines = (FILES / "smc-nul-padding.smc").read_text().split("\n")
    integers = " ".join(lines[11:17]).split()
    for place, value in places.items():
        integers[int(place[1:]) - 1] = value
    return "\n".join(lines[:11]) + "\n" + block(list(map(int, integers)), "%10d", 8) + "\n".join(lines[17:])


def esm(old="", new=""):
    text = (FILES / "esm-unprocessed.ASC").read_text().replace("NOT REMOVED", "REMOVED").replace(": none", ": manual")
    assert old in text
    return text.replace(old, new)


def csmip(where):
    return (
        f"Corrected accelerogram  Chan 1: 90 Deg\nUncorrected Accelerogram Data\nChan 1: 90 Deg  Location: {where}\n"
        f" 100 points of accel data equally spaced at .010 sec, in cm/sec2.\n{block(GAL, '%10.3f', 8)}"
    )


def peer(name):
    return f"PEER\nTest, 1/2/2003, Town, {name}\nUNITS OF G\nNPTS= 100, DT= .01 SEC\n{block(GAL / 981, '%10.5f', 5)}"


KIK = (FILES / "kiknet-vertical.UD2").read_text()
FLAGS = [
    (cosmos({54: 401}), 1, "vertical"),
    (cosmos({19: 10}), 1, "structure"),
    (cosmos(where="6th Floor: Center"), 1, "structure"),
    (cosmos({19: 50}, where="Depth 35 m"), 1, "borehole"),
    (cosmos({1: 1}), 1, "unprocessed"),
    (cosmos({76: 2}), 1, "faulty"),
    (knet_csv(), "U-D", "vertical"),
    *((knet_csv("123456"), n, words) for n, words in enumerate(["borehole"] * 2 + ["vertical borehole", "", ""], 1)),
    *((KIK.replace("Dir.              6", f"Dir. {n}"), 1, words) for n, words in ((3, "vertical borehole"), (4, ""))),
    (ASA, "V", "vertical"),
    (ASA.replace("PRUEBA", "PRUEBA POZO 40 M"), 1, "borehole"),
    (smc(i13=180), 1, "vertical"),
    (smc(i18=0, i19=0), 1, ""),
    (smc(i19=2, i27=3), 1, "structure"),
    (smc(i19=3, i28=2), 1, "structure"),
    (smc(i19=3, i28=0), 1, ""),
    (smc().replace("2 CORRECTED", "1 UNCORRECTED"), 1, "unprocessed"),
    (esm(), 1, ""),
    (esm("HNE", "HGZ"), 1, "vertical"),
    (esm("DEPTH_M: 0.0", "DEPTH_M: 50"), 1, "borehole"),
    (esm("manual", "not processed"), 1, "unprocessed"),
    (esm("BASELINE REMOVED", "BASELINE NOT REMOVED"), 1, "unprocessed"),
    (esm(": NT", ": LT"), 1, "faulty"),
    (esm("manual", "manual, bad quality record"), 1, "faulty"),
    (csmip("Roof: East Wall"), 1, "structure"),
    (csmip("On Ground: Near East Abutment"), 1, ""),
    (csmip("Downhole, 100 m depth"), 1, "borehole"),
    *((peer(name), 1, "vertical") for name in ("UP", "DWN", "V", "UD", "VRT")),
    (peer("090"), 1, ""),
]


@pytest.mark.parametrize(("text", "component", "words"), FLAGS, ids=range(len(FLAGS)))
def test_a_headers_flags_give_their_warnings_and_no_others(text, component, words):
    warnings = [warning.text for warning in parse(text, component).warnings]
    assert len(warnings) == len(words.split())
    assert all(word in " ".join(warnings) for word in words.split())


def test_headers_that_lack_a_value_are_read_with_the_users():
    for name, given in (("cosmos-layout.V2c", {"dt": 0.02}), ("smc-type-0.smc", {"unit": "gal"})):
        record = parse((FILES / name).read_text(), **given)
        assert (len(record.acceleration), record.dt, abs(record.acceleration).max()) == pytest.approx((100, 0.02, 1.5))
