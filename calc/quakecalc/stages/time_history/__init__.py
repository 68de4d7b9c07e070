"""Stages `time_history` (run) and `set_response`."""

from quakecalc.stages.time_history.case import HistoryPeaks, run
from quakecalc.stages.time_history.set_response import SetResponse
from quakecalc.stages.time_history.set_response import run as run_set_response

__all__ = ["HistoryPeaks", "SetResponse", "run", "run_set_response"]
