"""Stage `checks`: the safety verifications of section 4.4.

In come the design values of the modal analysis, the storeys' weights and any sets of records. Out come the verdicts on
second-order effects (θ), damage limitation and seismic gaps, the forces on non-structural elements, and the factor by
which the design effects must be amplified. Units are kN and m. `verifications.py` is the whole stage on one page.
"""

from quakecalc.stages.checks.partial_second_order import AnalysedTheta, PartialSecondOrder
from quakecalc.stages.checks.verifications import Checked, run

__all__ = ["AnalysedTheta", "Checked", "PartialSecondOrder", "run"]
