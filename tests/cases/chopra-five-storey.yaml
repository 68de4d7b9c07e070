# Five-storey shear frame under El Centro: time history beside ABS, SRSS and CQC.
format: 1
gravity: 9.8044
damping: 0.05
storeys:
- {height: 3.6576, mass: 45.3696464}
- {height: 3.6576, mass: 45.3696464}
- {height: 3.6576, mass: 45.3696464}
- {height: 3.6576, mass: 45.3696464}
- {height: 3.6576, mass: 45.3696464}
structure:
  type: shear
  stiffness: [5523.50038, 5523.50038, 5523.50038, 5523.50038, 5523.50038]
records:
  elcentro: {file: ../../config/records/elcentro_1940_ns.csv, unit: g}
time_history:
  quake:
    ground: {x: elcentro}
    dt: 0.02
