"""Made-up tables and records as people write them. `files/index.json` has each one's right value, or the refusal."""

import json
import re
from pathlib import Path

import pytest

import quakecalc

FILES = Path(__file__).with_name("files")
INDEX = json.loads((FILES / "index.json").read_text("utf-8"))


def found_in(path, arguments):
    if path.suffix == ".yaml":
        results = quakecalc.analyse(path)
        return {"base_shear": results["rsa"]["design"]["shear_x"][0], "mass": results["mass"]["storeys"]}
    record = quakecalc.read_record(path, **arguments)
    warnings = " ".join(warning.english() for warning in record.warnings)
    peak = abs(record.acceleration).max()
    return {"samples": len(record.acceleration), "dt": record.dt, "pga": peak, "warns": warnings}


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_a_file_gives_the_right_value_or_is_refused_with_its_cause(entry):
    try:
        found = found_in(FILES / entry["file"], entry.get("arguments", {}))
    except quakecalc.InputError as error:
        assert re.search(entry.get("refusal", "(?!)"), " ".join(f.cause + f.mend for f in error.faults), re.I)
        return
    for key, value in entry["right"].items():
        if key == "warns":
            assert re.search(value, found[key], re.I)
        else:
            assert found[key] == pytest.approx(value, rel=0 if key == "samples" else 2e-3)
