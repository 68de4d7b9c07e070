# Ten storeys of concrete walls and frames in space, from the soil layers to the verdict.
format: 1
project: {title: Ten-storey building with walls and frames, author: "", checker: ""}
materials:
  concrete: {class: C35/45}
sections:  # cracked halves the stiffness, 4.3.1(7)
  column: {material: concrete, b: 55 cm, h: 55 cm, cracked: true}
  beam: {material: concrete, b: 30 cm, h: 55 cm, cracked: true}
storeys:  # loads in kN/m2, the structure's own weight included; category B is offices, H a roof
  - {height: 4.0, loads: {permanent: 9.0, imposed: 3, category: B, occupancy: correlated, area: 432}}
  - {height: 3.2, loads: {permanent: 8.5, imposed: 3, category: B, occupancy: correlated, area: 432}, repeat: 8}
  - {height: 3.2, loads: {permanent: 7.5, imposed: 0.4, category: H, area: 432}}
structure:
  type: frame3d
  grid: {x: [0, 6, 12, 18, 24, 30], y: [0, 4.2, 10.2, 14.4], columns: column, beams: beam}  # lines A-F and 1-4
  walls:  # one in the middle of each face
    - {from: C1, to: D1, material: concrete, thickness: 30 cm, cracked: true}
    - {from: C4, to: D4, material: concrete, thickness: 30 cm, cracked: true}
    - {from: A2, to: A3, material: concrete, thickness: 30 cm, cracked: true}
    - {from: F2, to: F3, material: concrete, thickness: 30 cm, cracked: true}
seismic:
  agR: 0.2 g
  importance: II
  magnitude: 6.5  # Ms, which chooses the Type 1 spectrum
  soil: {layers: [{thickness: 4, vs: 220}, {thickness: 11, vs: 380}, {thickness: 15, vs: 620}]}  # m and m/s
  q: {system: uncoupled_walls, ductility: DCM}  # derived by 5.2.2.2; the walls carry most of the shear
regularity: {plan: true, elevation: true}  # your judgement; what the model contradicts is overruled
checks:
  non_structural: brittle
  gaps: [{name: east joint, direction: x, width: 20 cm, neighbour: 6 cm}]  # the neighbour's own displacement
  elements: [{name: roof parapet, weight: 12 kN, z: 32.8, period: 0.1, q: 1}]
