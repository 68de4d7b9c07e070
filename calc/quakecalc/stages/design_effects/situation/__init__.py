"""What every other part of the stage reads: the forces G + Σ ψ2 Q ± E, the columns and walls, and the design basis.

In come the model, the gravity solution and the modal analysis. Out come records of forces in kN and kNm. Nothing here
gives a verdict.
"""
