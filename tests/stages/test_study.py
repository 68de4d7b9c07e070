"""The combination study. Ratios are from closed-form modes stepped by scipy.signal.lsim."""

import math
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from quakecalc import InputError, analyse
from quakecalc.project.study import load_study
from quakecalc.stages.graph.results import results_of, run_jobs
from quakecalc.stages.graph.wiring import study_graph
from support.seismic import CONFIG, analysed, noise, record, shear_building, table, written


def studied(folder, models, entry, ground):
    files = {name: written(folder, model, f"{name}.yaml").name for name, model in models.items()}
    study = {"models": files, "records": {"r": entry}, "time_history": {"t": {"ground": ground}}}
    graph = study_graph(load_study(written(folder, study, "study.yaml")))
    return results_of(graph, run_jobs(graph.jobs))["study"]


def shear_ratios(values):
    """[rule, storey] for two equal storeys with k / m = 200 and 5 % damping."""
    time = np.arange(5 * len(values) - 4) * 0.002
    ground = np.interp(time, np.arange(len(values)) * 0.01, values)
    omegas, shears = [], []
    for angle in (math.pi / 5, 3 * math.pi / 5):
        omega, shape = 2 * math.sqrt(200) * math.sin(angle / 2), np.sin(angle * np.array([1, 2]))
        moved = signal.lsim(([1], [1, 0.1 * omega, omega**2]), ground, time)[1]
        omegas.append(omega)
        shears.append(np.outer(np.diff(shape, prepend=0) * shape.sum() / (shape @ shape), moved))
    a, b = (shear[:, np.abs(shear[0]).argmax()] * np.sign(shear[0, np.abs(shear[0]).argmax()]) for shear in shears)
    beta = omegas[0] / omegas[1]
    rho = 0.02 * (1 + beta) * beta**1.5 / ((1 - beta**2) ** 2 + 0.01 * beta * (1 + beta) ** 2)
    estimates = [abs(a) + abs(b), np.hypot(a, b), np.sqrt(a**2 + b**2 + 2 * rho * a * b)]
    return np.array(estimates) / np.abs(sum(shears)).max(axis=1)


def test_ratios_of_a_two_storey_building(tmp_path):
    values, model = noise(1), shear_building(2, 2e4)
    entry, expected = record(tmp_path, "r", values), shear_ratios(values)
    case = {"t": {"ground": {"x": "r"}, "dt": 0.002}}
    found = analysed(tmp_path, model | {"records": {"r": entry}, "time_history": case})["time_history"]["t"]["ratios"]
    shears = [[row[rule] for row in found if row["quantity"] == "shear_x"] for rule in ("abs", "srss", "cqc")]
    assert shears == approx(expected)
    study = studied(tmp_path, {"two": model, "one": shear_building(1)}, entry, {"x": "r"})["storey_shears"]
    # One mode alone is estimated exactly. The study chooses its own step, for peaks within 1 %.
    means = (expected.mean(axis=1) + 1) / 2
    assert [study[rule]["mean"] for rule in ("abs", "srss", "cqc")] == approx(means, rel=0.01)


def test_edge_columns_leave_out_what_symmetry_makes_zero(tmp_path):
    entry, ground = record(tmp_path, "r", noise(2)), {"x": "r", "y": {"record": "r", "factor": 0.3}}
    project = table(ky=9000, records={"r": entry}, time_history={"t": {"ground": ground}})
    rows = [row for row in analysed(tmp_path, project)["time_history"]["t"]["ratios"] if isinstance(row["at"], str)]
    corners = {(force, f"C-{point}-1") for force in ("Vy", "Vz") for point in ("A1", "A2", "B1", "B2")}
    assert {(row["quantity"], row["at"]) for row in rows} == corners
    assert [row["cqc"] for row in rows] == approx([1] * 8)


def test_scaling_at_a_period_is_refused(tmp_path):
    with pytest.raises(InputError, match="share their records"):
        studied(tmp_path, {"one": shear_building(1)}, record(tmp_path, "r", noise(3)) | {"sa": 3.0}, {"x": "r"})


@pytest.mark.parametrize(
    ("name", "published", "within"),
    [
        ("a", [1.405, 1.306, 1.304, 0.449, 0.422, 0.419], 0.015),
        ("b1", [0.414, 0.357, 0.265, 0.134, 0.118, 0.089], 0.09),
        ("b2", [0.755, 0.713, 0.643, 0.194, 0.166, 0.116], 0.06),
        ("c1", [0.786, 0.361, 0.299, 0.250, 0.143, 0.118], 0.11),
        ("c2", [0.720, 0.423, 0.303, 0.223, 0.138, 0.128], 0.07),
    ],
)
def test_the_reconstruction_stays_near_its_paper(name, published, within):
    """Kalman and Sigmund, Tehnički vjesnik 14 (2007). The models are fitted to these, so this guards the files only."""
    assert analyse(CONFIG / "study" / f"{name}.yaml")["modes"]["period"][:6] == approx(published, rel=within)


def test_changing_one_model_reruns_only_its_jobs(tmp_path):
    for folder in ("study", "records"):
        shutil.copytree(CONFIG / folder, tmp_path / folder)
    path, model = tmp_path / "study" / "study.yaml", tmp_path / "study" / "b2.yaml"
    old = {job.key for job in study_graph(load_study(path)).jobs}
    model.write_text(model.read_text().replace("height: 4.6", "height: 4.5"))
    changed = [job.title for job in study_graph(load_study(path)).jobs if job.key not in old]
    histories = [f"time_history B2 {case}" for case in ("elcentro", "artificial-12", "artificial-34")]
    assert changed == ["stiffness B2", "eigen B2", *histories, "comparison"]
