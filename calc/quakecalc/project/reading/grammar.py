"""How each field of the model is written: as its annotation says, but for the exceptions listed here."""

from collections.abc import Callable
from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from quakecalc.project import limits
from quakecalc.project.national_sets import NationalBlock, NationalChoice, NationalValues, recommended
from quakecalc.project.reading.forms.compounds import ANY_LENGTH, Block, Either, Keyed, ListOf, Named, Row, Slot
from quakecalc.project.reading.forms.from_tables import Matrix, Spectrum, Storeys
from quakecalc.project.reading.forms.scalars import Attachment, Choice, Flag, Quantity, Reference, Text, Whole
from quakecalc.project.reading.forms.special import (
    Anything,
    ByType,
    Component,
    Importance,
    Language,
    OpenList,
    PerDirection,
    PerStorey,
    StoreyNumbers,
    Templates,
    check_pdf,
    check_picture,
)
from quakecalc.project.reading.list_tables import LAYOUTS, ListOrTable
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
_FORCES = ListOf(Quantity(measures.FORCE))
# Each takes the form that the annotation gives, and returns the one to use.
_EXCEPTIONS: dict[tuple[type[Frozen], str], Callable[[Any], Form]] = {
    (Project, "storeys"): lambda usual: Storeys(usual.item),
    **{(Project if key == "loads" else Frame, key): partial(ListOrTable, layout=of) for key, of in LAYOUTS.items()},
    (TitleBlock, "logo"): lambda _: Attachment(check_picture),
    (TitleBlock, "previous"): lambda _: Attachment(check_pdf),
    (TitleBlock, "language"): lambda _: Language(),
    (Report, "css"): lambda _: Attachment(decode),
    (Report, "templates"): lambda _: Templates(),
    (Report, "notes"): lambda usual: Keyed(dict.fromkeys(usual.forms, Text(blank=True))),
    (Material, "concrete_class"): lambda _: Choice(CONCRETE_MODULI),
    (Shear, "stiffness"): PerStorey,
    (GivenMatrix, "stiffness"): lambda _: Matrix(measures.STIFFNESS),
    (GivenMatrix, "flexibility"): lambda _: Matrix(measures.FLEXIBILITY),
    (OnStoreys, "storeys"): lambda _: StoreyNumbers(),
    (Site, "importance"): Importance,
    (Seismic, "q"): PerDirection,
    (LateralForce, "period"): PerDirection,
    (RecordEntry, "component"): Component,
    (RecordAnalysis, "periods"): OpenList,
    (Case, "force"): lambda _: Keyed({"x": _FORCES, "y": _FORCES, "torque": ListOf(Quantity(measures.MOMENT))}),
}


@cache
def block_of(model: type[Frozen]) -> Block:
    slots = {field.alias or name: _slot(model, name, field) for name, field in model.model_fields.items()}
    block = Block(model, slots, _SHORT.get(model, ""))
    return Spectrum(block) if model is SpectrumTable else block


@cache
def project_form() -> Block:
    description = "Dotted keys, each with the values to try, as in `seismic.q: [1.5, 3]`. Every combination is built."
    sweep = Slot(Named(ListOf(Anything(), Between(1, limits.VARIANTS))), description=description, default={})
    return Block(Project, block_of(Project).slots | {"sweep": sweep})


def _slot(model: type[Frozen], name: str, field: FieldInfo) -> Slot:
    description = field.description or ""
    if field.annotation is National:
        values = block_of(NationalValues)
        return Slot(NationalBlock(block_of(NationalChoice), values), name, description, default=recommended(values))
    form = Text(blank=True) if field.default == "" else _form(field.annotation, *field.metadata)
    for base in model.__mro__:
        if (base, name) in _EXCEPTIONS:
            form = _EXCEPTIONS[base, name](form)
    return Slot(form, name, description, field.is_required(), None if field.is_required() else field.default)


def _form(annotation: Any, mark: Any = None) -> Form:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _form(*arguments)
    if annotation == Structure:
        return ByType({kind: block_of(m) for m in arguments for kind in get_args(m.model_fields["type"].annotation)})
    if origin in (Union, UnionType):
        forms = [_form(argument) for argument in arguments if argument is not NoneType]
        return Either(*forms) if len(forms) > 1 else forms[0]
    if origin is Literal:
        return Choice(arguments)
    if origin is tuple:
        return ListOf(_form(arguments[0]), mark or ANY_LENGTH) if ... in arguments else Row(*map(_form, arguments))
    if origin is dict:
        names, item = arguments[0], _form(arguments[1])
        return Named(item, mark or ANY_LENGTH) if names is str else Keyed(dict.fromkeys(get_args(names), item))
    return _plain_form(annotation, mark)


def _plain_form(kind: type, mark: Any) -> Form:
    if kind is float:
        return Quantity(mark or measures.NUMBER)
    if kind is int:
        return Whole(mark or ANY_LENGTH)
    if kind is str:
        return Reference(mark.group) if isinstance(mark, NameIn) else Text()
    if kind is bool:
        return Flag()
    return Attachment() if kind is File else block_of(kind)
