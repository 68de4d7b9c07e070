# Six storeys, infills on two sides only and none in the ground storey; the roof mass is off centre.
format: 1
damping: 0.025
materials:
  concrete: {E: 32500000}
  brick: {E: 5000000}
sections:
  oblong: {material: concrete, b: 0.35, h: 0.65}
  beam: {material: concrete, b: 0.3, h: 0.5}
storeys:
- {height: 4.0, mass: 290}
- {height: 3.0, mass: 280, repeat: 4}
- height: 3.0
  mass: 210
  centre: [9.5, 8.5]
structure:
  type: frame3d
  grid:
    x: [0, 6, 12, 18]
    y: [0, 5, 10, 15]
    columns: oblong
    beams: beam
  infills:
  - from: A1
    to: A2
    storeys: [2, 3, 4, 5, 6]
    material: brick
    thickness: 0.2
    width: 0.75
  - from: A2
    to: A3
    storeys: [2, 3, 4, 5, 6]
    material: brick
    thickness: 0.2
    width: 0.75
  - from: B1
    to: C1
    storeys: [2, 3, 4, 5, 6]
    material: brick
    thickness: 0.2
    width: 0.85
seismic: {agR: 2.4525, importance: II, ground: B, spectrum_type: 1, q: 3.0}
time_history:
  quake:
    ground:
      x: elcentro
      y: {record: elcentro, factor: 0.3}
    dt: 0.01
    duration: 12
records:
  elcentro: {file: ../../config/records/elcentro_1940_ns.csv, unit: g}
