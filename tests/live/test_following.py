"""The numbers are those of the file as last saved. `quakecalc.analyse` of the same file is the reference."""

import os
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from quakecalc import analyse
from quakecalc.errors import SelfCheckError
from quakecalc.live import session
from quakecalc.stages.graph.job import Job
from support.commands import PROJECT, RECORD, SPECTRAL, edit, wait_until
from support.live_projects import PORTAL, SWAYING


@pytest.fixture
def unwatched(monkeypatch):
    monkeypatch.setattr(session, "POLL_INTERVAL", 3600)


@pytest.fixture
def stages(monkeypatch):
    """Lists the stages that run, and calls a stage's hook before it."""
    ran, hooks, run = [], {}, Job.run

    def noted(job, *more):
        ran.append(job.stage)
        hooks.get(job.stage, lambda: None)()
        return run(job, *more)

    monkeypatch.setattr(Job, "run", noted)
    return ran, hooks


def test_a_request_sees_an_edit_that_keeps_the_size_and_time_of_the_file_or_of_a_record(serve, unwatched):
    served = serve()
    seen = [served.ask("/results.json").json]
    for path, old, new in ((served.path, "41.5", "51.5"), (served.path.with_name("kick.txt"), "0.317", "9.317")):
        before = path.stat()
        edit(path, old, new)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        seen.append(served.ask("/results.json").json)
        assert seen[-1] == analyse(served.path) != seen[-2]


@pytest.mark.slow
def test_any_run_of_saves_ends_in_the_results_of_the_last(serve):
    served, chance = serve(), random.Random(1)
    for _ in range(8):
        for _ in range(chance.randint(1, 3)):
            served.path.write_text(chance.choice(["", "storeys: ["]))
            served.ask("/state.json")
            mass, q = chance.choice(["41.5", "60"]), chance.choice(["1.5", "2"])
            served.path.write_text(
                chance.choice([PROJECT, SPECTRAL]).replace("41.5", mass).replace("q: 1.5", f"q: {q}")
            )
            served.ask("/state.json")
        assert served.ask("/results.json").json == analyse(served.path)


def test_only_the_stages_that_a_save_changes_run_again(serve, stages):
    served, (ran, _) = serve(), stages
    served.state()
    ran.clear()
    edit(served.path, "q: 1.5", "q: 2")
    served.state()
    assert "rsa" in ran and not {"stiffness", "eigen", "time_history"} & set(ran)
    ran.clear()
    for old, new in (("q: 2", "q: 1.5"), ("Hut", "Shed")):  # an undo, and a title
        edit(served.path, old, new)
        assert served.state()["status"] == "ready"
    assert not ran


def test_the_model_is_shown_before_the_results_and_a_request_waits_for_the_save_that_overtakes_it(serve, stages):
    (_, hooks), go = stages, threading.Event()
    hooks["eigen"] = go.wait
    served = serve(PORTAL)
    with ThreadPoolExecutor() as pool:
        try:
            waiting = pool.submit(served.ask, "/results.json")
            state = served.state_when(lambda state: state["model"])
            assert (state["status"], state["results"], state["model"]["old"]) == ("calculating", None, False)
            assert served.ask("/saves/1/scene.json").status == 200
            edit(served.path, "mass: 40", "mass: 55")
            assert served.ask("/state.json").json["model"]["old"] and not waiting.done()
        finally:
            go.set()
        assert waiting.result().json == analyse(served.path)
    assert served.ask("/saves/1/scene.json").status == 410


def test_the_watcher_notices_a_file_that_an_editor_replaces(serve):
    served = serve(SPECTRAL)
    served.state()
    served.path.with_name("draft").write_text(SPECTRAL.replace("41.5", "83"))
    served.path.with_name("draft").replace(served.path)
    wait_until(lambda: served.server.site.session.good.results["mass"]["storeys"] == [83], served)


def test_each_result_comes_with_its_value_at_the_last_good_save(serve):
    served = serve(SPECTRAL)
    first = served.ask("/results.json").json
    assert not served.state()["results"]["compared"]
    edit(served.path, "41.5", "heavy")
    served.state()
    edit(served.path, "heavy", "4150")
    results, second = served.state()["results"], analyse(served.path)
    for block in ("key_results", "verdicts"):
        assert {one["id"]: one["before"] for one in results[block] if one["before"]} == first[block]
        assert {one["id"]: one["now"] for one in results[block] if one["now"]} == second[block]
    new = [text for text in second["warnings"] if text not in first["warnings"]]
    assert new and [one["text"] for one in results["warnings"] if one["change"] == "new"] == new
    edit(served.path, "4150", "41.5")
    assert [one["text"] for one in served.state()["results"]["warnings"] if one["change"] == "gone"] == new


def test_a_fault_gives_its_line_and_no_numbers_and_the_model_is_marked_old(serve):
    served = serve(PORTAL)
    good = served.state()
    edit(served.path, "h: 0.6", "h: deep")
    answer, state = served.ask("/results.json"), served.state()
    assert answer.status == 422 and list(answer.json) == ["faults"]
    (fault,) = answer.json["faults"]
    assert fault["line"] == 6 and [6, "  beam: {material: c, b: 0.25, h: deep}"] in fault["excerpt"]
    assert state["model"] == good["model"] | {"old": True} and state["results"]["old"]
    assert served.ask("/report.html").status == 422


def test_a_missing_file_is_a_fault_until_it_arrives(serve, unwatched):
    served = serve(PROJECT.replace("kick.txt", "later/kick.txt"))
    assert "does not exist" in served.ask("/results.json").json["faults"][0]["cause"]
    assert served.state()["model"] is None
    (served.path.parent / "later").mkdir()
    (served.path.parent / "later" / "kick.txt").write_text(RECORD)
    assert served.ask("/results.json").json == analyse(served.path)
    served.path.unlink()
    assert served.ask("/results.json").status == 422
    served.path.write_bytes(bytes(range(256)))
    assert served.ask("/results.json").status == 422


def test_a_fault_in_a_late_stage_brings_back_the_last_good_model(serve):
    served = serve(PORTAL)
    good = served.state()["model"]
    served.path.write_text(PORTAL.replace("h: 0.6", "h: 0.7") + "rsa: {modes: 50}\n")
    state = served.state()
    assert state["faults"][0]["line"] == 15 and state["model"] == good | {"old": True}


def test_a_failed_self_check_is_an_error_of_ours_and_the_next_save_is_served(serve, stages):
    def fail():
        raise SelfCheckError("the modes are not orthogonal")

    stages[1]["eigen"] = fail
    served = serve(SPECTRAL)
    answer = served.ask("/results.json")
    assert answer.status == 500 and answer.json["faults"][0]["cause"] == "the modes are not orthogonal"
    stages[1].clear()
    edit(served.path, "Hut", "Shed")
    assert served.ask("/results.json").json == analyse(served.path)


def test_a_result_that_is_not_finite_is_not_served(serve, monkeypatch):
    monkeypatch.setattr(session, "results_of", lambda *_: {"mass": float("nan")})
    assert serve(SPECTRAL).ask("/results.json").status == 500


def test_a_mechanism_is_drawn_in_place_of_the_old_model(serve):
    served = serve(PORTAL)
    served.state()
    served.path.write_text(SWAYING)
    state = served.state()
    assert "mechanism" in state["faults"][0]["cause"] and state["results"]["old"]
    assert state["model"]["mechanism"] and not state["model"]["old"]
    assert any(served.drawn("mechanism").body) and served.drawn("modes/1").status == 404
    assert served.element("C-A-1")["tables"] == []


def test_stopping_ends_the_requests_that_wait(serve):
    served = serve(SPECTRAL)
    news = served.state()["news"]
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(served.ask, f"/state.json?after={news}")
        wait_until(lambda: served.server.server_state.tasks, served)
        served.stop()
        assert waiting.result().status == 503
