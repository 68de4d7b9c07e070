# Five-storey, three-bay cracked concrete frame; columns change at storey 3.
format: 1
damping: 0.05
materials:
  concrete: {E: 32500000}
sections:
  column: {material: concrete, b: 0.5, h: 0.5, stiffness_factor: 0.5}
  oblong: {material: concrete, b: 0.35, h: 0.65, stiffness_factor: 0.5}
  beam: {material: concrete, b: 0.3, h: 0.5, stiffness_factor: 0.5}
storeys:
- {height: 4.2, mass: 75}
- {height: 3.1, mass: 68, repeat: 3}
- {height: 3.1, mass: 52}
structure:
  type: frame2d
  grid:
    x: [0, 6, 10, 16]
    columns: [oblong, oblong, column, column, column]
    beams: beam
seismic: {agR: 2.4525, importance: II, ground: B, spectrum_type: 1, q: 3.0}
time_history:
  quake:
    ground: {x: elcentro}
    dt: 0.01
    duration: 12
records:
  elcentro: {file: ../../config/records/elcentro_1940_ns.csv, unit: g}
