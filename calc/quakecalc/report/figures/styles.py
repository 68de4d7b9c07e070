"""How each style of a trace or a label looks, as matplotlib's arguments. Sizes are in points.

Lines differ in dash and weight as well as in colour, so that they can be told apart in a grey print.
"""

from typing import Any

INK = "#1a1a1a"
BLUE = "#17406b"
RUST = "#b3501e"
GREEN = "#3b7a57"
GREY = "#7d8590"
DARK_RED = "#8a0f14"
VIOLET = "#5b3a9c"
SMALLEST_TYPE = 7.0  # report.css prints a figure at its own size, so this is the size on paper


def _line(colour: str, width: float, dashes: Any = "-") -> dict[str, Any]:
    return {"color": colour, "linewidth": width, "linestyle": dashes}


def _mark(marker: str, size: float, edge: str, face: str = "") -> dict[str, Any]:
    return {
        "linestyle": "none",
        "marker": marker,
        "markersize": size,
        "markeredgecolor": edge,
        "markerfacecolor": face or edge,
        "markeredgewidth": 1.0,
        "zorder": 4,
    }


LINES = {
    "first": _line(BLUE, 1.4),
    "second": _line(RUST, 1.2, (0, (5, 2))),
    "third": _line(GREEN, 1.2, (0, (1.2, 1.4))),
    "fourth": _line(INK, 0.8, (0, (6, 1.5, 1, 1.5))),
    "trace": _line(BLUE, 0.6),
    "second trace": _line(RUST, 0.5, (0, (4, 1.5))),
    "third trace": _line(GREY, 0.5),
    "limit": _line(INK, 0.9, (0, (6, 2, 1, 2))),
    "guide": _line(GREY, 0.6, (0, (3, 2))),
    "blank": {"linestyle": "none"},
    "member": _line(INK, 1.3),
    "fine member": _line("#3c434b", 0.5),
    "mesh": _line("#4a5a6c", 0.25),
    "ghost": _line("#c3c8ce", 0.5),
    "bent": _line(BLUE, 0.9),
    "bar": _line(GREEN, 0.8),
    "strut": _line(RUST, 0.8, (0, (3, 1.2))),
    "arm": _line(GREY, 1.8),
    "wall": _line(BLUE, 1.0, (0, (6, 1.5, 1, 1.5))),
    "axis": _line("#9aa1a9", 0.3, (0, (14, 4, 2, 4))),
    "dimension": _line("#555d66", 0.35),
    "beyond": _line("#aab1b9", 0.35),
    "brace": _line(GREEN, 1.2, (0, (4, 1.2))),
    "load": _line(RUST, 3.2, (0, (0.15, 0.5))),
    "terrain": _line(INK, 1.1),
    "support": _line(INK, 0.7),
    "point": _mark("o", 2.6, BLUE),
    "mass": _mark("o", 9, BLUE),
    "ring": _mark("o", 6.5, BLUE, "none"),
    "cross": _mark("x", 5, RUST),
    "point load": _mark("v", 5, RUST, "white"),
    "triangle": _mark("^", 5, GREY),
    "failing joint": _mark("o", 9.5, DARK_RED, "none") | {"markeredgewidth": 1.4},
}


def _fill(face: str, edge: str = "none", width: float = 0.0) -> dict[str, Any]:
    return {"facecolor": face, "edgecolor": edge, "linewidth": width, "joinstyle": "round"}


FILLS: dict[str, dict[str, Any]] = {
    "diagram": {"facecolor": "#d5e1ee", "edgecolor": BLUE, "linewidth": 0.6},
    "band": {"facecolor": "#e4e8ec", "edgecolor": "none"},
    "panel": {"facecolor": "#c9d8e8", "edgecolor": BLUE, "linewidth": 0.4, "alpha": 0.75},
    "forces": _fill("#d5e1ee", "#8aa6c4", 0.3),
    "backing": _fill("white"),
    "bubble": _fill("white", INK, 0.45),
    "slab": _fill("#f1f3f5", "#555d66", 0.6),
    "beam": _fill("#dde1e6", "#555d66", 0.3),
    "cut": _fill(INK, INK, 0.3),
    "secondary cut": _fill("#ffffff", GREEN, 0.7),
    "secondary beam": _fill("#e4f0e6", GREEN, 0.3),
    "secondary slab": _fill("#f2f8f3", GREEN, 0.6),
    "cut wall": _fill("#5c7fa6", BLUE, 0.4),
    "wall face": _fill("#c9d8e8", BLUE, 0.5),
    "wall beyond": _fill("#eef2f7", "#aab1b9", 0.3),
    "infill": _fill("#f3dfd0", RUST, 0.3),
    "loaded area": _fill("#fbeee3", RUST, 0.5),
    "hinge": _fill(RUST, INK, 0.3),
    "soil": _fill("#ebe5da"),
    "stair": _fill("#dfeadf", GREEN, 0.5),
    # The bands of ground pressure, from the lowest up.
    "tension": _fill("#e9b48f", RUST, 0.3),
    "pressure 1": _fill("#eef3f8", "#8aa6c4", 0.3),
    "pressure 2": _fill("#d2dfec", "#8aa6c4", 0.3),
    "pressure 3": _fill("#b0c6dd", "#7f9fc2", 0.3),
    "pressure 4": _fill("#8cabcc", "#5c7fa6", 0.3),
    "pressure 5": _fill("#668db8", BLUE, 0.3),
    # Members by utilisation. In grey the bands darken step by step, and only a failure is nearly black.
    "utilisation 1": _fill("#d3e6f5", "#555d66", 0.3),
    "utilisation 2": _fill("#9fd3cf", "#555d66", 0.3),
    "utilisation 3": _fill("#d9b93f", "#555d66", 0.3),
    "utilisation 4": _fill("#e5832e", "#555d66", 0.3),
    "fails": _fill(DARK_RED, INK, 0.6),
    "fails in detailing": _fill("#f2b3b3", DARK_RED, 1.3),
    "not checked": _fill("white", VIOLET, 0.8) | {"linestyle": (0, (2, 1.3))},
    "no bars": _fill("white", GREY, 0.4),
    "requires bars": _fill("#9db8d6", BLUE, 0.3),
    "has bars": _fill("white", GREY, 0.4),
    "floor beyond": _fill("#f5f6f8"),
    # The faces of the solid view, which differ in lightness by the way they look.
    "top": _fill("#f6f7f8", "#3c434b", 0.25),
    "front": _fill("#c4c9cf", "#3c434b", 0.2),
    "side": _fill("#949ba4", "#3c434b", 0.2),
    "wall front": _fill("#7f9fc2", BLUE, 0.25),
    "wall side": _fill("#4d739d", BLUE, 0.25),
}
TEXTS: dict[str, dict[str, Any]] = {
    "value": {"color": INK, "fontsize": SMALLEST_TYPE},
    "name": {"color": RUST, "fontsize": 7.2},
    "faint": {"color": "#555d66", "fontsize": SMALLEST_TYPE},
    "small": {"color": INK, "fontsize": SMALLEST_TYPE},
    "wall name": {"color": BLUE, "fontsize": SMALLEST_TYPE},
    "load": {"color": "#8f3d13", "fontsize": SMALLEST_TYPE},
    "title": {"color": INK, "fontsize": 7.4},
    "failing": {
        "color": "white",
        "fontsize": SMALLEST_TYPE,
        "bbox": {"facecolor": DARK_RED, "edgecolor": "none", "pad": 0.6},
    },
    "boxed": {
        "color": INK,
        "fontsize": SMALLEST_TYPE,
        "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.8},
    },
}
SETTINGS = {
    "font.family": "DejaVu Sans",
    "font.size": 7.2,
    "text.parse_math": False,  # a name such as $x^$ is text
    "svg.fonttype": "none",  # searchable, and much quicker to lay out than outlines
    "svg.hashsalt": "quakecalc",
    "axes.linewidth": 0.6,
    "axes.edgecolor": "#555d66",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e1e4e8",
    "grid.linewidth": 0.5,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.labelsize": SMALLEST_TYPE,
    "ytick.labelsize": SMALLEST_TYPE,
    "legend.fontsize": SMALLEST_TYPE,
    "legend.framealpha": 0.85,
    "legend.edgecolor": "none",
    "legend.fancybox": False,
    "legend.handlelength": 2.6,
}
