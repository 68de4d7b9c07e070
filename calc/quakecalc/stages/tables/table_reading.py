"""How a table in a user's file was read, as a table of the report."""

from quakecalc.tabular.account import TableRead
from quakecalc.working.blocks import Column, Label, Table
from quakecalc.working.message import say


def reading_table(id: str, subject: Label, account: TableRead, uses: tuple[str, ...]) -> Table:
    """Return the table that shows which columns of a user's file were read, as what, and in which units.

    Args:
        id: The table's id.
        subject: What the file holds, for the caption.
        account: The reader's record of what it read.
        uses: The ids of the inputs that name the file.
    """
    caption = say(
        "How {subject} was read: {rows} rows, from line {first} to line {last}",
        subject=subject,
        rows=account.rows,
        first=str(account.first_line),
        last=str(account.last_line),
    )
    if account.top_down:
        caption = say("{caption}, with the top storey first", caption=caption)

    read = account.columns
    positions = [str(column.position) if column.position else say("all") for column in read]
    columns = (
        Column(say("Column in the file"), positions),
        Column(say("Heading"), [column.heading for column in read]),
        Column(say("Read as"), [_meaning(column.meaning) for column in read]),
        Column(say("Unit"), [column.unit.replace("2", "²") for column in read]),
        Column(say("First value"), [column.first for column in read]),
        Column(say("Last value"), [column.last for column in read]),
    )
    return Table(id=id, caption=caption, columns=columns, uses=uses)


def _meaning(key: str) -> Label:
    """Return what a column was read as, in words. The columns of storeys and matrices go by their input keys."""
    return {
        "time": say("time"),
        "acceleration": say("ground acceleration"),
        "period": say("period"),
        "spectral acceleration": say("spectral acceleration"),
    }.get(key, key)
