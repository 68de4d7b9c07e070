"""What the foundations must carry, 4.4.2.6.

In come the reactions of the design situation and the overstrength Ω. Out come the foundation actions in kN and kNm,
and the verdicts on net tension and uplift.
"""
