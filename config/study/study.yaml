# ABS, SRSS and CQC beside the time history, on five space frames with and without infills.
# Our reconstruction of the study by T. Kalman and V. Sigmund, Tehnički vjesnik 14 (2007), 17-24.
# Its models leave the concrete uncracked, so the report warns of that for each.
format: 1
project: {title: "Which combination rule is right?", author: "", checker: ""}
report:
  notes:
    summary: >-
      This is our reconstruction of the study by T. Kalman and V. Sigmund, Tehnički vjesnik 14 (2007), 17-24. The
      sections, moduli and damping are the paper's. The plan, storeys, masses and infills are ours, fitted to its
      periods. One component of El Centro and two artificial pairs stand in for its three recorded pairs. The paper's
      mean ratios for the edge columns are ABS 1.297, SRSS 1.035 and CQC 1.034.
seismic: {agR: 0.25 g, importance: II, ground: B, spectrum_type: 1}  # what the artificial records match
models: {A: a.yaml, B1: b1.yaml, B2: b2.yaml, C1: c1.yaml, C2: c2.yaml}  # each sets its own damping, 2.5 %
records:
  elcentro: {file: ../records/elcentro_1940_ns.csv, source: "El Centro 1940, N-S, as tabulated by A. K. Chopra"}
  artificial-1: {artificial: {seed: 1, index: 1, duration: 20}}
  artificial-2: {artificial: {seed: 1, index: 2, duration: 20}}
  artificial-3: {artificial: {seed: 1, index: 3, duration: 20}}
  artificial-4: {artificial: {seed: 1, index: 4, duration: 20}}
time_history:  # 100 % in x with 30 % in y, at once
  elcentro: {ground: {x: elcentro, y: {record: elcentro, factor: 0.3}}}  # one component, so x and y are in step
  artificial-12: {ground: {x: artificial-1, y: {record: artificial-2, factor: 0.3}}}
  artificial-34: {ground: {x: artificial-3, y: {record: artificial-4, factor: 0.3}}}
