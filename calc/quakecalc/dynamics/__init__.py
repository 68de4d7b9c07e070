"""Linear dynamics, in numbers only: modes, oscillator stepping, response spectra, combination and time histories.

In: a `System` (K, a diagonal M and the response operator), accelerograms, and loads that vary in time.
Out: periods and mode shapes, spectra, and the histories and peaks of a response. Units are kN, m, t, s and rad.

Start with `modes.py` and `history.py`. `recurrence.py` and `peaks.py` are the fast kernels under `stepping.py` and
`spectra.py`.
"""
