"""The content of /state.json: the faults, and the results with their change since the save before."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from quakecalc import paths
from quakecalc.errors import Fault
from quakecalc.live.colouring import colour_fields
from quakecalc.live.session import Failure, Save, Session

LONGEST_QUOTE = 400  # characters of a line that is quoted from the project file

_LINES_AROUND_FAULT = 2  # quoted on either side
_MOST_MODES = 60  # offered in the page's list


def page_state(session: Session) -> dict[str, Any]:
    """Return all that the page shows beside the 3D model. A part from an earlier save is marked as `old`."""
    current = session.current
    state: dict[str, Any] = {
        "file": session.path.name,
        "title": _title(session),
        "save": current.number,
        "status": _status(current),
        "faults": [],
        "model": None,
        "results": None,
    }
    if current.failure:
        state["faults"] = described_faults(current.failure, session)
    if session.drawn:
        state["model"] = _model_state(session.drawn) | {"old": session.drawn is not current}
    if session.good:
        state["results"] = _results_state(session.good) | {"old": session.good is not current}
    return state


def described_faults(failure: Failure, session: Session) -> list[dict[str, Any]]:
    """Return each fault's fields and text. A fault in the project file also has the lines around it."""
    lines = session.current.inputs.lines()
    described = []
    for fault in failure.faults:
        is_in_project_file = fault.file == str(session.path)
        shown = {
            "file": paths.plain(fault.file),
            "text": paths.plain(fault),
            "what": paths.plain(replace(fault, file="", mend="")),
            "excerpt": _excerpt(fault, lines) if is_in_project_file else [],
        }
        described.append(asdict(fault) | shown)
    return described


def scene_key(save: Save) -> str:
    """Return a key that changes only when the drawing of the model does."""
    return save.key("stiffness")  # that stage's inputs are all that is drawn


def _title(session: Session) -> str:
    for save in (session.current, session.good):
        if save and save.source:
            return save.source.project.project.title
    return ""


def _status(save: Save) -> str:
    if save.failure:
        return "fault"
    if save.done:
        return "ready"
    return "calculating"


def _excerpt(fault: Fault, lines: Sequence[str]) -> list[tuple[int, str]]:
    """Return the number and text of each line near the fault."""
    if not fault.line:
        return []
    first = max(fault.line - _LINES_AROUND_FAULT, 1)
    last = min(fault.line + _LINES_AROUND_FAULT, len(lines))
    return [(number, lines[number - 1][:LONGEST_QUOTE]) for number in range(first, last + 1)]


def _model_state(save: Save) -> dict[str, Any]:
    """Return which model to draw, and the modes and colours that can be chosen for it."""
    state = {"save": save.number, "key": scene_key(save), "mechanism": bool(save.mechanism)}
    if not save.results:
        return state | {"solved": False, "modes": [], "fields": []}
    mass_ratios = save.results["modes"]["mass_ratio"]
    modes = []
    for mode, period in enumerate(save.results["modes"]["period"][:_MOST_MODES]):
        mass = {direction: ratios[mode] for direction, ratios in mass_ratios.items()}
        modes.append({"period": period, "mass": mass})
    fields = [
        {"id": field_id, "group": field.group, "name": field.name} for field_id, field in colour_fields(save).items()
    ]
    return state | {"solved": True, "modes": modes, "fields": fields, "pushover": "pushover" in save.results}


def _results_state(save: Save) -> dict[str, Any]:
    assert save.results
    now = save.results
    # The first results have nothing to be compared with, and none of their warnings counts as new.
    before = save.previous_outcome or {"verdicts": {}, "key_results": {}, "warnings": now["warnings"]}
    return {
        "save": save.number,
        "compared": bool(save.previous_outcome),
        "verdicts": _side_by_side(now["verdicts"], before["verdicts"]),
        "key_results": _side_by_side(now["key_results"], before["key_results"]),
        "warnings": _warnings_with_changes(now["warnings"], before["warnings"]),
    }


def _side_by_side(now: Mapping[str, Any], before: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Pair the entries by id. One that is new has no `before`, and one that is gone has no `now`."""
    return [{"id": key, "now": now.get(key), "before": before.get(key)} for key in {**now, **before}]


def _warnings_with_changes(now: Sequence[str], before: Sequence[str]) -> list[dict[str, str]]:
    present = [{"text": text, "change": "" if text in before else "new"} for text in now]
    gone = [{"text": text, "change": "gone"} for text in before if text not in now]
    return present + gone
