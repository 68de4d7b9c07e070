"""Stages `record` (`run_record`), `motion` (`run`) and `record_set` (`run_record_set`): ground motions.

In: accelerogram files or the seeds of artificial records, how to scale them, and where needed the site and the modes.
Out: a `GroundMotion` (samples in m/s²) for each named record, with its measures and spectra, and a `ScaledSet` for
each record set, with its verdict by EN 1998-1 3.2.3.1.2.
"""

from quakecalc.stages.records.ground_motion import GroundMotion
from quakecalc.stages.records.motion import run
from quakecalc.stages.records.record import run as run_record
from quakecalc.stages.records.record_set import ScaledSet
from quakecalc.stages.records.record_set import run as run_record_set

__all__ = ["GroundMotion", "ScaledSet", "run", "run_record", "run_record_set"]
