"""How each concrete member fares, for the page's colours and for the member's panel. Areas are in mm²."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quakecalc.ec8.model import within
from quakecalc.errors import Key
from quakecalc.live.scene.solids import SceneElement
from quakecalc.live.session import Save
from quakecalc.stages.building.bars import bars_by_member
from quakecalc.stages.graph.verdicts import largest_that_passes
from quakecalc.stages.resistance import MemberSummary
from quakecalc.stages.resistance.drawings import band_of, style_of

IN_DOUBT = "in doubt"
_SQUARE_MM = 1e6  # in one m²


@dataclass(frozen=True)
class ColouredCheck:
    """A check by whose utilisations the model can be coloured."""

    name: str
    note: str
    keys: tuple[str, ...]  # of the utilisations of which it takes the largest; none for the member as a whole
    verdicts: tuple[str, ...]  # the starts of the ids of those whose doubts bear on it


WHOLE_MEMBER = ColouredCheck("Utilisation", "The largest in bending and shear", (), ("resistance",))
_JOINTS = ColouredCheck(
    name="Utilisation of joints",
    note="Each column has the colour of the joint at its head, with the strong-column rule",
    keys=("joint",),
    verdicts=("capacity", "resistance.joints", "detailing.joints"),
)
COLOURED_CHECKS = (
    WHOLE_MEMBER,
    ColouredCheck("Utilisation in bending", "Bending alone", ("bending", "bending_persistent"), ("resistance",)),
    ColouredCheck("Utilisation in shear", "Shear alone", ("shear", "shear_reversal", "coupling"), ("resistance",)),
    ColouredCheck(
        name="Utilisation in detailing",
        note="The rule of detailing that is nearest to its limit",
        keys=("detailing",),
        verdicts=("detailing.beams", "detailing.columns", "detailing.walls"),
    ),
    ColouredCheck("Utilisation in confinement", "Critical regions alone", ("confinement",), ("detailing.confinement",)),
    _JOINTS,
)
_CHECK_NAMES = {
    "bending_persistent": "Bending, persistent",
    "shear_reversal": "Shear reversal",
    "coupling": "As a coupling beam",
    "joint": "Joint at its head",
}
_AREAS = {
    "top": ("Top bars", "mm²"),
    "bottom": ("Bottom bars", "mm²"),
    "total": ("All bars", "mm²"),
    "hoops": ("Hoops", "mm²/m"),
    "boundary": ("Bars at each end", "mm²"),
    "web": ("Web, both faces", "mm²/m"),
}
_OUTCOMES = {
    "fails": "FAILS",
    "fails in detailing": "FAILS in detailing",
    "no bars": "No bars are given",
    "not checked": "Not checked",
    IN_DOUBT: "Not checked: the forces are in doubt. See the verdicts",
}


@dataclass(frozen=True, eq=False)
class SavedResistances:
    """The members' checks in one save. It has none if the project has no `reinforcement`, or no results yet."""

    save: Save

    @cached_property
    def results(self) -> Mapping[str, Any]:
        """The block `resistance` of results.json."""
        block: Mapping[str, Any] = (self.save.results or {}).get("resistance", {})
        return block

    @cached_property
    def summaries(self) -> Mapping[str, MemberSummary]:
        """By the member's name."""
        if not self.results:
            return {}
        members: Mapping[str, MemberSummary] = self.save.outputs[self.save.key("resistance")].data.members
        return members

    def checks(self) -> list[ColouredCheck]:
        """Return the checks that the model can be coloured by."""
        if not self.results:
            return []
        return [check for check in COLOURED_CHECKS if check is not _JOINTS or self.results.get("joints")]

    def value(self, check: ColouredCheck, element: SceneElement) -> float | None:
        """Return an element's utilisation in one check, if it has any."""
        summary = self.summaries.get(element.member)
        if summary is None:
            return None
        if check is WHOLE_MEMBER:
            return summary.utilisation if summary.status in ("pass", "fail") else None
        own = self._utilisations(element.member)
        return max((own[key] for key in check.keys if key in own), default=None)

    def style(self, check: ColouredCheck, element: SceneElement) -> str | None:
        """Return the name of an element's colour. Only a check that may pass has that of a band of utilisations."""
        summary = self.summaries.get(element.member)
        if summary is None or (check is _JOINTS and summary.kind != "column"):
            return None
        value = self.value(check, element)
        if check is WHOLE_MEMBER and summary.status != "pass":
            return style_of(summary)
        if value is not None and not within(value, 1):
            return "fails"
        if summary.status in ("note", "not checked"):
            return style_of(summary)
        if value is None:
            return None
        limit = self._limits[check.verdicts]
        if limit and within(value, limit):
            return band_of(value)
        return f"{band_of(value)} {IN_DOUBT}"

    def outcome(self, element: SceneElement) -> dict[str, str] | None:
        """Return the status and the sentence that head a member's panel."""
        summary = self.summaries.get(element.member)
        if summary is None:
            return None
        style = self.style(WHOLE_MEMBER, element) or ""
        if style.endswith(IN_DOUBT):
            style = IN_DOUBT
        text = _OUTCOMES.get(style, "Holds")
        status = "not checked" if style == IN_DOUBT else summary.status
        if summary.status != "fail" and self.style(_JOINTS, element) == "fails":
            return {"status": "fail", "text": "The joint at its head FAILS"}
        reason = self._entry(element.member).get("not_checked")
        return {"status": status, "text": f"{text}. {reason}" if reason else text}

    def tables(self, member: str) -> Iterator[dict[str, Any]]:
        """Yield the tables of a member's utilisations and of the areas that it requires."""
        summary = self.summaries.get(member)
        if summary is None:
            return
        utilisations = self._utilisations(member)
        if utilisations:
            rows = [[_CHECK_NAMES.get(key, key.capitalize()), "", value] for key, value in utilisations.items()]
            yield {"title": "Utilisations", "heads": [], "rows": rows, "decimals": 3}

        rows = []
        for key, areas in summary.required.items():
            if all(map(math.isfinite, areas)):
                rows.append([*_AREAS.get(key, (key.capitalize(), "mm²")), *map(_in_square_mm, areas)])
        if rows:
            heads = ["start", "middle", "end"] if "top" in summary.required else []
            yield {"title": "Required areas", "heads": heads, "rows": rows, "decimals": 0}
        diagonals = self._entry(member).get("As_diagonals")
        if diagonals:
            rows = [["In each diagonal", "mm²", _in_square_mm(diagonals)]]
            yield {"title": "Required area of diagonal bars", "heads": [], "rows": rows, "decimals": 0}

    def input_keys(self, member: str) -> list[tuple[str, Key]]:
        """Return a label and a key for each entry of the project file that gives a member its bars."""
        model = self.save.model
        if member not in self.summaries or not (model and model.member_model and self.save.source):
            return []
        reinforcement = self.save.source.project.reinforcement
        assert reinforcement
        bars = bars_by_member(reinforcement, model.member_model)[model.member_model.frame.members.index(member)]
        return [("Bars", bars.key(name)) for name in bars.entries]

    def _entry(self, member: str) -> Mapping[str, Any]:
        entry: Mapping[str, Any] = self.results["members"].get(member, {})
        return entry

    def _utilisations(self, member: str) -> dict[str, float]:
        """Return a member's utilisations by their keys. Those that rest on required areas say nothing of real bars."""
        summary = self.summaries[member]
        own = {**self._entry(member).get("utilisation", {}), **summary.utilisations}
        if summary.kind == "coupling beam" and summary.utilisation is not None:
            own["coupling"] = summary.utilisation
        if member in self._joints_over_columns:
            own["joint"] = self._joints_over_columns[member]
        if summary.status in ("pass", "fail"):
            return own
        return {key: value for key, value in own.items() if not within(value, 1)}

    @cached_property
    def _joints_over_columns(self) -> dict[str, float]:
        """By a column's name, the largest utilisation of the joint at its head."""
        assert self.save.model and self.save.model.member_model
        frame = self.save.model.member_model.frame
        joints = self.results.get("joints", {})
        found = {}
        for name, nodes in zip(frame.members, frame.ends.tolist(), strict=True):
            if name in self.summaries and self.summaries[name].kind == "column":
                head = max(nodes, key=lambda node: frame.xyz[node, 2])
                planes = joints.get(frame.node_name(head), {}).values()
                values = [plane["utilisation"] for plane in planes if "utilisation" in plane]
                if values:
                    found[name] = max(values)
        return found

    @cached_property
    def _limits(self) -> dict[tuple[str, ...], float]:
        """The largest utilisation that may pass, by a check's verdicts."""
        assert self.save.report_data
        blocks = [block for job in self.save.report_data.graph.reported for block in self.save.outputs[job.key].blocks]
        return {check.verdicts: largest_that_passes(blocks, check.verdicts) for check in COLOURED_CHECKS}


def _in_square_mm(area: float) -> int:
    """Round up, as the report's tables do."""
    return math.ceil(round(_SQUARE_MM * area, 3))
