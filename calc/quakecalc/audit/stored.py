"""The form of the three JSON files in an issued report. Later versions may add keys, but must go on reading these."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict


class StoredInput(TypedDict):
    """The project file, or a file that it names."""

    name: str
    sha256: str
    attachment: str | None  # its name in the PDF; None if it is withheld
    lf_sha256: NotRequired[str]  # of a withheld record with CRLF line ends, as if they were LF


class StoredStage(TypedDict):
    """One job of the calculation, with the keys of the jobs that it needs."""

    stage: str
    label: str
    key: str
    needs: list[str]


class StoredManifest(TypedDict):
    """manifest.json: what the report was made from, and with which software."""

    format: Literal[1]
    kind: Literal["project", "study"]
    fingerprint: str
    language: str
    title: str
    revision: str
    project: StoredInput
    overrides: dict[str, str]  # the values of this variant of a sweep
    inputs: list[StoredInput]
    versions: dict[str, str]
    stages: list[StoredStage]
    values: dict[str, str | bool | int | float]  # every input, by its dotted key
    outputs: dict[str, str]  # the hashes of results.json and steps.json
    spreadsheets: NotRequired[dict[str, str]]  # the hashes of the attached tables and workbook
    restyled: NotRequired[bool]  # a clean report from `verify --out`, without the project's own styles


class StoredKeyResult(TypedDict):
    """A result on the report's first pages."""

    text: str
    value: float
    unit: str


class StoredVerdict(TypedDict):
    """The outcome of one design check."""

    text: str
    status: str
    utilisation: float | None


class StoredResults(TypedDict):
    """The keys of results.json that every report has."""

    format: Literal[1]
    key_results: dict[str, StoredKeyResult]
    verdicts: dict[str, StoredVerdict]
    warnings: list[str]


class StoredOperand(TypedDict, total=False):
    """A value that a step uses: another step, by its `id`, or a key of the project file, as `input`."""

    id: str
    input: list[str]
    lines: list[int]  # the first few on which the key, or else its nearest ancestor, is written
    written: bool  # false: the key takes its default
    file: str  # the table that holds the value, if the project file only names it
    symbol: str
    value: float


class StoredStep(TypedDict):
    """A step, a matrix or a table.

    The kind `steps` is one formula over all modes or storeys. Its `worked` elements are steps of their own.
    """

    kind: Literal["step", "steps", "matrix", "table"]
    text: str
    uses: list[StoredOperand]
    number: NotRequired[str]  # none if it is not printed
    beside: NotRequired[str]  # the number of the other direction's step, beside which this one is printed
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


class StoredSteps(TypedDict):
    """steps.json: every step, table and matrix, by its id."""

    format: Literal[1]
    steps: dict[str, StoredStep]
    lines: dict[str, str]  # the text of the project file's lines that are used, by their numbers
