"""Stage `checks`: the safety verifications of section 4.4."""

from quakecalc.stages.checks.partial_second_order import AnalysedTheta, PartialSecondOrder
from quakecalc.stages.checks.verifications import Checked, run

__all__ = ["AnalysedTheta", "Checked", "PartialSecondOrder", "run"]
