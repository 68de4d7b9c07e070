"""The Eurocode 8 parameters of an ETABS function or automatic seismic load, and the spectrum that they define.

ETABS writes only the country, ag, the spectrum's type, the ground type and q. S, TB, TC and TD follow from those.
"""

import re
from functools import cache
from typing import Any

import numpy as np
import yaml

from quakecalc.importing.action.records import EurocodeParameters, EurocodeSite
from quakecalc.importing.etabs.text import EtabsEntry
from quakecalc.resources import NATIONAL

_SHAPE_KEYS = ("S", "TB", "TC", "TD")
_LONGEST_PERIOD = 10.0  # s
_POINTS_BEYOND_TC = 80  # straight lines between them are within 0.15 % of the curve


def is_eurocode(code_name: str) -> bool:
    """Return whether the name of a design code is one of ETABS's spellings of EN 1998-1:2004."""
    return bool(re.search(r"EURO ?CODE|\bEC ?8|EN ?1998", code_name.upper()))


def read_parameters(entry: EtabsEntry) -> EurocodeParameters | None:
    """Return the parameters of a horizontal spectrum, or None if any is missing or is not that of a usual site."""
    ag = entry.number("AG")
    q = entry.number("Q")
    ground = entry.upper("GROUNDTYPE", "SOILTYPE")
    spectrum_type = re.sub(r"\D", "", entry.text("SPECTRUMTYPE"))
    is_valid = 0 < ag < 1 and 1 <= q <= 20 and ground in ("A", "B", "C", "D", "E") and spectrum_type in ("1", "2")
    if not is_valid or entry.upper("DIRECTION") == "VERTICAL":
        return None

    country = entry.text("COUNTRY")
    if re.sub(r"\W", "", country.upper()) == "CENDEFAULT":
        country = ""
    own_shape = tuple(_stated_shape(entry).items()) if country else ()
    site = EurocodeSite(ag=ag, ground=ground, spectrum_type=int(spectrum_type), country=country, own_shape=own_shape)
    return EurocodeParameters(site=site, q=q)


def design_spectrum(function: EtabsEntry) -> list[tuple[float, float]]:
    """Return pairs of T in s and Sd in g, EN 1998-1 eqs. 3.13 to 3.16. Return none if the shape is not known."""
    shape = _stated_shape(function)
    parameters = read_parameters(function)
    if not shape and parameters and not parameters.site.country:
        shape = _recommended()["spectra"][parameters.site.spectrum_type][parameters.site.ground]
    ag = function.number("AG")
    q = function.number("Q")
    if not shape or min(ag, q) <= 0 or function.upper("DIRECTION") == "VERTICAL":
        return []
    S, TB, TC, TD = (shape[key] for key in _SHAPE_KEYS)
    beta = function.number("BETA", default=_recommended()["beta"])

    T = np.unique(np.round([0, TB, TD, *np.geomspace(TC, _LONGEST_PERIOD, _POINTS_BEYOND_TC)], 4))
    rising = 2 / 3 + T / TB * (2.5 / q - 2 / 3)
    plateau_and_falling = 2.5 / q * TC / np.maximum(T, TC) * TD / np.maximum(T, TD)
    amplification = S * np.where(T < TB, rising, plateau_and_falling)
    lower_bound = np.where(T > TC, beta, 0.0)
    accelerations = ag * np.maximum(amplification, lower_bound)
    return list(zip(T.tolist(), accelerations.tolist(), strict=True))


def _stated_shape(entry: EtabsEntry) -> dict[str, float]:
    """Return S, TB, TC and TD if the entry has all four, and else nothing."""
    shape = {key: entry.number(key) for key in _SHAPE_KEYS}
    if shape["S"] > 0 and 0 < shape["TB"] < shape["TC"] < shape["TD"]:
        return shape
    return {}


@cache
def _recommended() -> Any:
    return yaml.safe_load((NATIONAL / "recommended.yaml").read_text("utf-8"))
