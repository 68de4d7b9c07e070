"""How each field of the model is written: as its annotation says, but for the exceptions listed here."""

from collections.abc import Callable
from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from quakecalc.project import limits
from quakecalc.project.national_sets import NationalChoice, NationalForm, NationalValues, recommended
from quakecalc.project.reading.forms.compounds import (
    ANY_LENGTH,
    BlockForm,
    EitherForm,
    FixedKeysForm,
    FixedListForm,
    KeyDefinition,
    ListForm,
    NamedValuesForm,
)
from quakecalc.project.reading.forms.from_tables import MatrixForm, SpectrumForm, StoreysForm
from quakecalc.project.reading.forms.scalars import (
    BooleanForm,
    ChoiceForm,
    FileForm,
    QuantityForm,
    ReferenceForm,
    TextForm,
    WholeNumberForm,
)
from quakecalc.project.reading.forms.special import (
    AnyLengthListForm,
    AnyValueForm,
    BlockByTypeForm,
    ComponentForm,
    ImportanceForm,
    LanguageForm,
    PerDirectionForm,
    PerStoreyForm,
    StoreyNumbersForm,
    TemplateFolderForm,
    check_pdf,
    check_picture,
)
from quakecalc.project.reading.list_tables import LAYOUTS, ListOrTableForm
from quakecalc.project.reading.reader import Form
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
from quakecalc.project.schema.materials import CONCRETE_MODULI, Material
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Detail, Project, Report, TitleBlock
from quakecalc.project.schema.quantities import Between, File, Frozen, NameIn
from quakecalc.tabular.text import decode

# The key that a bare value stands for.
_SHORT: dict[type[Frozen], str] = {
    Detail: "level",
    Ground: "record",
    MemberOptions: "section",
    NationalChoice: "set",
    RecordEntry: "file",
}
_FORCES = ListForm(QuantityForm(measures.FORCE))
# Each takes the form that the annotation gives, and returns the one to use.
_EXCEPTIONS: dict[tuple[type[Frozen], str], Callable[[Any], Form]] = {
    (Project, "storeys"): lambda usual: StoreysForm(usual.item),
    **{(Project if key == "loads" else Frame, key): partial(ListOrTableForm, layout=of) for key, of in LAYOUTS.items()},
    (TitleBlock, "logo"): lambda _: FileForm(check_picture),
    (TitleBlock, "previous"): lambda _: FileForm(check_pdf),
    (TitleBlock, "language"): lambda _: LanguageForm(),
    (Report, "css"): lambda _: FileForm(decode),
    (Report, "templates"): lambda _: TemplateFolderForm(),
    (Report, "notes"): lambda usual: FixedKeysForm(dict.fromkeys(usual.forms, TextForm(blank=True))),
    (Material, "concrete_class"): lambda _: ChoiceForm(CONCRETE_MODULI),
    (Shear, "stiffness"): PerStoreyForm,
    (GivenMatrix, "stiffness"): lambda _: MatrixForm(measures.STIFFNESS),
    (GivenMatrix, "flexibility"): lambda _: MatrixForm(measures.FLEXIBILITY),
    (OnStoreys, "storeys"): lambda _: StoreyNumbersForm(),
    (Site, "importance"): ImportanceForm,
    (Seismic, "q"): PerDirectionForm,
    (LateralForce, "period"): PerDirectionForm,
    (RecordEntry, "component"): ComponentForm,
    (RecordAnalysis, "periods"): AnyLengthListForm,
    (Case, "force"): lambda _: FixedKeysForm(
        {"x": _FORCES, "y": _FORCES, "torque": ListForm(QuantityForm(measures.MOMENT))}
    ),
}


@cache
def block_of(model: type[Frozen]) -> BlockForm:
    slots = {field.alias or name: _slot(model, name, field) for name, field in model.model_fields.items()}
    block = BlockForm(model, slots, _SHORT.get(model, ""))
    return SpectrumForm(block) if model is SpectrumTable else block


@cache
def project_form() -> BlockForm:
    description = "Dotted keys, each with the values to try, as in `seismic.q: [1.5, 3]`. Every combination is built."
    sweep = KeyDefinition(
        NamedValuesForm(ListForm(AnyValueForm(), Between(1, limits.VARIANTS))), description=description, default={}
    )
    return BlockForm(Project, block_of(Project).slots | {"sweep": sweep})


def _slot(model: type[Frozen], name: str, field: FieldInfo) -> KeyDefinition:
    description = field.description or ""
    if field.annotation is National:
        values = block_of(NationalValues)
        return KeyDefinition(
            NationalForm(block_of(NationalChoice), values), name, description, default=recommended(values)
        )
    form = TextForm(blank=True) if field.default == "" else _form(field.annotation, *field.metadata)
    for base in model.__mro__:
        if (base, name) in _EXCEPTIONS:
            form = _EXCEPTIONS[base, name](form)
    return KeyDefinition(form, name, description, field.is_required(), None if field.is_required() else field.default)


def _form(annotation: Any, mark: Any = None) -> Form:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _form(*arguments)
    if annotation == Structure:
        return BlockByTypeForm(
            {kind: block_of(m) for m in arguments for kind in get_args(m.model_fields["type"].annotation)}
        )
    if origin in (Union, UnionType):
        forms = [_form(argument) for argument in arguments if argument is not NoneType]
        return EitherForm(*forms) if len(forms) > 1 else forms[0]
    if origin is Literal:
        return ChoiceForm(arguments)
    if origin is tuple:
        return (
            ListForm(_form(arguments[0]), mark or ANY_LENGTH)
            if ... in arguments
            else FixedListForm(*map(_form, arguments))
        )
    if origin is dict:
        names, item = arguments[0], _form(arguments[1])
        return (
            NamedValuesForm(item, mark or ANY_LENGTH)
            if names is str
            else FixedKeysForm(dict.fromkeys(get_args(names), item))
        )
    return _plain_form(annotation, mark)


def _plain_form(kind: type, mark: Any) -> Form:
    if kind is float:
        return QuantityForm(mark or measures.NUMBER)
    if kind is int:
        return WholeNumberForm(mark or ANY_LENGTH)
    if kind is str:
        return ReferenceForm(mark.group) if isinstance(mark, NameIn) else TextForm()
    if kind is bool:
        return BooleanForm()
    return FileForm() if kind is File else block_of(kind)
