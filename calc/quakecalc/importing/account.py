"""The count of what an import read, approximated and left out, and of what its review found."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from quakecalc.errors import Fault
from quakecalc.importing.model import Origin
from quakecalc.project.import_topics import APPROXIMATED, LEFT_OUT, READ, REVIEW

Entries = dict[str, dict[Origin, None]]  # by topic, each object once and in the order met
_LISTED = 10


@dataclass
class Account:
    read: Counter[str] = field(default_factory=Counter)
    approximated: Entries = field(default_factory=dict)
    left_out: Entries = field(default_factory=dict)
    review: Entries = field(default_factory=dict)
    understates: dict[str, float] = field(default_factory=dict)  # by finding

    def approximate(self, topic: str, *origins: Origin) -> None:
        _add(self.approximated, topic, origins)

    def leave_out(self, topic: str, *origins: Origin) -> None:
        _add(self.left_out, topic, origins)

    def find(self, topic: str, *origins: Origin) -> None:
        _add(self.review, topic, origins)

    def counts(self) -> list[tuple[str, str, int]]:
        return [(topic, text.english(), self.read[topic]) for topic, text in READ.items() if self.read[topic]]

    def entries(self, group: str) -> Iterator[tuple[str, str, list[Origin], bool]]:
        """Each topic of a group with its sentence, its objects, and whether it keeps the checks from passing."""
        found: Entries = getattr(self, group)
        if group == "review":
            yield from ((key, text.english(), list(found[key]), False) for key, text in REVIEW.items() if key in found)
            return
        for key, topic in (APPROXIMATED if group == "approximated" else LEFT_OUT).items():
            if key in found:
                yield key, topic.text.english(), list(found[key]), topic.doubt

    def refusals(self) -> Iterator[Fault]:
        for key, text, origins, _ in self.entries("left_out"):
            if not LEFT_OUT[key].refused:
                continue
            mend = "Give its properties with --sections TABLE, or add" if key == "unknown_section" else "Add"
            mend += " --partial to go on; no check can then pass."
            for origin in origins[:_LISTED]:
                yield Fault(
                    f"{origin.name} would be left out, which changes stiffness or mass. {text}.", mend, line=origin.line
                )
            if more := origins[_LISTED:]:
                yield Fault(f"and {len(more)} more of that kind, from here on.", line=more[0].line)


def _add(entries: Entries, topic: str, origins: tuple[Origin, ...]) -> None:
    if origins:
        entries.setdefault(topic, {}).update(dict.fromkeys(origins))


def first_names(origins: list[Origin], most: int = 6) -> list[str]:
    return [name for name in dict.fromkeys(origin.name for origin in origins) if name][:most]
