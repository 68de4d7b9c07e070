"""Stages `spectrum` (run) and `site`: the seismic action."""

from quakecalc.stages.action.site import Action
from quakecalc.stages.action.site import run as run_site
from quakecalc.stages.action.spectrum import Spectrum, run

__all__ = ["Action", "Spectrum", "run", "run_site"]
