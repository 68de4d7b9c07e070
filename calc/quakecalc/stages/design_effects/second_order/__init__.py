"""The lower bound on the seismic effects of a model that was analysed with `p_delta`, 4.4.2.2(3).

In comes the design situation of the second-order analysis. Out comes the same situation, in which no effect is less
than its first-order value times 1 / (1 − θ).
"""
