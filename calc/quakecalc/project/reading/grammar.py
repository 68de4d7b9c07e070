"""Chooses the form in which each key of the schema is typed.

A key's form follows from its type annotation: `Length` gives a number with a unit of length, `tuple[X, ...]` a list
of X, and so on. The keys that are typed in some other way are listed in `_SPECIAL_FORMS`.
"""

from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from quakecalc.project import limits
from quakecalc.project.reading.forms.alternatives import BlockByTypeForm, EitherForm
from quakecalc.project.reading.forms.attachments import FileForm, TemplateFolderForm, check_pdf, check_picture
from quakecalc.project.reading.forms.bars import BarLayerForm, PerZoneForm, SteelGradeForm
from quakecalc.project.reading.forms.base import Form
from quakecalc.project.reading.forms.blocks import BlockForm, FixedKeysForm, KeyDefinition, NamedValuesForm
from quakecalc.project.reading.forms.from_tables import ListOrTableForm, MatrixForm, SpectrumForm, StoreysForm
from quakecalc.project.reading.forms.lists import DEFAULT_LENGTH, AnyLengthListForm, FixedListForm, ListForm
from quakecalc.project.reading.forms.national import NationalForm, recommended_values
from quakecalc.project.reading.forms.scalars import (
    BooleanForm,
    ChoiceForm,
    QuantityForm,
    ReferenceForm,
    TextForm,
    WholeNumberForm,
)
from quakecalc.project.reading.forms.special import (
    AnyValueForm,
    ComponentForm,
    ImportanceForm,
    LanguageForm,
    PerDirectionForm,
    PerStoreyForm,
    StoreyNumbersForm,
)
from quakecalc.project.reading.tables import frame_lists
from quakecalc.project.reading.tables.bar_schedule import BAR_SCHEDULE
from quakecalc.project.schema import measures
from quakecalc.project.schema.analyses import (
    Case,
    Ground,
    LateralForce,
    RecordAnalysis,
    RecordEntry,
    Seismic,
    Site,
    SpectrumTable,
)
from quakecalc.project.schema.building import Frame, GivenMatrix, MemberOptions, OnStoreys, Shear, Structure
from quakecalc.project.schema.gravity_loads import LoadOnFloors
from quakecalc.project.schema.materials import CONCRETE_MODULI, Material
from quakecalc.project.schema.national import National
from quakecalc.project.schema.national_values import NationalChoice, NationalValues
from quakecalc.project.schema.project import Detail, Project, Report, TitleBlock
from quakecalc.project.schema.quantities import Between, File, InputBlock, NameIn
from quakecalc.project.schema.reinforcement import BarEntry, Reinforcement
from quakecalc.project.schema.stairs import Stair
from quakecalc.tabular.text import decode

# These blocks may be written as a single value, which stands for the key named here.
# For example, `detail: full` means `detail: {level: full}`.
_SHORTHAND_KEYS: dict[type[InputBlock], str] = {
    Detail: "level",
    Ground: "record",
    MemberOptions: "section",
    NationalChoice: "set",
    RecordEntry: "file",
}

_STOREY_FORCES = FixedKeysForm(
    {
        "x": ListForm(QuantityForm(measures.FORCE)),
        "y": ListForm(QuantityForm(measures.FORCE)),
        "torque": ListForm(QuantityForm(measures.MOMENT)),
    }
)

# By block and field. Each function is given the usual form, from the annotation, and returns the form to use.
_SPECIAL_FORMS: dict[tuple[type[InputBlock], str], Callable[[Any], Form]] = {
    # The title block and the report
    (TitleBlock, "logo"): lambda _: FileForm(check_picture),
    (TitleBlock, "previous"): lambda _: FileForm(check_pdf),
    (TitleBlock, "language"): lambda _: LanguageForm(),
    (Report, "css"): lambda _: FileForm(decode),
    (Report, "templates"): lambda _: TemplateFolderForm(),
    (Report, "notes"): lambda usual: FixedKeysForm(dict.fromkeys(usual.forms, TextForm(may_be_blank=True))),
    # Values that may come from a CSV file or a workbook
    (Project, "storeys"): lambda usual: StoreysForm(usual.item_form),
    (Project, "loads"): lambda usual: ListOrTableForm(usual, frame_lists.LOADS),
    (Frame, "nodes"): lambda usual: ListOrTableForm(usual, frame_lists.NODES),
    (Frame, "members"): lambda usual: ListOrTableForm(usual, frame_lists.MEMBERS),
    (Frame, "supports"): lambda usual: ListOrTableForm(usual, frame_lists.SUPPORTS),
    (Frame, "node_masses"): lambda usual: ListOrTableForm(usual, frame_lists.NODE_MASSES),
    (GivenMatrix, "stiffness"): lambda _: MatrixForm(measures.STIFFNESS),
    (GivenMatrix, "flexibility"): lambda _: MatrixForm(measures.FLEXIBILITY),
    # The building
    (Material, "concrete_class"): lambda _: ChoiceForm(CONCRETE_MODULI),
    (Shear, "stiffness"): PerStoreyForm,
    (OnStoreys, "storeys"): lambda _: StoreyNumbersForm(),
    (Stair, "storeys"): lambda _: StoreyNumbersForm(),
    (LoadOnFloors, "floors"): lambda _: StoreyNumbersForm(),
    # The bars
    (Reinforcement, "steel"): lambda _: SteelGradeForm(),
    (Reinforcement, "q0"): PerDirectionForm,
    (Reinforcement, "members"): lambda usual: ListOrTableForm(usual, BAR_SCHEDULE),
    (BarEntry, "top"): lambda _: PerZoneForm(BarLayerForm()),
    (BarEntry, "bottom"): lambda _: PerZoneForm(BarLayerForm()),
    (BarEntry, "slab"): lambda usual: PerZoneForm(usual.item_forms[0]),
    (BarEntry, "diagonals"): lambda _: BarLayerForm(),
    # The action and the analyses
    (Site, "importance"): ImportanceForm,
    (Seismic, "q"): PerDirectionForm,
    (LateralForce, "period"): PerDirectionForm,
    (RecordEntry, "component"): ComponentForm,
    (RecordAnalysis, "periods"): AnyLengthListForm,
    (Case, "force"): lambda _: _STOREY_FORCES,
}


@cache
def block_form(model: type[InputBlock]) -> BlockForm:
    """Return the form of one block of the schema, with a key for each of its fields."""
    keys = {}
    for name, field in model.model_fields.items():
        keys[field.alias or name] = _key_definition(model, name, field)
    form = BlockForm(model, keys, _SHORTHAND_KEYS.get(model, ""))
    if model is SpectrumTable:
        return SpectrumForm(form)
    return form


@cache
def project_form() -> BlockForm:
    """Return the form of a whole project file: the keys of `Project`, and `sweep`, which only the file has."""
    values_to_try = ListForm(AnyValueForm(), Between(1, limits.VARIANTS))
    sweep = KeyDefinition(
        form=NamedValuesForm(values_to_try),
        description="Dotted keys, each with the values to try, as in `seismic.q: [1.5, 3]`. "
        "Every combination is built.",
        default={},
    )
    return BlockForm(Project, block_form(Project).keys | {"sweep": sweep})


def _key_definition(model: type[InputBlock], name: str, field: FieldInfo) -> KeyDefinition:
    """Return how one field of a block is written in the file."""
    description = field.description or ""
    if field.annotation is National:
        values_form = block_form(NationalValues)
        return KeyDefinition(
            form=NationalForm(block_form(NationalChoice), values_form),
            attribute=name,
            description=description,
            default=recommended_values(values_form),
        )

    form = _usual_form(field)
    for block_type in model.__mro__:  # a block inherits the special forms of its base classes
        if (block_type, name) in _SPECIAL_FORMS:
            form = _SPECIAL_FORMS[block_type, name](form)
    return KeyDefinition(
        form=form,
        attribute=name,
        description=description,
        required=field.is_required(),
        default=None if field.is_required() else field.default,
    )


def _usual_form(field: FieldInfo) -> Form:
    if field.default == "":
        return TextForm(may_be_blank=True)
    return _form_of_type(field.annotation, *field.metadata)


def _form_of_type(annotation: Any, constraint: Any = None) -> Form:
    """Return the form for a type annotation.

    Args:
        annotation: The type.
        constraint: What `Annotated` adds to the type, if anything: a `Measure`, a `Between` or a `NameIn`.
    """
    container = get_origin(annotation)
    arguments = get_args(annotation)
    if container is Annotated:
        return _form_of_type(*arguments)
    if annotation == Structure:
        return _structure_form(arguments)
    if container in (Union, UnionType):
        return _union_form(arguments)
    if container is Literal:
        return ChoiceForm(arguments)
    if container is tuple:
        return _tuple_form(arguments, constraint or DEFAULT_LENGTH)
    if container is dict:
        return _dict_form(arguments, constraint or DEFAULT_LENGTH)
    return _form_of_plain_type(annotation, constraint)


def _structure_form(models: tuple[type[InputBlock], ...]) -> Form:
    forms_by_type = {}
    for model in models:
        for structure_type in get_args(model.model_fields["type"].annotation):
            forms_by_type[structure_type] = block_form(model)
    return BlockByTypeForm(forms_by_type)


def _union_form(types: tuple[Any, ...]) -> Form:
    """Return the form of `A | B`. None has no form of its own: it means that the key may be absent."""
    forms = [_form_of_type(option) for option in types if option is not NoneType]
    if len(forms) == 1:
        return forms[0]
    return EitherForm(*forms)


def _tuple_form(item_types: tuple[Any, ...], length: Between) -> Form:
    """Return the form of `tuple[A, ...]`, which has any length, or of `tuple[A, B]`, which has a fixed one."""
    if ... in item_types:
        return ListForm(_form_of_type(item_types[0]), length)
    return FixedListForm(*(_form_of_type(item_type) for item_type in item_types))


def _dict_form(types: tuple[Any, ...], length: Between) -> Form:
    """Return the form of `dict[str, A]`, whose names the user chooses, or of a dict with fixed keys."""
    key_type, value_type = types
    value_form = _form_of_type(value_type)
    if key_type is str:
        return NamedValuesForm(value_form, length)
    return FixedKeysForm(dict.fromkeys(get_args(key_type), value_form))


def _form_of_plain_type(plain_type: type, constraint: Any) -> Form:
    if plain_type is float:
        return QuantityForm(constraint or measures.NUMBER)
    if plain_type is int:
        return WholeNumberForm(constraint or DEFAULT_LENGTH)
    if plain_type is str and isinstance(constraint, NameIn):
        return ReferenceForm(constraint.group)
    if plain_type is str:
        return TextForm()
    if plain_type is bool:
        return BooleanForm()
    if plain_type is File:
        return FileForm()
    return block_form(plain_type)
