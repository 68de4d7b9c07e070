# The speed reference for shells. Each floor is a flat slab that bends, on 16 columns and a core with two doors.
format: 1
project: {title: Core tower}

materials:
  concrete: {E: 34 GPa, unit_weight: 25}
sections:
  column: {material: concrete, b: 0.7, h: 0.7, stiffness_factor: 0.5}

storeys:
  - {height: 3, repeat: 20}

structure:
  type: frame3d
  mesh: 0.75
  grid: {x: [0, 6, 12, 18, 24, 30], y: [0, 7.5, 15, 22.5], columns: column}
  walls:
    - &plain {name: W, from: [12, 7.5], to: [12, 15], material: concrete, thickness: 0.35, cracked: true, group: core}
    - {<<: *plain, name: E, from: [18, 7.5], to: [18, 15]}
    - {<<: *plain, name: S, from: [12, 7.5], to: [18, 7.5], openings: &door [{at: 2.25, width: 1.5, height: 2.25}]}
    - {<<: *plain, name: N, from: [12, 15], to: [18, 15], openings: *door}
  slabs:
    - outline: [[-0.35, -0.35], [30.35, -0.35], [30.35, 22.85], [-0.35, 22.85]]
      openings: [[[12, 7.5], [18, 7.5], [18, 15], [12, 15]]]
      material: concrete
      thickness: 0.25
      cracked: true
      bending: true
      loads: {permanent: 8.5, imposed: 3, category: B, occupancy: correlated}

seismic: {agR: 1.5, importance: II, ground: B, spectrum_type: 1, q: 2}
