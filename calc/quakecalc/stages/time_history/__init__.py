"""Stages `time_history` (`run`) and `set_response` (`run_set_response`): linear time histories by modal superposition.

In: the model, its modes, and either ground motions or floor forces with a function of time.
Out: the peak of every force and displacement, the peak motion of each diaphragm and of its worst point, and the
working. A record set is run one motion at a time, and `set_response` takes the mean or the worst of those runs.

The numbers come from `quakecalc.dynamics`. Start with `case.py`.
"""

from quakecalc.stages.time_history.case import HistoryPeaks, run
from quakecalc.stages.time_history.set_response import SetResponse
from quakecalc.stages.time_history.set_response import run as run_set_response

__all__ = ["HistoryPeaks", "SetResponse", "run", "run_set_response"]
