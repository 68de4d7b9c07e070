"""The shape of what an issued report stores. Later versions may add keys, but must go on reading these."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict


class Input(TypedDict):
    name: str
    sha256: str
    attachment: str | None
    lf_sha256: NotRequired[str]  # of a withheld record with CRLF line ends, as if they were LF


class Stage(TypedDict):
    stage: str
    label: str
    key: str
    needs: list[str]


class Manifest(TypedDict):
    format: Literal[1]
    kind: Literal["project", "study"]
    fingerprint: str
    language: str
    title: str
    revision: str
    project: Input
    overrides: dict[str, str]
    inputs: list[Input]
    versions: dict[str, str]
    stages: list[Stage]
    values: dict[str, str | bool | int | float]
    outputs: dict[str, str]
    spreadsheets: NotRequired[dict[str, str]]  # the attached tables and workbook
    restyled: NotRequired[bool]  # a clean report from `verify --out`, without the project's own styles


class KeyResult(TypedDict):
    text: str
    value: float
    unit: str


class Verdict(TypedDict):
    text: str
    status: str
    utilisation: float | None


class Results(TypedDict):
    format: Literal[1]
    key_results: dict[str, KeyResult]
    verdicts: dict[str, Verdict]
    warnings: list[str]


class Use(TypedDict, total=False):
    """Another entry by its `id`, or a key of the project file as `input`."""

    id: str
    input: list[str]
    lines: list[int]  # the first few on which the key, or else its nearest ancestor, is written
    written: bool  # false: the key takes its default
    file: str  # the table that holds the value, if the project file only names it
    symbol: str
    value: float


class Entry(TypedDict):
    """`steps` is a formula over all modes or storeys; its `worked` elements are entries of their own."""

    kind: Literal["step", "steps", "matrix", "table"]
    text: str
    uses: list[Use]
    number: NotRequired[str]  # none if it is not printed
    beside: NotRequired[str]  # the number of its like in the other direction, beside which it is printed
    symbol: NotRequired[str]
    formula: NotRequired[str | None]
    substituted: NotRequired[str | None]
    value: NotRequired[Any]
    printed: NotRequired[str]
    unit: NotRequired[str]
    clause: NotRequired[str]
    file: NotRequired[str]
    table: NotRequired[str | None]
    worked: NotRequired[list[str]]


class Steps(TypedDict):
    format: Literal[1]
    steps: dict[str, Entry]
    lines: dict[str, str]  # the text of the project file's lines that are used, by their numbers
