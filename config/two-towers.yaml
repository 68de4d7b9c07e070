# Two towers on a podium. Above it each has its own slabs, so they sway apart.
format: 1
project: {title: Two towers on a podium}

materials:
  concrete: {class: C35/45}
sections:
  column: {material: concrete, b: 0.55, h: 0.55, cracked: true, shear: true}
  beam: {material: concrete, b: 0.35, h: 0.6, cracked: true, shear: true}

storeys:
  - {height: 3.6, repeat: 2}
  - {height: 3, repeat: 5}

structure:
  type: frame3d
  self_weight: true
  grid:
    x: [0, 5, 10, 16, 21, 26]
    y: [0, 5, 10]
    columns: column
    beams: beam
    remove: ["B-C?-D?-3..7", "*[DEF]?-6..7"]     # the gap between the towers; the east one is lower
  slabs:
    - name: podium
      storeys: 1-2
      outline: [[0, 0], [26, 0], [26, 10], [0, 10]]
      material: concrete
      thickness: 0.18
      loads: {permanent: 2, imposed: 4, category: D}
    - name: west
      storeys: 3-6
      outline: &west [[0, 0], [10, 0], [10, 10], [0, 10]]
      material: concrete
      thickness: 0.16
      loads: &flats {permanent: 2.5, imposed: 2, category: A, occupancy: independent}
    - name: east
      storeys: 3-4
      outline: &east [[16, 0], [26, 0], [26, 10], [16, 10]]
      material: concrete
      thickness: 0.16
      loads: *flats
    - name: west roof
      storeys: 7
      outline: *west
      material: concrete
      thickness: 0.16
      loads: &terrace {permanent: 2.5, imposed: 2, category: A, occupancy: roof}
    - {name: east roof, storeys: 5, outline: *east, material: concrete, thickness: 0.16, loads: *terrace}

loads:                                           # the façades, in kN/m
  - {members: ["B-?1-?1-*", "B-?3-?3-*"], permanent: 6}

seismic: {agR: 0.15 g, importance: II, ground: B, spectrum_type: 1, q: {system: frame, ductility: DCM}}
regularity: {plan: false, elevation: false}
