"""What pyproject.toml, constraints.txt, the manual, `doctor` and the stage keys say of versions must agree."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from quakecalc import pango
from quakecalc.cli import doctor
from quakecalc.stages.graph import versions
from support import ROOT
from support.commands import BARE, quakecalc
from support.reports import report_data_of

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIREMENTS = {requirement.name: requirement for requirement in map(Requirement, PROJECT["dependencies"])}


def test_every_library_is_pinned_to_a_version_that_is_allowed():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    extras = [Requirement(line) for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for requirement in (*REQUIREMENTS.values(), *extras):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_pangos_wheel_has_an_upper_bound_and_doctors_remedy_keeps_it(monkeypatch):
    allowed = REQUIREMENTS[pango.WHEEL].specifier
    assert "1.28.8" in allowed and "1.29.0" not in allowed
    monkeypatch.setattr("platform.system", lambda: "Windows")
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-amd64")
    assert Requirement(pango.install_command().split("--force-reinstall ")[1].split('"')[1]).specifier == allowed


def test_the_manual_and_the_package_name_the_pythons_that_doctor_accepts():
    assert f"Python {doctor.SUPPORTED_PYTHONS}" in (ROOT / "docs" / "install.md").read_text("utf-8")
    listed = [line.rpartition(" ")[2] for line in PROJECT["classifiers"] if "Python :: 3." in line]
    assert listed == doctor.SUPPORTED_PYTHONS.replace(" or", ",").split(", ")
    assert listed[-1] == "{}.{}".format(*doctor.NEWEST_PYTHON)
    assert PROJECT["requires-python"] == f">={listed[0]}"


@pytest.mark.parametrize(
    ("minor", "has_immutables", "status", "line"),
    [
        ("13", True, 0, "ok       Python 3.13 is supported"),
        ("14", True, 0, "Python 3.14 has not been tested"),
        ("14", False, 3, "How to fix it: install Python 3.11, 3.12 or 3.13"),
    ],
)
def test_doctor_judges_the_python(monkeypatch, tmp_path, minor, has_immutables, status, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("platform.python_version_tuple", lambda: ("3", minor, "0"))
    monkeypatch.setattr(doctor, "find_spec", lambda name: has_immutables)
    monkeypatch.setattr(doctor, "_examine_libraries", list)
    monkeypatch.setattr(doctor, "_examine_pdf", list)
    done = quakecalc("doctor")
    assert done.status == status and line in done.out


@pytest.mark.parametrize("library", ["numpy", "scipy", "shapely"])
def test_another_numerical_library_changes_the_manifest_and_every_stage_key(monkeypatch, library):
    before = report_data_of(BARE).manifest
    assert before["versions"][library] == versions.version(library)
    monkeypatch.setitem(versions.code_version(), library, "0.1")
    after = report_data_of(BARE).manifest
    assert after["versions"][library] == "0.1"
    assert not {stage["key"] for stage in before["stages"]} & {stage["key"] for stage in after["stages"]}
