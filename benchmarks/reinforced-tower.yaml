# The tower of tower.yaml with gravity loads and bars: 20 storeys, 6 x 6 bays, 980 columns and 1680 beams in DCM.
format: 1
project: {title: Twenty-storey tower with its bars}
materials:
  concrete: {class: C50/60}
sections:
  column: {material: concrete, b: 0.8, h: 0.8, cracked: true}
  beam: {material: concrete, b: 0.45, h: 0.8, cracked: true}
storeys:
  - {height: 3.2, mass: 1050, centre: [19, 16], repeat: 20}
structure:
  type: frame3d
  grid: {x: [0, 6, 12, 18, 24, 30, 36], y: [0, 5, 10, 15, 20, 25, 30], columns: column, beams: beam}
loads:
  - {members: "B-*", permanent: 20.8, imposed: 5, psi_e: 0.3, psi_2: 0.3}
seismic: {agR: 2.0, importance: II, ground: B, spectrum_type: 1, q: 3.9}
design_effects: {ductility: DCM}
regularity: {plan: true, elevation: true}
reinforcement:
  steel: B500C
  cover: 30 mm
  members:
    - {members: "B-*", top: [6x22, 4x22, 6x22], bottom: 5x20, hoops: {diameter: 10 mm, spacing: 125 mm, middle: 200 mm}}
    - {members: "C-*", bars: {diameter: 25 mm, b: 5, h: 5}, hoops: {diameter: 10 mm, spacing: 100 mm, middle: 200 mm, legs: 5}}
