"""Structural steel: its grades, its constants and the nominal dimensions of the rolled sections of EN 10365."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal

STEEL_MODULUS = 210e6  # kN/m2, EN 1993-1-1 3.2.6
STEEL_POISSON = 0.3
STEEL_WEIGHT = 78.5  # kN/m3, the upper value of EN 1991-1-1 Table A.4
# The yield strength fy in kN/m2 for t ≤ 40 mm, EN 1993-1-1 Table 3.1. The table does give 440 MPa for S450.
STEEL_GRADES: Mapping[str, float] = {
    "S235": 235e3,
    "S275": 275e3,
    "S355": 355e3,
    "S420": 420e3,
    "S450": 440e3,
    "S460": 460e3,
}

_FAMILY_SYNONYMS = {"U": "UPN", "UNP": "UPN"}
_PROFILE_NAME = re.compile(r"(?P<family>[A-Z]+)(?P<size>[0-9]{1,5})(?P<series>[A-Z]*)")  # such as HE200A
_SPACES_AND_DASHES = re.compile(r"[\s_\-‐‑–]")
_DEEPEST_SMALL_CHANNEL = 0.3  # m; the flanges of a UPN up to this depth slope by 8 %, those of a deeper one by 5 %


@dataclass(frozen=True)
class RolledSection:
    """The nominal dimensions of a rolled section, in m. The last three fields describe a channel's tapered flanges."""

    shape: Literal["I", "channel"]
    h: float  # overall depth
    b: float  # flange width
    tw: float  # web thickness
    tf: float  # flange thickness
    r: float  # root radius
    toe: float = 0.0  # radius at the flange's tip
    slope: float = 0.0  # of the flange's inner face, as a ratio
    gauge: float = 0.0  # distance from the flange's tip to where tf is measured


# By family and nominal size: h, b, tw, tf, r and, for a channel, the toe radius. All are in mm.
_SIZES: Mapping[str, Mapping[int, tuple[float, ...]]] = {
    "IPE": {
        80: (80, 46, 3.8, 5.2, 5), 100: (100, 55, 4.1, 5.7, 7), 120: (120, 64, 4.4, 6.3, 7),
        140: (140, 73, 4.7, 6.9, 7), 160: (160, 82, 5, 7.4, 9), 180: (180, 91, 5.3, 8, 9),
        200: (200, 100, 5.6, 8.5, 12), 220: (220, 110, 5.9, 9.2, 12), 240: (240, 120, 6.2, 9.8, 15),
        270: (270, 135, 6.6, 10.2, 15), 300: (300, 150, 7.1, 10.7, 15), 330: (330, 160, 7.5, 11.5, 18),
        360: (360, 170, 8, 12.7, 18), 400: (400, 180, 8.6, 13.5, 21), 450: (450, 190, 9.4, 14.6, 21),
        500: (500, 200, 10.2, 16, 21), 550: (550, 210, 11.1, 17.2, 24), 600: (600, 220, 12, 19, 24),
    },
    "HEA": {
        100: (96, 100, 5, 8, 12), 120: (114, 120, 5, 8, 12), 140: (133, 140, 5.5, 8.5, 12),
        160: (152, 160, 6, 9, 15), 180: (171, 180, 6, 9.5, 15), 200: (190, 200, 6.5, 10, 18),
        220: (210, 220, 7, 11, 18), 240: (230, 240, 7.5, 12, 21), 260: (250, 260, 7.5, 12.5, 24),
        280: (270, 280, 8, 13, 24), 300: (290, 300, 8.5, 14, 27), 320: (310, 300, 9, 15.5, 27),
        340: (330, 300, 9.5, 16.5, 27), 360: (350, 300, 10, 17.5, 27), 400: (390, 300, 11, 19, 27),
        450: (440, 300, 11.5, 21, 27), 500: (490, 300, 12, 23, 27), 550: (540, 300, 12.5, 24, 27),
        600: (590, 300, 13, 25, 27), 650: (640, 300, 13.5, 26, 27), 700: (690, 300, 14.5, 27, 27),
        800: (790, 300, 15, 28, 30), 900: (890, 300, 16, 30, 30), 1000: (990, 300, 16.5, 31, 30),
    },
    "HEB": {
        100: (100, 100, 6, 10, 12), 120: (120, 120, 6.5, 11, 12), 140: (140, 140, 7, 12, 12),
        160: (160, 160, 8, 13, 15), 180: (180, 180, 8.5, 14, 15), 200: (200, 200, 9, 15, 18),
        220: (220, 220, 9.5, 16, 18), 240: (240, 240, 10, 17, 21), 260: (260, 260, 10, 17.5, 24),
        280: (280, 280, 10.5, 18, 24), 300: (300, 300, 11, 19, 27), 320: (320, 300, 11.5, 20.5, 27),
        340: (340, 300, 12, 21.5, 27), 360: (360, 300, 12.5, 22.5, 27), 400: (400, 300, 13.5, 24, 27),
        450: (450, 300, 14, 26, 27), 500: (500, 300, 14.5, 28, 27), 550: (550, 300, 15, 29, 27),
        600: (600, 300, 15.5, 30, 27), 650: (650, 300, 16, 31, 27), 700: (700, 300, 17, 32, 27),
        800: (800, 300, 17.5, 33, 30), 900: (900, 300, 18.5, 35, 30), 1000: (1000, 300, 19, 36, 30),
    },
    "HEM": {
        100: (120, 106, 12, 20, 12), 120: (140, 126, 12.5, 21, 12), 140: (160, 146, 13, 22, 12),
        160: (180, 166, 14, 23, 15), 180: (200, 186, 14.5, 24, 15), 200: (220, 206, 15, 25, 18),
        220: (240, 226, 15.5, 26, 18), 240: (270, 248, 18, 32, 21), 260: (290, 268, 18, 32.5, 24),
        280: (310, 288, 18.5, 33, 24), 300: (340, 310, 21, 39, 27), 320: (359, 309, 21, 40, 27),
        340: (377, 309, 21, 40, 27), 360: (395, 308, 21, 40, 27), 400: (432, 307, 21, 40, 27),
        450: (478, 307, 21, 40, 27), 500: (524, 306, 21, 40, 27), 550: (572, 306, 21, 40, 27),
        600: (620, 305, 21, 40, 27), 650: (668, 305, 21, 40, 27), 700: (716, 304, 21, 40, 27),
        800: (814, 303, 21, 40, 30), 900: (910, 302, 21, 40, 30), 1000: (1008, 302, 21, 40, 30),
    },
    "UPN": {
        50: (50, 38, 5, 7, 7, 3.5), 65: (65, 42, 5.5, 7.5, 7.5, 4), 80: (80, 45, 6, 8, 8, 4),
        100: (100, 50, 6, 8.5, 8.5, 4.5), 120: (120, 55, 7, 9, 9, 4.5), 140: (140, 60, 7, 10, 10, 5),
        160: (160, 65, 7.5, 10.5, 10.5, 5.5), 180: (180, 70, 8, 11, 11, 5.5), 200: (200, 75, 8.5, 11.5, 11.5, 6),
        220: (220, 80, 9, 12.5, 12.5, 6.5), 240: (240, 85, 9.5, 13, 13, 6.5), 260: (260, 90, 10, 14, 14, 7),
        280: (280, 95, 10, 15, 15, 7.5), 300: (300, 100, 10, 16, 16, 8), 320: (320, 100, 14, 17.5, 17.5, 8.75),
        350: (350, 100, 14, 16, 16, 8), 380: (380, 102, 13.5, 16, 16, 8), 400: (400, 110, 14, 18, 18, 9),
    },
}  # fmt: skip


def _rolled_section(family: str, dimensions_in_mm: tuple[float, ...]) -> RolledSection:
    """Return one row of the table above in m. A channel also gets the taper of its flanges."""
    h, b, tw, tf, r, *toe_radius = (round(dimension / 1000, 6) for dimension in dimensions_in_mm)
    if family != "UPN":
        return RolledSection(shape="I", h=h, b=b, tw=tw, tf=tf, r=r)
    channel = RolledSection(shape="channel", h=h, b=b, tw=tw, tf=tf, r=r, toe=toe_radius[0])
    if h <= _DEEPEST_SMALL_CHANNEL:
        return replace(channel, slope=0.08, gauge=b / 2)
    return replace(channel, slope=0.05, gauge=(b - tw) / 2)


def _all_rolled_sections() -> dict[str, RolledSection]:
    sections = {}
    for family, dimensions_by_size in _SIZES.items():
        for size, dimensions in dimensions_by_size.items():
            sections[f"{family}{size}"] = _rolled_section(family, dimensions)
    return sections


ROLLED: Mapping[str, RolledSection] = _all_rolled_sections()  # by name, such as "IPE300"


def _family_and_size(text: str) -> tuple[str, str]:
    """Return ("HEA", "200") for "HE 200 A". Both are empty if the text does not look like a profile's name."""
    name = _PROFILE_NAME.fullmatch(_SPACES_AND_DASHES.sub("", text.upper()))
    if not name:
        return "", ""
    family = _FAMILY_SYNONYMS.get(name["family"], name["family"])
    if family == "HE":
        return family + name["series"], name["size"]
    # IPE 300 A is a lighter section than IPE 300. With its letter in lower case, it matches no known family.
    return family + name["series"].lower(), name["size"]


def rolled_name(text: str) -> str | None:
    """Return the key in `ROLLED` of a section, or None if the section is not there.

    Args:
        text: The name as people write it, such as IPE 300, HE 200 A, HE-A 200, UNP 200 or U 200.
    """
    family, size = _family_and_size(text)
    if family + size in ROLLED:
        return family + size
    return None


def nearest_rolled(text: str) -> list[str]:
    """Return up to three sections to suggest for an unknown name: the nearest sizes in the most similar families."""
    family, size = _family_and_size(text)
    similar_families = [family] if family in _SIZES else get_close_matches(family.upper(), _SIZES)
    candidates = []
    for similar_family in similar_families:
        for known_size in _SIZES[similar_family]:
            difference = abs(known_size - int(size))
            candidates.append((difference, similar_family, known_size))
    nearest_three = sorted(candidates)[:3]
    return [f"{known_family}{known_size}" for _, known_family, known_size in nearest_three]
