# Flat slabs on secondary columns, round a closed core with a door.
format: 1
materials: {c: {class: C30/37}}
sections:
  column: {material: c, b: 0.35, h: 0.35, cracked: true}
storeys:
  - {height: 3, repeat: 3}
structure:
  type: frame3d
  self_weight: true
  mesh: 1.7
  grid: {x: [0, 5, 10, 15], y: [0, 5, 10, 15], columns: column}
  secondary: ["C-*"]
  walls:
    - {name: S, from: B2, to: C2, material: c, thickness: 0.25, cracked: true, group: core}
    - {name: W, from: B2, to: B3, material: c, thickness: 0.25, cracked: true, group: core}
    - {name: E, from: C2, to: C3, material: c, thickness: 0.25, cracked: true, group: core}
    - {name: N, from: B3, to: C3, material: c, thickness: 0.25, cracked: true, group: core,
       openings: [{at: 1.9, width: 1.2, height: 2.1}]}
  slabs:
    - outline: [[0, 0], [15, 0], [15, 15], [0, 15]]
      openings: [[[5, 5], [10, 5], [10, 10], [5, 10]]]
      material: c
      thickness: 0.2
      cracked: true
      bending: true
      secondary: true
      loads: {permanent: 2, imposed: 2, category: A, occupancy: roof}
seismic: {agR: 0.15 g, ground: B, spectrum_type: 1, q: {ductility: DCM}}
regularity: {plan: false, elevation: true}
design_effects: {shared_foundation: true}
reinforcement:
  steel: B500C
  cover: 30 mm
  members:
    - {members: "C-*", bars: {diameter: 20 mm, b: 3, h: 3}, hoops: {diameter: 8 mm, spacing: 150 mm, legs: 3}}
    - members: ["S-?", "W-?", "E-?", "N-?"]
      vertical: {diameter: 10 mm, spacing: 200 mm}
      horizontal: {diameter: 12 mm, spacing: 125 mm}
      boundary:
        length: 0.8
        bars: {diameter: 16 mm, b: 2, h: 5}
        hoops: {diameter: 8 mm, spacing: 80 mm, legs: {b: 2, h: 5}}
      top: 3x18
      bottom: 3x18
      hoops: {diameter: 10 mm, spacing: 100 mm}
