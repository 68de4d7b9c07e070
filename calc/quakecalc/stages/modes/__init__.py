"""Stage `eigen`: periods, shapes and effective masses."""

from quakecalc.stages.modes.eigen import Eigen, run

__all__ = ["Eigen", "run"]
