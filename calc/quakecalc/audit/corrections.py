"""The faults of earlier releases, by their names in docs/corrections.md, and how each shows in an older report."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quakecalc.audit import attachments, comparable, values
from quakecalc.audit.findings import Finding, some
from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault


@dataclass(frozen=True)
class Evidence:
    """An older report beside its recalculation."""

    old: Mapping[str, Any]  # the results
    new: Mapping[str, Any]
    inputs: Mapping[str, Any]  # the embedded project's values, by dotted key
    paths: frozenset[str]  # of the results that moved, and of the `inputs` that are now read otherwise

    def moved(self, start: str) -> bool:
        return any(re.match(start, path) for path in self.paths)

    def given(self, pattern: str) -> bool:
        return bool(re.search(pattern, self._listing, re.MULTILINE))

    def warns(self, pattern: str) -> bool:
        return any(re.search(pattern, text) for text in self.new["warnings"] if text not in self.old["warnings"])

    def pairs(self, group: str, key: str) -> Iterator[tuple[Any, Any]]:
        """A result of each direction or record, as stored and as recalculated."""
        for name, entry in self.new.get(group, {}).items():
            before = _at(self.old, group, name, key)
            if isinstance(before, int | float) and _at(entry, key) is not None:
                yield before, entry[key]

    @cached_property
    def _listing(self) -> str:
        return "\n".join(f"{key}={value}" for key, value in self.inputs.items())


def _at(tree: Any, *keys: str) -> Any:
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


@dataclass(frozen=True)
class Correction:
    name: str
    fault: str  # what was wrong
    applies: Callable[[Evidence], bool]
    moves: tuple[str, ...]  # groups of results
    refuses: str = ""  # a pattern of the cause for which a table is now refused
    releases: tuple[str, ...] = ("0.1.0",)  # that had the fault


def _other_mode(it: Evidence) -> bool:
    before, now = (_at(side, "modes", "period") for side in (it.old, it.new))
    return isinstance(before, list) and any(
        old in before and new in now and before.index(old) != now.index(new)
        for old, new in it.pairs("lateral_force", "period")
    )


def _cracked_walls(it: Evidence) -> bool:
    return it.moved("stiffness") and it.given(r"walls\..*cracked=True$")


def _floors(it: Evidence) -> bool:
    return it.moved(r"mass\.centres|regularity\.ls")


def _other_q(it: Evidence) -> bool:
    """Otherwise than by the 0.8 of a building that is no longer regular in elevation."""
    factor = 0.8 if it.moved(r"regularity\.elevation") else 1.0
    pairs = ((_at(it.old, "spectrum", "q", d), _at(it.new, "spectrum", "q", d)) for d in "xy")
    return it.moved(r"spectrum\.q") and any(
        isinstance(old, float) and new and abs(new - factor * old) > 1e-6 for old, new in pairs
    )


def _pendulum(it: Evidence) -> bool:
    return it.given(r"^seismic\..*=inverted_pendulum$")


_VERDICTS = ("verdicts", "checks", "key_results")
_RESPONSE = ("lateral_force", "rsa", *_VERDICTS)
_MOTION = ("records", "record_sets", "time_history", "study", *_VERDICTS)
_ACTION = ("regularity", "spectrum", *_RESPONSE)
_MODEL = ("mass", "stiffness", "modes", *_ACTION, *_MOTION)
CORRECTIONS = (
    Correction("Cracked walls", "a cracked wall's axial stiffness stayed whole", _cracked_walls, _MODEL),
    Correction(
        "T1",
        "T1 was not the period of the building's own sway",
        lambda it: _other_mode(it) or (it.moved(r"records\..*\.scale$") and not it.moved(r"modes\.period")),
        (*_RESPONSE, *_MOTION),
    ),
    Correction(
        "Drift",
        "the drift was judged at the mass centre and over the storey's height, not at the worst column",
        lambda it: (
            it.moved(r"verdicts\.drift\..*(utilisation|storey)$|checks\..*worst_column")
            and (it.given("^structure.type=frame3d$") or not it.moved(r"rsa|time_history"))
        ),
        _VERDICTS,
    ),
    Correction("Floors", "a floor's centre and polar inertia were those of the box round it", _floors, _MODEL),
    Correction(
        "Floors that are not one slab",
        "one rigid floor tied separate parts, or there was no slab, and the checks could pass",
        lambda it: it.warns(r"structure\.slabs"),
        _VERDICTS,
    ),
    Correction(
        "Regularity",
        "a declaration of regularity stood though the model contradicts it",
        lambda it: it.moved(r"regularity\.(plan|elevation|slenderness)"),
        _ACTION,
    ),
    Correction(
        "Structural system",
        "the declared system gave q, whatever the walls' share of the base shear",
        lambda it: it.moved(r"verdicts\.system|steps\.regularity\.walls") or (_other_q(it) and not _pendulum(it)),
        _ACTION,
    ),
    Correction(
        "Idealisations",
        "uncracked concrete, deep members without shear deformation and walls on beams could pass",
        lambda it: it.warns("cracked: true|shear: true|model: shell"),
        ("verdicts",),
    ),
    Correction(
        "Coordinates",
        "a column slightly out of plumb turned by 90°, and near nodes and loose feet went unremarked",
        lambda it: (
            it.warns("of each other but separate|with no support")
            or (it.moved("stiffness") and it.given(r"^structure\.nodes\.") and not (_cracked_walls(it) or _floors(it)))
        ),
        _MODEL,
    ),
    Correction(
        "Enough modes",
        "the rule k ≥ 3 √n for spatial models could pass a plane one",
        lambda it: it.moved(r"verdicts\.modes\..*status") and not it.moved("modes"),
        ("rsa", *_VERDICTS),
    ),
    Correction(
        "SRSS",
        "checks could pass on SRSS of close modes",
        lambda it: it.moved(r"verdicts\..*status") and "combination" in it.new["verdicts"],
        ("verdicts",),
    ),
    Correction("kw", "kw lowered the q of an inverted pendulum", lambda it: _other_q(it) and _pendulum(it), _ACTION),
    Correction(
        "Titles",
        "a record's title gave its time step, or its first line became samples",
        lambda it: it.moved(r"records\..*\.dt$") or any(new < old for old, new in it.pairs("records", "samples")),
        _MOTION,
        refuses="time step|contradicts",
    ),
    Correction(
        "Samples",
        "rows of a record were lost",
        lambda it: any(new > old for old, new in it.pairs("records", "samples")),
        _MOTION,
        refuses="sample",
    ),
    Correction(
        "Headings",
        "a table's quantity, unit or factor was not read as its heading says",
        lambda it: (
            it.moved(r"inputs\..*(table|storeys)")
            or (it.moved(r"records\..*\.pga$") and not it.moved(r"records\..*\.(samples|dt|scale)$"))
        ),
        ("inputs", *_MODEL),
        refuses=".",
    ),
    Correction(
        "Kind of motion",
        "a record that is not a horizontal, free-field, processed motion gave no warning",
        lambda it: it.warns("^Record .*(header|vertical)"),
        ("verdicts",),
    ),
)


def _since(issued: Issued) -> list[Correction]:
    release = None if attachments.same_code(issued) else issued.manifest["versions"].get("quakecalc")
    return [correction for correction in CORRECTIONS if release in correction.releases]


def _named(correction: Correction, issued: Issued, effect: str) -> Finding:
    release = issued.manifest["versions"]["quakecalc"]
    return Finding("correction", f"'{correction.name}': in {release}, {correction.fault}. {effect}", correction.name)


def explaining(issued: Issued, rebuilt: Issued) -> Iterator[Finding]:
    """The corrections that change this report, and what changed that none of them can move."""
    if not (candidates := _since(issued)):
        return
    old, new = (
        comparable.comparable_results(side.results)
        | {"inputs": side.manifest["values"]}
        | {"steps": {id: step.get("value") for id, step in side.steps["steps"].items()}}
        for side in (issued, rebuilt)
    )
    found = (
        item
        for item in values.differences(old, new, values.margins_for(new, values.ACROSS_VERSIONS))
        if item.kind == "value"
    )
    # What was left open before has not moved, unless it is now found wanting.
    paths = {re.sub(r"\[\d+\]", "", item.path) for item in found if item.stored is not None or item.rebuilt is False}
    failed = (id for id, verdict in new["verdicts"].items() if verdict["status"] == "fail")
    paths |= {f"verdicts.{id}" for id in failed if id not in old["verdicts"]}
    evidence = Evidence(issued.results, rebuilt.results, new["inputs"], frozenset(paths))
    groups = {path.partition(".")[0] for path in paths} - {"warnings", "steps"}
    applying = [correction for correction in candidates if correction.applies(evidence)]
    for correction in applying:
        moved = some(sorted(groups.intersection(correction.moves)))
        effect = f"It can explain the changes in: {moved}." if moved else "It adds a warning or changes a step."
        yield _named(correction, issued, effect)
    if applying and (left := groups.difference(*(correction.moves for correction in applying))):
        yield Finding("caution", f"no known correction explains the changes in: {some(sorted(left))}")


def refusing(issued: Issued, faults: Sequence[Fault]) -> Iterator[Finding]:
    """For each table or record that an earlier release misread and this one refuses, the first correction that fits."""
    for fault in faults:
        if "table" in fault.key or "records" in fault.key or not fault.file.lower().endswith((".yaml", ".yml")):
            fitting = (it for it in _since(issued) if it.refuses and re.search(it.refuses, fault.cause))
            if fault.file and (correction := next(fitting, None)):
                yield _named(correction, issued, f"{fault.file} is now refused.")
