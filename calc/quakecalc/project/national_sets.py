"""The `national` block: the recommended values, under a set, under the project's overrides."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from quakecalc.errors import InputError, Key
from quakecalc.project.files import Embedded
from quakecalc.project.reading.forms.compounds import BlockForm, WrapperForm
from quakecalc.project.reading.reader import Form, ReadingState, UnreadValueNeeded
from quakecalc.project.reading.tree import MappingNode, ScalarNode, TreeNode
from quakecalc.project.reading.yaml_parser import compose
from quakecalc.project.schema.analyses import ImportanceClass, ImportanceFactor
from quakecalc.project.schema.gravity_loads import Category
from quakecalc.project.schema.measures import FACTOR, Measure
from quakecalc.project.schema.national import National, NationalParameter
from quakecalc.project.schema.quantities import File, Frozen, PeakAcceleration, Period, Share
from quakecalc.refusal import Refusal, quoted, suggestion
from quakecalc.resources import NATIONAL
from quakecalc.tabular.text import decode

SpectrumType = Literal["1", "2"]
Threshold = Annotated[float, Measure("an acceleration", "g", "m/s2", least=0, most=0.5)]
Amplification = Annotated[float, FACTOR.but(most=5)]


class CornerPeriods(Frozen):
    TB: Period | None = Field(default=None, description="Start of the plateau.")
    TC: Period | None = Field(default=None, description="End of the plateau.")
    TD: Period | None = Field(default=None, description="Start of constant displacement.")


class HorizontalShape(CornerPeriods):
    """The horizontal spectrum on one ground type, 3.2.2.2."""

    S: Amplification | None = Field(default=None, description="Soil factor.")


class VerticalShape(CornerPeriods):
    """The vertical spectrum, 3.2.2.3."""

    ratio: Amplification | None = Field(default=None, description="avg / ag.")


class Zone(Frozen):
    """A seismic zone. With the set beneath it, it must have both keys."""

    agR: PeakAcceleration | None = Field(default=None, description="Reference peak ground acceleration.")
    spectrum_type: Literal[1, 2] | None = Field(default=None, description="The spectra that apply there.")


class ConcreteFactors(Frozen):
    """For fcd = αcc fck / γc in the seismic design situation, 5.2.4."""

    gamma_c: Annotated[float, FACTOR.but(least=1, above=None, most=2)] | None = Field(
        default=None, description="Partial factor γc."
    )
    alpha_cc: Annotated[float, FACTOR.but(least=0.8, above=None, most=1)] | None = Field(
        default=None, description="αcc, for long-term effects."
    )


class NationalValues(Frozen):
    """A national set's file, or a project's overrides. Give only the values that change."""

    name: str = Field(default="", description="Of the set; printed in the report.")
    importance: dict[ImportanceClass, ImportanceFactor] = Field(default={}, description="γI by class, 4.2.5.")
    nu: dict[ImportanceClass, Annotated[float, FACTOR.but(most=1)]] = Field(
        default={}, description="ν by class, 4.4.3.2."
    )
    beta: Share | None = Field(default=None, description="Lower bound of the design spectrum, 3.2.2.5.")
    k: Annotated[float, FACTOR.but(least=1, above=None, most=10)] | None = Field(
        default=None, description="Exponent for scaling between return periods, 2.1."
    )
    low_seismicity: dict[Literal["ag", "agS"], Threshold] = Field(default={}, description="Thresholds, 3.2.1.")
    spectra: dict[SpectrumType, dict[Literal["A", "B", "C", "D", "E"], HorizontalShape]] = Field(
        default={}, description="By spectrum type, then by ground type."
    )
    vertical: dict[SpectrumType, VerticalShape] = Field(default={}, description="By spectrum type.")
    zones: dict[str, Zone] = Field(default={}, description="Zones, by name.")
    phi: dict[Literal["roof", "correlated", "independent", "other"], Share] = Field(
        default={}, description="φ by occupancy, 4.2.4; other is for categories D and beyond."
    )
    psi2: dict[Category, Share] = Field(default={}, description="ψ2 by use category.")
    concrete: ConcreteFactors | None = Field(default=None, description="Factors on the strength of concrete.")


class NationalChoice(Frozen):
    """At most one of set and file. May be written as the bare set, or as the path of a .yaml file."""

    set: str | None = Field(default=None, description="A set that comes with the program: recommended or france.")
    file: File | None = Field(default=None, description="Your own set, with the keys of overrides.")
    overrides: NationalValues | None = Field(default=None, description="Values that replace the set's.")


class NationalForm(WrapperForm):
    def __init__(self, choice: BlockForm, values: Form) -> None:
        super().__init__(choice)
        self.values = values

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> National:
        if isinstance(node, ScalarNode) and node.text.lower().endswith((".yaml", ".yml")):
            node = MappingNode({"file": node}, node.line)
        sound = len(reading.faults), len(reading.gaps)
        choice = self.inner.read(node, key, reading)
        if choice.set is not None and choice.file is not None:
            raise Refusal("set and file cannot be given together", "Keep one of them.")
        own = choice.file and _read_set(
            reading.content(choice.file.name), choice.file.name, self.values, (*key, "file"), reading
        )
        name, shipped = _shipped((choice.set or "recommended").lower(), self.values)
        if sound != (len(reading.faults), len(reading.gaps)):
            raise UnreadValueNeeded
        values = _shipped("recommended", self.values)[1] | shipped
        values |= _parameters(own, "set") | _parameters(choice.overrides, "override")
        for refusal in _contradictions(values):
            reading.refuse(refusal, key)
        name = (choice.overrides and choice.overrides.name) or ((own.name or choice.file.name) if own else name)
        return National.model_construct(name=name, values=values)


def recommended(values: Form) -> National:
    name, parameters = _shipped("recommended", values)
    return National.model_construct(name=name, values=dict(parameters))


@cache
def _shipped(name: str, form: Form) -> tuple[str, dict[str, NationalParameter]]:
    sets = {path.stem: path for path in sorted(NATIONAL.glob("*.yaml"))}
    if name not in sets:
        raise Refusal(f"unknown national set {quoted(name)}", suggestion(name, sets), "set")
    reading = ReadingState(MappingNode({}, None), Embedded({}))
    values = _read_set(sets[name].read_bytes(), str(sets[name]), form, ("national",), reading)
    if reading.faults:
        raise InputError(*reading.faults)
    return values.name, _parameters(values, "recommended" if name == "recommended" else "set")


def _read_set(data: bytes, name: str, form: Form, key: Key, reading: ReadingState) -> Any:
    root, faults = compose(decode(data, name), name)
    for fault in faults:
        reading.add(fault)
    return reading.value(form, root, key)


def _parameters(
    values: Any, origin: Literal["recommended", "set", "override"], prefix: str = ""
) -> dict[str, NationalParameter]:
    if isinstance(values, int | float):
        return {prefix[:-1]: NationalParameter.model_construct(value=float(values), origin=origin)}
    parts = dict(values) if isinstance(values, dict | Frozen) else {}
    return {
        key: value
        for name, part in parts.items()
        for key, value in _parameters(part, origin, f"{prefix}{name}.").items()
    }


def _contradictions(values: dict[str, NationalParameter]) -> Iterator[Refusal]:
    overridden = {key.rpartition(".")[0] for key, parameter in values.items() if parameter.origin == "override"}
    for group in dict.fromkeys(key.rpartition(".")[0] for key in values):
        below = ("overrides" if group in overridden else "file", *group.split("."))
        if f"{group}.TB" in values:
            tb, tc, td = (values[f"{group}.{corner}"].value for corner in ("TB", "TC", "TD"))
            if not tb < tc < td:
                cause = f"TB, TC and TD of {group} are {tb:g}, {tc:g} and {td:g} s"
                yield Refusal(cause, "They must increase in that order.", *below)
        if group.startswith("zones."):
            for part in (part for part in ("agR", "spectrum_type") if f"{group}.{part}" not in values):
                yield Refusal(f"{group} has no {part}", "Give every zone agR and spectrum_type.", *below)
