"""Stage `comparison`: the combination rules against time histories."""

from quakecalc.stages.study.comparison import run

__all__ = ["run"]
