"""Ptot of eq. 4.28 under each diaphragm, in kN: its own weight, and its share of the diaphragms that stand on it."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.building.diaphragms import Bearing, linked_diaphragms
from quakecalc.stages.checks.places import CARRIERS_TABLE, CheckedPlaces
from quakecalc.stages.checks.weights import CarriedWeights
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.walls.joined_walls import footprint
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, num, series, stack, var
from quakecalc.working.message import Message, listing, notation, say
from quakecalc.working.sheet import Sheet, column

SAMPLES = 60  # points each way across a diaphragm, to find the area that is nearest to each column or wall


def write_diaphragm_weights(sheet: Sheet, places: CheckedPlaces, storeys: CarriedWeights) -> CarriedWeights:
    """Share the storeys' weights among their diaphragms, and write and return Ptot under each."""
    shares = _carriers_shares(places)
    load_paths = _load_paths(places, shares)
    weights, loads = _own_weights(places, storeys)
    own = var("W_{j}", weights, CARRIERS_TABLE, "j")
    text = say("Total gravity load on the columns and walls under diaphragm $j$ = {j}.")
    formula = _carried_weights(load_paths, own)
    total = sheet.step("checks.diaphragm.weight", text, "P_tot,{j}", formula, "kN", "4.4.2.2(2)", shown=[0])
    own_columns = [Column(column(own).head, own.value, "kN")]
    if loads is None:
        of_loads = None
    elif storeys.from_loads.all():
        of_loads = total
    else:
        own_loads = var("G_{j}", loads, CARRIERS_TABLE, "j")
        own_columns.append(Column(column(own_loads).head, loads, "kN"))
        of_loads = _carried_weights(load_paths, own_loads)
    sheet.table(
        CARRIERS_TABLE,
        say("Supports, heights and gravity loads of the diaphragms. A load is shared among supports by tributary area"),
        places.first_column(),
        Column(say("Supported by"), [_carriers_text(places, row) for row in shares]),
        column(places.heights, "m"),
        *own_columns,
        column(total, "kN"),
        uses=["checks.weight"],
    )
    return CarriedWeights(total=total, of_loads=of_loads, own=own.value, from_loads=storeys.from_loads, shares=shares)


def _own_weights(places: CheckedPlaces, storeys: CarriedWeights) -> tuple[Vector, Vector | None]:
    """Return the weight of each diaphragm, and the same from the gravity loads alone if the model has any."""
    model = places.model
    masses = [diaphragm.mass for diaphragm in model.diaphragms]
    storey_masses = model.storey_masses.value[places.storeys]
    # A storey without mass has no weight to share.
    weights = storeys.own[places.storeys] * masses / np.where(storey_masses > 0, storey_masses, np.inf)
    loads = None
    if model.gravity_cases:
        cases = [PERMANENT, QUASI_PERMANENT]
        take_down = model.gravity_cases.take_down
        on_diaphragms = take_down.diaphragms[:, cases].sum(axis=1)
        on_storeys = take_down.total[1:, cases].sum(axis=1)
        weights = np.where(storeys.from_loads[places.storeys], on_diaphragms, weights)
        loads = _with_weight_outside_diaphragms(places, on_diaphragms, on_storeys)
    return _with_weight_outside_diaphragms(places, weights, storeys.own), loads


def _with_weight_outside_diaphragms(places: CheckedPlaces, on_diaphragms: Vector, on_storeys: Vector) -> Vector:
    """Add the weight that each level has outside its diaphragms, such as that of columns which pass the level.

    It leans on the diaphragms that are carried past that level. If there are none, the level's own diaphragms take it.
    """
    storey_of = np.append(places.storeys, GROUND)  # the ground is the last carrier, and lies below every storey
    lowest_carrier = []
    for diaphragm in places.model.diaphragms:
        lowest_carrier.append(min(storey_of[carrier] for carrier, _ in diaphragm.carried_by))

    weights = on_diaphragms.copy()
    for storey, storey_weight in enumerate(on_storeys):
        on_level = places.storeys == storey
        outside = max(storey_weight - on_diaphragms[on_level].sum(), 0.0)
        carried_past = (np.array(lowest_carrier) < storey) & (places.storeys > storey)
        receivers = carried_past if carried_past.any() else on_level
        proportions = on_diaphragms[receivers]
        if not proportions.any():
            proportions = np.ones(len(proportions))
        weights[receivers] += outside * proportions / proportions.sum()
    return weights


def _carriers_shares(places: CheckedPlaces) -> Matrix:
    """Return [diaphragm, carrier or GROUND]: the share of each diaphragm's weight that goes to each carrier."""
    model = places.model
    assert model.member_model
    count = len(model.diaphragms)
    under: list[list[Bearing]] = [[] for _ in range(count)]
    for bearing in dict.fromkeys(places.columns):  # a wall is among the columns once for each of its points
        if bearing.topmost:
            under[bearing.carries].append(bearing)

    shares = np.zeros((count, count + 1))
    for k, diaphragm in enumerate(model.diaphragms):
        # A diaphragm with nothing under it, such as a bridge, hangs on those that beams join it to.
        hangs_on = []
        if not under[k]:
            hangs_on = [other for other in linked_diaphragms(model, k) if under[other]]
        carriers = {bearing.stands_on for bearing in under[k]}
        if hangs_on:
            shares[k, hangs_on] = 1 / len(hangs_on)
        elif len(carriers) < 2 or diaphragm.outline.is_empty:
            for carrier, share in diaphragm.carried_by:
                shares[k, carrier] = share
        else:
            # The tributary area decides, since a stout column draws no more gravity load than a slender one.
            areas = _tributary_points(model.member_model.frame, diaphragm.outline, under[k])
            for bearing, area in zip(under[k], areas, strict=True):
                shares[k, bearing.stands_on] += area
            shares[k] /= shares[k].sum()
    return shares


def _tributary_points(frame: FrameGeometry, outline: shapely.Geometry, bearings: Sequence[Bearing]) -> Indices:
    """Return how many points of an even grid over the floor are nearest to each column or wall."""
    x_min, y_min, x_max, y_max = outline.bounds
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    x, y = np.meshgrid(x_min + steps * (x_max - x_min), y_min + steps * (y_max - y_min))
    points = shapely.points(x.ravel(), y.ravel())
    points = points[shapely.covers(outline, points)]
    footprints = shapely.STRtree([footprint(frame, bearing.upright) for bearing in bearings])
    return np.bincount(footprints.nearest(points), minlength=len(bearings))


def _load_paths(places: CheckedPlaces, shares: Matrix) -> Matrix:
    """Return [diaphragm, another]: the part of the other's weight that goes down the columns and walls under it."""
    between_diaphragms = shares[:, :-1]
    # Each carries its own weight W and its shares of what the others carry: P = W + Sᵀ P.
    paths = np.linalg.inv(np.eye(len(shares)) - between_diaphragms.T).round(4)
    # One that hangs on its own level has no storey to lean in.
    on_same_level = places.storeys[:, None] == places.storeys
    hangs = ((between_diaphragms > 0) & on_same_level).any(axis=1)
    paths[hangs] = 0.0
    return paths


def _carried_weights(load_paths: Matrix, own: Expr) -> Expr:
    """Return the formula that sums, for each diaphragm, the parts of all the weights that it carries."""
    sums = []
    for parts in load_paths:
        terms = []
        for k in np.flatnonzero(parts).tolist():
            weight = own.at(j=k)
            terms.append(weight if parts[k] == 1 else parts[k] * weight)
        sums.append(series(terms) if terms else num(0))
    return stack(sums, "j")


def _carriers_text(places: CheckedPlaces, shares: Vector) -> Message:
    """Return one diaphragm's carriers by name, as in "1A (60 %), ground (40 %)"."""
    names = [*places.names, say("ground")]
    texts = []
    for carrier in np.flatnonzero(shares):
        if shares[carrier] == 1:
            texts.append(notation("{name}", name=names[carrier]))
        else:
            texts.append(notation("{name} ({share} %)", name=names[carrier], share=round(100 * shares[carrier])))
    return listing(texts)
