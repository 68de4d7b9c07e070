"""An older report is told which corrections concern it. Each results-*.json is a part of what that release gave."""

import json
import re

import pytest

from quakecalc.audit import corrections, known_faults
from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault
from quakecalc.project.loading import load
from quakecalc.report.report_data import as_json
from support import ROOT, reports
from support.commands import BARE, RECORD, SPECTRAL
from support.once import analysed_once
from support.reports import composed, faults, made_with, report_data_of

RELEASED = json.loads((ROOT / "tests" / "audit" / "results-0.1.0.json").read_bytes())
RELEASED_0_2_0 = json.loads((ROOT / "tests" / "audit" / "results-0.2.0.json").read_bytes())
OLD = {"quakecalc": "0.1.0", "code": "f" * 20}
KICK = BARE + "records: {kick: {file: kick.txt, unit: m/s2, dt: 0.02}}\ntime_history: {quake: {ground: {x: kick}}}\n"


def report_of(results, inputs, **versions):
    manifest = report_data_of(BARE).manifest | {"outputs": {}, "values": inputs, "versions": OLD | versions}
    files = {"manifest": manifest, "results": results, "steps": {"format": 1, "steps": {}, "lines": {}}}
    return Issued("", {f"{name}.json": as_json(tree) for name, tree in files.items()})


def named(old, new):
    return {finding.topic or finding.text for finding in corrections.explaining(old, new)}


def test_the_names_are_the_manuals():
    listed = re.findall(r"^\| (\w[^|]*?) \|", (ROOT / "docs" / "corrections.md").read_text("utf-8"), re.MULTILINE)
    assert {correction.name for correction in known_faults.CORRECTIONS} <= set(listed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trap", "right", "wrong"),
    [
        ("basement", "T1", "Floors"),
        ("cracked-core", "Cracked walls", "Coordinates"),
        ("floor-without-slab", "Floors that are not one slab", "Floors"),
        ("l-plan", "Floors", "T1"),
        ("out-of-plumb-hinges", "Coordinates", "Cracked walls"),
        ("setback", "Regularity", "Structural system"),
        ("short-columns", "Drift", "Regularity"),
        ("wall-on-beam", "Idealisations", "Floors"),
        ("walls-as-columns", "Structural system", "Regularity"),
    ],
)
def test_a_building_is_told_its_correction(trap, right, wrong):
    path = next((ROOT / "tests").rglob(f"{trap}.yaml"))
    inputs = load(path).inputs()
    old, new = report_of(RELEASED[trap], inputs), report_of(analysed_once(path), inputs)
    assert right in named(old, new) and wrong not in named(old, new)
    assert not named(report_of(RELEASED[trap], inputs, quakecalc="9.0.0"), new)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("building", "right", "wrong"),
    [
        ("balcony", "Slab loads", "Beams under slabs"),
        ("chevron-props-beam", "Braced steel", "Contacts"),
        ("door-drops-springs", "Walls on springs", "Braced steel"),
        ("drift-without-torsion", "Passes", "Slab loads"),
        ("flexible-roof-drift", "Drift under flexible floors", "Slab loads"),
        ("hinge-under-bending-slab", "Beams under slabs", "Contacts"),
        ("p-delta", "Second-order effects", "Contacts"),
        ("pier-lifts", "Uplift", "Contacts"),
        ("roof-tie", "Ties under gravity", "Slab loads"),
        ("slab-without-own-weight", "Missing weight", "Contacts"),
        ("towers-history-top", "Peaks of floors", "Slab loads"),
        ("twisting-mode-as-t1", "T1 of a twisting mode", "Contacts"),
        ("wall-on-basement-wall", "Contacts", "Walls on springs"),
    ],
)
def test_a_building_of_0_2_0_is_told_its_correction_and_none_that_was_made_before(building, right, wrong):
    path = ROOT / "tests" / "load-paths" / f"{building}.yaml"
    inputs = load(path).inputs()
    told = named(report_of(RELEASED_0_2_0[building], inputs, quakecalc="0.2.0"), report_of(analysed_once(path), inputs))
    assert right in told and wrong not in told
    assert told <= {correction.name for correction in known_faults.CORRECTED_AFTER_0_2_0}


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        (Fault("the header says that the samples are velocities", file="kick.txt"), "Velocities"),
        (Fault("model: column cannot be joined here", key=("structure", "walls", 0), file="a.yaml"), "Contacts"),
        (Fault("unknown key 'column'", key=("storeys", 0), file="a.yaml"), None),
    ],
)
def test_an_input_that_0_2_0_took_and_that_is_now_refused_is_named(fault, name):
    found = corrections.refusing(report_of({}, {}, quakecalc="0.2.0"), [fault])
    assert [finding.topic for finding in found] == ([name] if name else [])


def test_a_record_read_otherwise_is_told_from_a_change_that_nothing_explains():
    def read(record):
        results = composed(report_data_of(KICK, {"kick.txt": record.encode()})).results
        return report_of(results, {})

    whole, short = read(RECORD), read(RECORD.split("\n", 8)[-1])
    assert named(short, whole) == {"Samples"} and named(whole, short) == {"Titles"} and not named(whole, whole)
    forged = report_of(short.results | {"mass": short.results["mass"] | {"storeys": [40.0]}}, {})
    assert named(forged, whole) == {"Samples", "no known correction explains the changes in: mass"}


def test_a_table_that_is_now_refused_is_named(verify):
    text = SPECTRAL + "rsa: {spectrum: {table: sa.csv}}\n"
    report_data = made_with(report_data_of(text, {"sa.csv": b"T (s),Sa (g)\n0.01,0.2\n4,0.2\n"}), **OLD)
    report = reports.carrier(composed(report_data).attachments)
    name = report_data.manifest["inputs"][0]["attachment"]
    report = reports.with_attachment(report, name, lambda data: data.replace(b"T (s)", b"f (Hz)"))
    done = verify(reports.with_matching_manifest(report))
    assert "frequency" in faults(done) and re.search("correction +'Headings'.*sa.csv is now refused", done.out)
    assert "Ask the author to rebuild" in done.out
