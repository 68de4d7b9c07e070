"""Stage `rsa`: modal response spectrum analysis, EN 1998-1 4.3.3.3.

In go the model, its modes, the spectrum, and the lateral force method's forces for the accidental torques. Out comes a
`RsaResult`: the peak of every storey, member and support quantity, with the modes and the two directions combined.
Forces are in kN, moments in kNm, and displacements in m; the displacements are not yet multiplied by q.

Start reading at `analysis.run`.
"""

from quakecalc.stages.rsa.analysis import RsaResult, run

__all__ = ["RsaResult", "run"]
