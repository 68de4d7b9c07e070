# Shell walls, wide columns and a flexible slab with skew edges: the parts on which NumPy, SciPy and shapely all work.
format: 1
materials: {c: {class: C30/37}}
sections:
  column: {material: c, b: 0.45, h: 0.45, cracked: true}
  beam: {material: c, b: 0.3, h: 0.5, cracked: true}
storeys: [{height: 3.2, repeat: 2}]
structure:
  type: frame3d
  self_weight: true
  mesh: 0.8
  grid: {x: [0, 4, 6, 10], y: [0, 6], columns: column, beams: beam}
  walls:
    - {from: A1, to: B1, material: c, thickness: 0.25, cracked: true}
    - {from: C1, to: D1, material: c, thickness: 0.25, cracked: true}
    - {name: S, from: [1, 2], to: [2, 5], material: c, thickness: 0.25, cracked: true,
       openings: [{at: 1, width: 1, height: 2.2}]}
    - {name: T, from: [9, 2], to: [8, 5], material: c, thickness: 0.25, cracked: true}
  slabs:
    - {outline: [[-1, -0.5], [11, -1.2], [11.6, 7], [-0.7, 6.6]], material: c, thickness: 0.2, cracked: true,
       bending: true, rigid: false, loads: {permanent: 2, imposed: 3, category: B, occupancy: roof}}
seismic: {agR: 0.15 g, ground: B, spectrum_type: 1, q: 2}
