# Five storeys of flats on a basement, with a core and a balcony. Each part is typed as it is drawn:
# the core stands on the basement's walls between grid points, and the beams run into it.
format: 1
project: {title: "Flats with a basement, a core and a balcony"}

materials:
  concrete: {class: C30/37}
sections:
  column: {material: concrete, b: 0.45, h: 0.45, cracked: true, shear: true}
  beam: {material: concrete, b: 0.3, h: 0.55, cracked: true, shear: true}

storeys:
  - {height: 3, basement: true}
  - {height: 3, repeat: 5}

structure:
  type: frame3d
  self_weight: true
  mesh: 0.75
  grid: {x: [0, 6, 12, 18], y: [0, 5, 10], columns: column, beams: beam}
  walls:
    # The basement. These plain walls become shells, because other walls stand on them.
    - {name: KS, from: A1, to: D1, storeys: [1], material: concrete, thickness: 0.3, cracked: true}
    - {name: KN, from: A3, to: D3, storeys: [1], material: concrete, thickness: 0.3, cracked: true}
    - {name: KW, from: A1, to: A3, storeys: [1], material: concrete, thickness: 0.3, cracked: true}
    - {name: KE, from: D1, to: D3, storeys: [1], material: concrete, thickness: 0.3, cracked: true}
    # The core. Its back wall stands on the basement's north wall.
    - {name: N, from: [7, 10], to: [11, 10], storeys: 2-6, material: concrete, thickness: 0.25, cracked: true, group: core}
    - {name: W, from: [7, 7], to: [7, 10], material: concrete, thickness: 0.25, cracked: true, group: core}
    - {name: E, from: [11, 7], to: [11, 10], material: concrete, thickness: 0.25, cracked: true, group: core}
    # Three more walls keep the building from twisting.
    - {name: S, from: [7, 0], to: [11, 0], storeys: 2-6, material: concrete, thickness: 0.25, cracked: true}
    - {name: GW, from: [0, 0], to: [0, 3.5], storeys: 2-6, material: concrete, thickness: 0.25, cracked: true}
    - {name: GE, from: [18, 0], to: [18, 3.5], storeys: 2-6, material: concrete, thickness: 0.25, cracked: true}
  slabs:
    - name: flats
      storeys: 1-5
      outline: [[0, 0], [18, 0], [18, 10], [0, 10]]
      openings: [[[7, 7], [11, 7], [11, 10], [7, 10]]]          # the stair, within the core
      material: concrete
      thickness: 0.18
      loads: {permanent: 2.5, imposed: 2, category: A, occupancy: independent}    # kN/m2, besides the slab itself
    - name: balcony
      storeys: 2-5
      outline: [[0, -1.5], [6, -1.5], [6, 0], [0, 0]]
      material: concrete
      thickness: 0.18
      loads: {permanent: 1.5, imposed: 2.5, category: A, occupancy: independent}
    - name: roof
      storeys: 6
      outline: [[0, -1.5], [6, -1.5], [6, 0], [18, 0], [18, 10], [0, 10]]      # it covers the top balcony
      material: concrete
      thickness: 0.18
      loads: {permanent: 2.5, imposed: 0.4, category: H}

seismic: {agR: 0.15 g, importance: II, ground: B, spectrum_type: 1, q: {system: uncoupled_walls, ductility: DCM}}
regularity: {plan: false, elevation: true}
