"""Storeys and points, and the lines and areas between them, which exist on each storey that is assigned them."""

from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, EtabsLine, refusal, to_number
from quakecalc.importing.model import ImportedLevel, ImportedPoint, Origin
from quakecalc.refusal import quoted


class EtabsGeometry:
    def __init__(self, text: EtabsFile) -> None:
        self.storeys = _storeys(text)
        self.points: dict[str, list[float]] = {}
        for record in text.lines("POINT"):
            numbers = [word for word in record.words[1:4] if not word[:1].isalpha()]
            if len(numbers) < 2:
                raise refusal("a point needs a name, x and y", record.line)
            self.points[record.words[0]] = [to_number(word, record.line) * text.length for word in [*numbers, "0"][:3]]
        self.lines = {record.words[0]: record for record in text.lines("LINE") if record.words}
        self.areas = {record.words[0]: record for record in text.lines("AREA") if record.words}

    @property
    def levels(self) -> tuple[ImportedLevel, ...]:
        return tuple(sorted((stack[0] for stack in self.storeys.values()), key=lambda level: level.z))

    def place(self, point: str, entry: EtabsEntry, lower: int = 0) -> ImportedPoint:
        stack = self.storeys.get(entry.names[1].upper())
        if stack is None:
            raise refusal(f"there is no storey {quoted(entry.names[1])}", entry.line)
        if not 0 <= lower < len(stack):
            raise refusal(f"{entry.origin.name} reaches below the base", entry.line)
        if point not in self.points:
            raise refusal(f"there is no point {quoted(point)}", entry.line)
        (x, y, below), level = self.points[point], stack[lower]
        return ImportedPoint(Origin(point, level.name, entry.line), (x, y, level.z - below))

    def ends(self, entry: EtabsEntry) -> tuple[ImportedPoint, ImportedPoint]:
        record = _drawn(self.lines, entry, "line")
        if len(record.words) < 5:
            raise refusal("a line needs a name, a kind, two points and a number of storeys", record.line)
        _, _, start, end, lower = record.words[:5]
        return self.place(start, entry, int(to_number(lower, record.line))), self.place(end, entry)

    def corners(self, entry: EtabsEntry) -> tuple[ImportedPoint, ...]:
        record = _drawn(self.areas, entry, "area")
        count = int(to_number("".join(record.words[2:3]), record.line))
        points, lower = record.words[3 : 3 + count], record.words[3 + count : 3 + 2 * count]
        if count < 1 or len(points) < count or len(lower) not in (0, count):
            raise refusal(f"this area does not list its {count} corners", record.line)
        drops = [int(to_number(word, record.line)) for word in lower] or [0] * count
        return tuple(self.place(point, entry, drop) for point, drop in zip(points, drops, strict=True))


def _drawn(records: dict[str, EtabsLine], entry: EtabsEntry, kind: str) -> EtabsLine:
    if entry.names[0] not in records:
        raise refusal(f"there is no {kind} {quoted(entry.names[0])}", entry.line)
    return records[entry.names[0]]


def _storeys(text: EtabsFile) -> dict[str, list[ImportedLevel]]:
    """By name in capitals, each level with those below it in its tower."""
    found: dict[str, list[ImportedLevel]] = {}
    stack: list[ImportedLevel] = []
    for entry in reversed(list(text.each("STORY", 1))):
        name = entry.names[0]
        if entry.text("ELEV") and not (stack and entry.text("HEIGHT")):
            stack = [ImportedLevel(name, entry.number("ELEV") * text.length)]
        elif stack:
            stack = [ImportedLevel(name, stack[0].z + entry.size("HEIGHT") * text.length), *stack]
        else:
            raise refusal("the lowest storey does not give its level, ELEV", entry.line)
        if found.setdefault(name.upper(), stack)[0] != stack[0]:
            raise refusal(
                f"two storeys are named {quoted(name)}", entry.line, "Give each tower's storeys their own names."
            )
    if len(found) < 2:
        raise refusal("the model has no storeys")
    return found
