"""Stage `comparison`: the modal combination rules against time histories, for `quakecalc study`.

In: several models with their modes, and each one's time histories under the same ground motions.
Out: the ratios of the ABS, SRSS and CQC estimates to the time histories' peaks, as tables, figures and results.
"""

from quakecalc.stages.study.comparison import run

__all__ = ["run"]
