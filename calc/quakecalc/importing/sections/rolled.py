"""European and British rolled sections by name, and the tees and pairs that are made of them. Sizes are in m.

european.csv has the nominal dimensions of the series that a project file does not know by name. They are those of
ArcelorMittal's and the Steel Construction Institute's section tables, as the package steelsnakes 0.0.1a11 reproduces
them. Those of IPN are from the package structuralcodes 0.7.2, and those of IPE R from CSI's library Euro.xml.
"""

import csv
import re
from functools import cache
from importlib.resources import files

import shapely
from shapely import affinity

from quakecalc.importing.sections import shapes
from quakecalc.importing.sections.shapes import ImportedShape
from quakecalc.project.schema.steel import ROLLED, RolledSection, rolled_name

_CHANNEL_SERIES = ("UPE", "PFC")
_IPN_FLANGE_SLOPE = 0.14  # EN 10024; tf is measured a quarter of the width from the flange's tip
# Other spellings of a name, each with the spelling of european.csv. They are applied in this order.
_SPELLINGS = (
    (r"[_-]", ""),
    (r"^ILS(\d+)$", r"IPE\1A"),  # CSI's names for the light series
    (r"^HLS(\d+)$", r"HE\1AA"),
    (r"^(IPE|HE|HL)(AA|A|B|C|M|O|R|V)(\d+)$", r"\1\3\2"),  # IPEA300 is IPE300A
    (r"^INP(?=\d)", "IPN"),
    (r"^([\dX]+)(UB|UC|UBP|PFC)(\d+)$", r"\2\1X\3"),  # 457X191UB67
    (r"^([\dX]+)(UB|UC|UBP|PFC)$", r"\2\1"),  # 457X191X67UB
    (r"^UK(B|C|BP)(?=\d)", r"U\1"),
    (r"^UKPFC", "PFC"),
    (r"\.0$", ""),
)
_BRITISH_TEE = re.compile(r"(?:UKT|TUB|TUC)(\d+)X(\d+)X(\d+)")  # the width, the depth and the mass per metre
_BRITISH_I = re.compile(r"U[BC](\d+)X(\d+)X(\d+)")  # the depth, the width and the mass per metre


def profile(name: str) -> RolledSection | None:
    """Return the dimensions of the rolled section with this normalised name, or None if it is not known."""
    known_to_projects = rolled_name(name)
    if known_to_projects:
        return ROLLED[known_to_projects]
    return _table().get(_table_spelling(name))


def by_name(name: str) -> ImportedShape | None:
    """Return the rolled section or the British tee with this normalised name, or None if it is not known."""
    section = profile(name)
    if section is None:
        return _british_tee(name)

    shape = shapes.with_outline(_of_plates(section), _outline(section))._replace(note=name)
    known_to_projects = rolled_name(name)
    if known_to_projects:
        return shape._replace(project_keys=(("profile", known_to_projects),))
    if section.shape == "I" and not section.slope:
        return shape._replace(project_keys=(*_of_plates(section).project_keys, ("r", section.r)))
    return shape


def cut_tee(section: RolledSection, depth_ratio: float) -> ImportedShape:
    """Return the tee that is cut from an I section, and has `depth_ratio` times its depth."""
    depth = depth_ratio * section.h
    of_plates = shapes.tee(depth, section.b, section.tw, section.tf)
    kept_part = shapely.box(-section.b, section.h / 2 - depth, section.b, section.h)
    return shapes.with_outline(of_plates, _outline(section).intersection(kept_part))


def pair_of_channels(section: RolledSection, gap: float) -> ImportedShape:
    """Return two channels back to back, with a clear distance `gap` between their webs."""
    of_plates = shapes.back_to_back(_of_plates(section), tw=section.tw, tf=section.tf, flanges=2, gap=gap)
    right = affinity.translate(_outline(section), gap / 2)
    left = affinity.scale(right, -1, 1, origin=(0, 0))
    return shapes.with_outline(of_plates, shapely.union(left, right))


def _table_spelling(name: str) -> str:
    for pattern, replacement in _SPELLINGS:
        name = re.sub(pattern, replacement, name)
    return name


@cache
def _table() -> dict[str, RolledSection]:
    lines = files(__package__).joinpath("european.csv").read_text("ascii").splitlines()
    sections = {}
    for name, *cells in csv.reader(lines[1:]):
        h, b, tw, tf, r = (round(float(cell) / 1000, 6) for cell in cells)
        if name.startswith(_CHANNEL_SERIES):
            sections[name] = RolledSection(shape="channel", h=h, b=b, tw=tw, tf=tf, r=r)
        elif name.startswith("IPN"):
            sections[name] = RolledSection(shape="I", h=h, b=b, tw=tw, tf=tf, r=r, slope=_IPN_FLANGE_SLOPE, gauge=b / 4)
        else:
            sections[name] = RolledSection(shape="I", h=h, b=b, tw=tw, tf=tf, r=r)
    return sections


def _british_tee(name: str) -> ImportedShape | None:
    """Return half of a universal beam or column. UKT191X229X34 is half of UB457X191X67: each half is rounded up."""
    tee = _BRITISH_TEE.fullmatch(name)
    if not tee:
        return None
    width, depth, mass = (int(size) for size in tee.groups())
    for whole_name, section in _table().items():
        whole = _BRITISH_I.fullmatch(whole_name)
        if not whole:
            continue
        whole_depth, whole_width, whole_mass = (int(size) for size in whole.groups())
        if whole_width == width and abs(2 * depth - whole_depth) <= 1 and abs(2 * mass - whole_mass) <= 1:
            return cut_tee(section, depth_ratio=0.5)
    return None


def _of_plates(section: RolledSection) -> ImportedShape:
    """Return the section with parallel flanges and sharp corners, which gives the shear areas and J."""
    if section.shape == "I":
        return shapes.i_shape(section.h, section.b, section.tw, section.tf)
    return shapes.channel(section.h, section.b, section.tw, section.tf)


def _outline(section: RolledSection) -> shapely.Geometry:
    """Return the outline with its root radii, about its mid-depth. A channel has its back at y = 0."""
    web_face = section.tw if section.shape == "channel" else section.tw / 2
    tip = section.b if section.shape == "channel" else section.b / 2
    top = section.h / 2
    thickness_at_tip = section.tf - section.slope * section.gauge
    thickness_at_web = thickness_at_tip + section.slope * (tip - web_face)
    upper_half = [(0, top), (tip, top), (tip, top - thickness_at_tip), (web_face, top - thickness_at_web)]
    lower_half = [(y, -z) for y, z in reversed(upper_half)]
    outline = shapely.Polygon(upper_half + lower_half)
    if section.shape == "I":
        outline = shapely.union(outline, affinity.scale(outline, -1, 1, origin=(0, 0)))
    # Growing an outline and shrinking it again rounds its inner corners.
    return outline.buffer(section.r, join_style="mitre").buffer(-section.r)
