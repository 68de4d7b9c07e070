"""Stage `designer`: our results beside those of the designer's model, and the account of its import."""

from quakecalc.stages.designer.comparison import run

__all__ = ["run"]
