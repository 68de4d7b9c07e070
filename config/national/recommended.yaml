# The values that EN 1998-1:2004 recommends. Every other set lies over these.
name: EN 1998-1:2004, recommended values
importance: {I: 0.8, II: 1.0, III: 1.2, IV: 1.4}  # 4.2.5
nu: {I: 0.5, II: 0.5, III: 0.4, IV: 0.4}          # 4.4.3.2
beta: 0.2                                         # 3.2.2.5
k: 3                                              # 2.1
low_seismicity: {ag: 0.08 g, agS: 0.1 g}          # 3.2.1
spectra:                                          # 3.2.2.2, by spectrum type and ground type
  1:
    A: {S: 1.00, TB: 0.15, TC: 0.4, TD: 2.0}
    B: {S: 1.20, TB: 0.15, TC: 0.5, TD: 2.0}
    C: {S: 1.15, TB: 0.20, TC: 0.6, TD: 2.0}
    D: {S: 1.35, TB: 0.20, TC: 0.8, TD: 2.0}
    E: {S: 1.40, TB: 0.15, TC: 0.5, TD: 2.0}
  2:
    A: {S: 1.00, TB: 0.05, TC: 0.25, TD: 1.2}
    B: {S: 1.35, TB: 0.05, TC: 0.25, TD: 1.2}
    C: {S: 1.50, TB: 0.10, TC: 0.25, TD: 1.2}
    D: {S: 1.80, TB: 0.10, TC: 0.30, TD: 1.2}
    E: {S: 1.60, TB: 0.05, TC: 0.25, TD: 1.2}
vertical:                                         # 3.2.2.3; ratio is avg / ag
  1: {ratio: 0.90, TB: 0.05, TC: 0.15, TD: 1.0}
  2: {ratio: 0.45, TB: 0.05, TC: 0.15, TD: 1.0}
phi: {roof: 1.0, correlated: 0.8, independent: 0.5, other: 1.0}       # 4.2.4
psi2: {A: 0.3, B: 0.3, C: 0.6, D: 0.6, E: 0.8, F: 0.6, G: 0.3, H: 0}  # by use category
concrete: {gamma_c: 1.5, alpha_cc: 1.0}           # 5.2.4; EN 1992-1-1 2.4.2.4 and 3.1.6
