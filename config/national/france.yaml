# France: what differs from the recommended values. Compiled from secondary sources; check it against the decree.
name: France, decree of 22 October 2010 as amended
nu: {I: 0.4, II: 0.4, III: 0.4, IV: 0.4}
zones:
  1: {agR: 0.4 m/s2, spectrum_type: 2}
  2: {agR: 0.7 m/s2, spectrum_type: 2}
  3: {agR: 1.1 m/s2, spectrum_type: 2}
  4: {agR: 1.6 m/s2, spectrum_type: 2}
  5: {agR: 3.0 m/s2, spectrum_type: 1}
spectra:
  2:  # the decree's table for zones 1 to 4; zone 5 keeps the recommended Type 1
    A: {S: 1.00, TB: 0.03, TC: 0.20, TD: 2.5}
    B: {S: 1.35, TB: 0.05, TC: 0.25, TD: 2.5}
    C: {S: 1.50, TB: 0.06, TC: 0.40, TD: 2.0}
    D: {S: 1.60, TB: 0.10, TC: 0.60, TD: 1.5}
    E: {S: 1.80, TB: 0.08, TC: 0.45, TD: 1.25}
vertical:
  1: {ratio: 0.8, TB: 0.15, TC: 0.40, TD: 2.0}  # zone 5
  2: {ratio: 0.9, TB: 0.03, TC: 0.20, TD: 2.5}  # zones 1 to 4
