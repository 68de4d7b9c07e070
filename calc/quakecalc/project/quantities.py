"""Field types of the project file. After validation every number is in kN, m, t, s, rad."""

from pydantic import BaseModel, ConfigDict


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True)


class File(Frozen):
    """A file that the project refers to: its name as written, and its content."""

    name: str
    sha256: str
    data: bytes | None  # None only when rebuilding from a report that holds the hash alone
