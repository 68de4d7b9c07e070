"""What the page shows beside the model: faults, and the results with their change since the save before."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from quakecalc import paths
from quakecalc.errors import Fault
from quakecalc.live.colouring import fields_of
from quakecalc.live.session import Failure, Save, Session

AROUND = 2  # lines of the file that are quoted on either side of a fault
WIDEST = 400  # characters of a quoted line
MODES = 60  # that are offered


def state_of(session: Session) -> dict[str, Any]:
    now, good, drawn = session.current, session.good, session.drawn
    named = now.source or (good.source if good else None)
    return {
        "file": session.path.name,
        "title": named.project.project.title if named else "",
        "save": now.number,
        "status": "fault" if now.failure else "ready" if now.done else "calculating",
        "faults": faults_of(now.failure, session) if now.failure else [],
        "model": _model(drawn) | {"old": drawn is not now} if drawn else None,
        "results": _results(good) | {"old": good is not now} if good else None,
    }


def faults_of(failure: Failure, session: Session) -> list[dict[str, Any]]:
    lines = session.current.inputs.lines()
    return [
        asdict(fault)
        | {
            "file": paths.plain(fault.file),
            "text": paths.plain(fault),
            "what": paths.plain(replace(fault, file="", mend="")),
            "excerpt": _excerpt(fault, lines) if fault.file == str(session.path) else [],
        }
        for fault in failure.faults
    ]


def scene_key(save: Save) -> str:
    return save.key("stiffness")  # it hashes all that is drawn


def _excerpt(fault: Fault, lines: Sequence[str]) -> list[tuple[int, str]]:
    if not fault.line:
        return []
    near = range(max(fault.line - AROUND, 1), min(fault.line + AROUND, len(lines)) + 1)
    return [(number, lines[number - 1][:WIDEST]) for number in near]


def _model(save: Save) -> dict[str, Any]:
    found = {"save": save.number, "key": scene_key(save), "mechanism": bool(save.mechanism)}
    if not save.results:
        return found | {"solved": False, "modes": [], "fields": []}
    modes = save.results["modes"]
    return found | {
        "solved": True,
        "modes": [
            {"period": period, "mass": {d: ratios[n] for d, ratios in modes["mass_ratio"].items()}}
            for n, period in enumerate(modes["period"][:MODES])
        ],
        "fields": [{"id": id, "group": one.group, "name": one.name} for id, one in fields_of(save.results).items()],
    }


def _results(save: Save) -> dict[str, Any]:
    assert save.results
    now, before = save.results, save.before
    earlier = before["warnings"] if before else now["warnings"]
    return {
        "save": save.number,
        "compared": bool(before),
        "verdicts": _beside(now["verdicts"], before["verdicts"] if before else {}),
        "key_results": _beside(now["key_results"], before["key_results"] if before else {}),
        "warnings": [{"text": text, "change": "" if text in earlier else "new"} for text in now["warnings"]]
        + [{"text": text, "change": "gone"} for text in earlier if text not in now["warnings"]],
    }


def _beside(now: Mapping[str, Any], before: Mapping[str, Any]) -> list[dict[str, Any]]:
    """An entry that is new has no `before`, and one that is gone no `now`."""
    return [{"id": id, "now": now.get(id), "before": before.get(id)} for id in {**now, **before}]
