"""Stages `motion` (run), `record` and `record_set`: ground motions."""

from quakecalc.stages.records.motion import GroundMotion, run
from quakecalc.stages.records.record import run as run_record
from quakecalc.stages.records.record_set import ScaledSet
from quakecalc.stages.records.record_set import run as run_record_set

__all__ = ["GroundMotion", "ScaledSet", "run", "run_record", "run_record_set"]
