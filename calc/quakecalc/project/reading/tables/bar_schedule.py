"""Reads `reinforcement.members` from a table. Each row is one entry, and each column one of its keys."""

from quakecalc.project.reading.tables.frame_lists import ListLayout
from quakecalc.project.reading.tables.named_columns import CellsByColumn
from quakecalc.project.reading.tree import ListNode, MappingNode, TreeNode
from quakecalc.tabular.grid import TableRow, row_error

_ZONES = ("start", "middle", "end")
_KEYS_BY_ZONE = ("top", "bottom", "slab")  # each is one column, or one for each zone, such as `top_start`

# By column, the path of its key within an entry.
_PATHS: dict[str, tuple[str, ...]] = {
    "members": ("members",),
    "diagonals": ("diagonals",),
    "bar_diameter": ("bars", "diameter"),
    "bars_b": ("bars", "b"),
    "bars_h": ("bars", "h"),
    "bar_count": ("bars", "count"),
    "hoop_diameter": ("hoops", "diameter"),
    "hoop_spacing": ("hoops", "spacing"),
    "hoop_middle": ("hoops", "middle"),
    "legs": ("hoops", "legs"),
    "legs_b": ("hoops", "legs", "b"),
    "legs_h": ("hoops", "legs", "h"),
    "effective_length": ("effective_length",),
    "free_length": ("free_length",),
    "vertical_diameter": ("vertical", "diameter"),
    "vertical_spacing": ("vertical", "spacing"),
    "horizontal_diameter": ("horizontal", "diameter"),
    "horizontal_spacing": ("horizontal", "spacing"),
    "boundary_length": ("boundary", "length"),
    "cover": ("cover",),
}


def _bar_entry(row: TableRow, cells: CellsByColumn, file: str) -> TreeNode:
    """Return the entry that a row stands for. Beside a `boundary_length`, the bars and hoops are the boundary's."""
    if "legs" in cells and ("legs_b" in cells or "legs_h" in cells):
        raise row_error(row, "this row gives both legs, and legs_b or legs_h", "Give either one number or two.")
    entry = MappingNode({}, row.line.number, file)
    for column, path in _PATHS.items():
        if column not in cells:
            continue
        if "boundary_length" in cells and path[0] in ("bars", "hoops"):
            path = ("boundary", *path)
        _put(entry, path, cells[column])
    for key in _KEYS_BY_ZONE:
        value = _value_by_zone(row, cells, file, key)
        if value:
            entry.entries[key] = value
    return entry


def _put(block: MappingNode, path: tuple[str, ...], value: TreeNode) -> None:
    """Set the value at a path within a block, and add the blocks on the way to it."""
    key, *further = path
    if not further:
        block.entries[key] = value
        return
    inner = block.entries.setdefault(key, MappingNode({}, block.line, block.file))
    assert isinstance(inner, MappingNode)
    _put(inner, tuple(further), value)


def _value_by_zone(row: TableRow, cells: CellsByColumn, file: str, key: str) -> TreeNode | None:
    """Return one value, or [start, middle, end]. The column `top` stands for each zone whose own cell is empty."""
    columns = [f"{key}_{zone}" for zone in _ZONES]
    if not any(column in cells for column in columns):
        return cells.get(key)
    values = []
    for column in columns:
        cell = cells.get(column) or cells.get(key)
        if cell is None:
            raise row_error(row, f"this row has no {column}", f"Fill in all three zones, or the column {key}.")
        values.append(cell)
    return ListNode(tuple(values), row.line.number, file)


_ZONE_COLUMNS = [f"{key}_{zone}" for key in _KEYS_BY_ZONE for zone in _ZONES]
BAR_SCHEDULE = ListLayout(
    name_column="", value_columns=(*_PATHS, *_KEYS_BY_ZONE, *_ZONE_COLUMNS), entry_of_row=_bar_entry
)
