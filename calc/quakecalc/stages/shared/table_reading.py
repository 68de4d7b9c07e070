"""How a table in a user's file was read, as a table of the report."""

from quakecalc.tabular.account import TableRead
from quakecalc.working.blocks import Column, Label, Table
from quakecalc.working.message import say


def reading_table(id: str, subject: Label, account: TableRead, uses: tuple[str, ...]) -> Table:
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
    columns = (
        Column(say("Column in the file"), [str(column.position) if column.position else say("all") for column in read]),
        Column(say("Heading"), [column.heading for column in read]),
        Column(say("Read as"), [_meaning(column.meaning) for column in read]),
        Column(say("Unit"), [column.unit.replace("2", "²") for column in read]),
        Column(say("First value"), [column.first for column in read]),
        Column(say("Last value"), [column.last for column in read]),
    )
    return Table(id, caption, columns, uses)


def _meaning(key: str) -> Label:
    """The columns of storeys and matrices go by their input keys."""
    return {
        "time": say("time"),
        "acceleration": say("ground acceleration"),
        "period": say("period"),
        "spectral acceleration": say("spectral acceleration"),
    }.get(key, key)
