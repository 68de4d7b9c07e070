"""Stage `resistance`: whether the concrete members hold, by EN 1992-1-1 and section 5 of EN 1998-1.

In come the bars, the gravity solution and the design effects. Out come each member's resistances in kN and kNm, the
areas that it requires in m², its utilisations and the verdicts. `stage.py` is the whole stage on one page.
"""

from quakecalc.stages.resistance.findings import MemberResistances, MemberSummary
from quakecalc.stages.resistance.stage import run

__all__ = ["MemberResistances", "MemberSummary", "run"]
