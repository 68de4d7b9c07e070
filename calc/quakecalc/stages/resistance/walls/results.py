"""The walls' part of the results, and the areas that legs without bars require. In kN, kNm and m."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.stages.resistance.walls.assessment import StoreyAssessment, WallAssessment
from quakecalc.stages.resistance.walls.bending import overstrengths
from quakecalc.stages.resistance.walls.confinement import EndConfinement
from quakecalc.stages.resistance.walls.layout import assumed_end_length
from quakecalc.stages.resistance.walls.legs import WallLeg


@dataclass(frozen=True, eq=False)
class RequiredWallBars:
    """What one leg without bars requires."""

    leg: WallLeg
    storey: int  # from 1
    members: Sequence[int]
    end_length: float
    end_area: float  # m², at each end
    vertical: float  # m²/m, of both faces of the web
    horizontal: float  # m²/m
    confinement: float  # α ωwd; 0 where none is required
    confined_length: float  # 0 where none is required

    def at_least(self, other: "RequiredWallBars") -> "RequiredWallBars":
        """Return what meets both demands on one leg."""
        return replace(
            self,
            vertical=max(self.vertical, other.vertical),
            horizontal=max(self.horizontal, other.horizontal),
            confinement=max(self.confinement, other.confinement),
            confined_length=max(self.confined_length, other.confined_length),
        )


def required_bars(assessments: Sequence[WallAssessment]) -> dict[WallLeg, RequiredWallBars]:
    """Return what each leg without bars requires, over its wall's planes and those of its part."""
    required: dict[WallLeg, RequiredWallBars] = {}
    for storey in (storey for assessment in assessments for storey in assessment.storeys):
        for index, leg in enumerate(storey.place.storey.legs):
            if not leg.has_bars:
                here = _required_in_plane(storey, index)
                required[leg] = here.at_least(required.get(leg, here))
    return required


def _required_in_plane(storey: StoreyAssessment, index: int) -> RequiredWallBars:
    section = storey.place.storey
    leg = section.legs[index]
    piece = storey.place.pieces[index]
    assert piece.boundaries[0]
    shortfalls = [check.shortfall for check in storey.vertical_bar_checks if index in check.legs]
    ends = [end for end in storey.ends if end.end.leg == index and not end.is_exempt]
    return RequiredWallBars(
        leg=leg,
        storey=section.number,
        members=section.members_of(leg),
        end_length=assumed_end_length(leg),
        end_area=float(piece.boundaries[0].bars.area.sum()),
        vertical=piece.web_steel + max(shortfalls, default=0.0),
        horizontal=max((web.horizontal for web in storey.shear.webs if web.leg == index), default=0.0),
        confinement=max((end.required for end in ends), default=0.0),
        confined_length=max((end.length_required for end in ends), default=0.0),
    )


def storey_utilisations(assessment: WallAssessment) -> dict[str, np.ndarray]:
    """Return the utilisations of each storey: "bending", "shear" and, with flanges, "biaxial"."""
    bends = assessment.wall.bends
    bending = assessment.bending
    shear = np.zeros(bends.shape[1])
    for storey in assessment.storeys:
        shear[storey.place.index] = max(shear[storey.place.index], storey.shear_utilisation)
    result = {"bending": (bending.utilisation.max(axis=(2, 3)) * bends).max(axis=0), "shear": shear}
    if bending.biaxial:
        result["biaxial"] = bending.biaxial.utilisation.max(axis=(1, 2)) * bends.all(axis=0)
    return result


def wall_results(assessment: WallAssessment, required: dict[WallLeg, RequiredWallBars]) -> dict[str, Any]:
    """Return the results `resistance.walls.<name>`."""
    wall = assessment.wall
    results: dict[str, Any] = {"storeys": [storey.number for storey in wall.storeys]}
    for index, plane in enumerate(wall.planes):
        results[plane.name] = _plane_results(assessment, index)
    results["utilisation"] = storey_utilisations(assessment)
    if wall.whole:
        results["part_of"] = wall.whole.name
    legs = [leg for storey in wall.storeys for leg in storey.legs if leg in required]
    if legs:
        results["required"] = {leg.name: _required_results(required[leg]) for leg in legs}
    return results


def _required_results(bars: RequiredWallBars) -> dict[str, float]:
    return {
        "end_length": bars.end_length,
        "As_end": bars.end_area,
        "vertical": bars.vertical,
        "horizontal": bars.horizontal,
    }


def _plane_results(assessment: WallAssessment, plane: int) -> dict[str, Any]:
    wall = assessment.wall
    storeys = [assessment.at(plane, index) for index in range(len(wall.storeys))]
    results: dict[str, Any] = {
        "M_Ed": wall.planes[plane].M_Ed,
        "MRd_pos": assessment.bending.least_MRd[plane, :, 0],
        "MRd_neg": assessment.bending.least_MRd[plane, :, 1],
        "V_Ed": [storey.shear.demand.total if storey else 0.0 for storey in storeys],
        "VRd_s": [storey.shear.VRd_s if storey else 0.0 for storey in storeys],
        "VRd_max": [storey.shear.VRd_max if storey else 0.0 for storey in storeys],
        "overstrength": overstrengths(wall, assessment.bending)[plane],
    }
    against_sliding = [storey.sliding.limit.limit for storey in storeys if storey and storey.sliding]
    if against_sliding:
        results["VRd_sliding"] = against_sliding
    if assessment.curvature:
        results["mu_phi"] = assessment.curvature[plane].value
    if storeys[0] and storeys[0].governing_end:
        results["confinement"] = _confinement_results(storeys[0].governing_end)
    return results


def _confinement_results(end: EndConfinement) -> dict[str, float]:
    results = {"required": end.required, "length_required": end.length_required}
    if end.provided:
        results |= {"omega_wd": end.provided.omega, "alpha": end.provided.alpha}
    return results
