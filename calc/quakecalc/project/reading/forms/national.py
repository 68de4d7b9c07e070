"""Reads the `national` block, which gives the nationally determined parameters.

There are three layers: the recommended values, then a national set, then the project's overrides. Each layer replaces
values of the one before. The result is one flat dict with dotted keys, such as "spectra.1.C.TB".
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from quakecalc.errors import InputError, Key
from quakecalc.project.files import EmbeddedFiles
from quakecalc.project.reading.forms.base import Form, WrapperForm
from quakecalc.project.reading.forms.blocks import BlockForm
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import MappingNode, ScalarNode, TreeNode
from quakecalc.project.reading.unread import UnreadValueNeeded
from quakecalc.project.reading.yaml_parser import parse_yaml
from quakecalc.project.schema.national import National, NationalParameter, ParameterOrigin
from quakecalc.project.schema.quantities import InputBlock
from quakecalc.refusal import Refusal, quoted, suggestion
from quakecalc.resources import NATIONAL
from quakecalc.tabular.text import decode

ParametersByKey = dict[str, NationalParameter]


class _BuiltInSet(NamedTuple):
    """A national set that comes with the program."""

    title: str  # printed in the report
    parameters: ParametersByKey


class NationalForm(WrapperForm):
    """The `national` block: the name of a set, the path of a set's file, or a block with overrides.

    Args:
        choice_form: The form of the block itself.
        values_form: The form of a set's file.
    """

    def __init__(self, choice_form: BlockForm, values_form: Form) -> None:
        super().__init__(choice_form)
        self.values_form = values_form

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> National:
        if isinstance(node, ScalarNode) and node.text.lower().endswith((".yaml", ".yml")):
            node = MappingNode({"file": node}, node.line)
        problems_before = reading.problem_count

        choice = self.inner.read(node, key, reading)
        if choice.set is not None and choice.file is not None:
            raise Refusal("set and file cannot be given together", "Keep only one of these keys.")
        own_set = None
        if choice.file:
            data = reading.file_content(choice.file.name)
            own_set = _read_set_file(data, choice.file.name, self.values_form, (*key, "file"), reading)
        set_name = choice.set or "recommended"
        built_in = _built_in_set(set_name.lower(), self.values_form)
        if reading.problem_count > problems_before:
            raise UnreadValueNeeded

        parameters = dict(_built_in_set("recommended", self.values_form).parameters)
        parameters |= built_in.parameters
        parameters |= _flat_parameters(own_set, "set")
        parameters |= _flat_parameters(choice.overrides, "override")
        for refusal in _check_merged_values(parameters):
            reading.refuse(refusal, key)

        if choice.overrides and choice.overrides.name:
            title = choice.overrides.name
        elif own_set:
            title = own_set.name or choice.file.name
        else:
            title = built_in.title
        return National.model_construct(name=title, values=parameters)


def recommended_values(values_form: Form) -> National:
    """Return the values that the standard recommends. They apply if a project has no `national` block."""
    recommended = _built_in_set("recommended", values_form)
    return National.model_construct(name=recommended.title, values=dict(recommended.parameters))


@cache
def _built_in_set(name: str, values_form: Form) -> _BuiltInSet:
    paths_by_name = {path.stem: path for path in sorted(NATIONAL.glob("*.yaml"))}
    if name not in paths_by_name:
        raise Refusal(f"unknown national set {quoted(name)}", suggestion(name, paths_by_name), "set")
    path = paths_by_name[name]
    reading = ReadingState(MappingNode({}, None), EmbeddedFiles({}))
    values = _read_set_file(path.read_bytes(), str(path), values_form, ("national",), reading)
    if reading.faults:
        raise InputError(*reading.faults)
    origin: ParameterOrigin = "recommended" if name == "recommended" else "set"
    return _BuiltInSet(title=values.name, parameters=_flat_parameters(values, origin))


def _read_set_file(data: bytes, file_name: str, values_form: Form, key: Key, reading: ReadingState) -> Any:
    """Return the `NationalValues` in a set's file. Its faults are added to `reading`."""
    root, faults = parse_yaml(decode(data, file_name), file_name)
    for fault in faults:
        reading.add_fault(fault)
    return reading.read_value(values_form, root, key)


def _flat_parameters(values: Any, origin: ParameterOrigin, path: tuple[str, ...] = ()) -> ParametersByKey:
    """Return every number within nested blocks by its dotted key. Text and absent values are left out."""
    if isinstance(values, int | float):
        parameter = NationalParameter.model_construct(value=float(values), origin=origin)
        return {".".join(path): parameter}
    parameters: ParametersByKey = {}
    if isinstance(values, dict | InputBlock):
        for name, part in dict(values).items():
            parameters |= _flat_parameters(part, origin, (*path, name))
    return parameters


def _check_merged_values(parameters: ParametersByKey) -> Iterator[Refusal]:
    """Yield what is wrong only after the layers are merged: corner periods out of order, and incomplete zones."""
    overridden_groups = {_group_of(key) for key, parameter in parameters.items() if parameter.origin == "override"}
    for group in dict.fromkeys(_group_of(key) for key in parameters):
        layer = "overrides" if group in overridden_groups else "file"
        faulty_key = (layer, *group.split("."))
        if f"{group}.TB" in parameters:
            TB = parameters[f"{group}.TB"].value
            TC = parameters[f"{group}.TC"].value
            TD = parameters[f"{group}.TD"].value
            if not TB < TC < TD:
                cause = f"TB, TC and TD of {group} are {TB:g}, {TC:g} and {TD:g} s"
                yield Refusal(cause, "The corner periods must increase: TB < TC < TD.", *faulty_key)
        if group.startswith("zones."):
            for name in ("agR", "spectrum_type"):
                if f"{group}.{name}" not in parameters:
                    yield Refusal(f"{group} has no {name}", "Give every zone agR and spectrum_type.", *faulty_key)


def _group_of(key: str) -> str:
    """Return a dotted key without its last part: "spectra.1.C" for "spectra.1.C.TB"."""
    return key.rpartition(".")[0]
