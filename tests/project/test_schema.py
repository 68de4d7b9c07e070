"""The JSON Schema and the pages made from it."""

import pytest
import yaml
from jsonschema import Draft7Validator

from quakecalc.project.json_schema import json_schema, key_reference
from support import ROOT
from support.projects import CANTILEVER, SHEAR, SPACE, changed

VALIDATOR = Draft7Validator(json_schema())
TEXTS = {path.stem: path.read_text(encoding="utf-8") for path in sorted((ROOT / "tests/cases").glob("*.yaml"))} | {
    "space": SPACE,
    "typed": changed(CANTILEVER, "cqc}", "CQC}\nchecks:\nsweep: {seismic.q: [1.5, 3]}"),
    "tables": changed(SHEAR, "[{height: 3, mass: 10, repeat: 2}]", "{file: s.csv}"),
}


def test_the_schema_is_one():
    Draft7Validator.check_schema(json_schema())


@pytest.mark.parametrize("name", TEXTS)
def test_sound_files_validate(name):
    VALIDATOR.validate(yaml.safe_load(TEXTS[name]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("damping", "dampng"),
        ("mass: 40", "mass: -40"),
        ("mass: 40", "mass: heavy"),
        ("d: C", "d: F"),
        ("  q: 1.5\n", ""),
    ],
)
def test_mistakes_do_not(old, new):
    assert not VALIDATOR.is_valid(yaml.safe_load(changed(CANTILEVER, old, new)))


def test_the_key_reference_is_current():
    assert (ROOT / "docs/keys.md").read_text(encoding="utf-8") == key_reference()
