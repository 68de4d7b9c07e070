"""Stages `site` and `spectrum`: the seismic action, EN 1998-1 section 3, and the behaviour factor.

`run_site` takes the site as described and the national parameters. It gives a `SeismicAction`: the ground type, the
design ground acceleration and the parameters of the elastic spectra. `run` takes that, with q or the declared
structural system and the findings on regularity. It gives the `Spectrum` that the analyses read.

Accelerations are in m/s², and periods in s.
"""

from quakecalc.stages.action.site import SeismicAction
from quakecalc.stages.action.site import run as run_site
from quakecalc.stages.action.spectrum import Spectrum, run

__all__ = ["SeismicAction", "Spectrum", "run", "run_site"]
