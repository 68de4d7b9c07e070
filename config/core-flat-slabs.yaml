# Six storeys of flat slabs round a core with doors. The masses follow from the loads.
format: 1
project: {title: Flat slabs round a core}

materials:
  concrete: {class: C30/37}
sections:
  column: {material: concrete, b: 0.5, h: 0.5, cracked: true}

storeys:
  - {height: 3.2, repeat: 6}

structure:
  type: frame3d
  self_weight: true
  mesh: 0.6                                  # longest edge of a shell element
  grid: {x: [0, 6, 12, 18], y: [0, 5, 10, 15], columns: column}
  walls:                                     # shells; they replace the grid's columns along them
    - name: S
      from: [6, 5]
      to: [12, 5]
      material: concrete
      thickness: 0.25
      cracked: true
      group: core
      openings: [{at: 2.4, width: 1.2, height: 2.2}]
    - name: N
      from: [6, 10]
      to: [12, 10]
      material: concrete
      thickness: 0.25
      cracked: true
      group: core
      openings: [{at: 2.4, width: 1.2, height: 2.2}]
    - {name: W, from: [6, 5], to: [6, 10], material: concrete, thickness: 0.25, cracked: true, group: core}
    - {name: E, from: [12, 5], to: [12, 10], material: concrete, thickness: 0.25, cracked: true, group: core}
  slabs:
    - name: offices
      storeys: 1-5
      outline: &outline [[-0.25, -0.25], [18.25, -0.25], [18.25, 15.25], [-0.25, 15.25]]
      openings: [[[6, 5], [12, 5], [12, 10], [6, 10]]]      # the shaft, to the walls' axes
      material: concrete
      thickness: 0.24
      cracked: true
      bending: true
      loads: {permanent: 2, imposed: 3, category: B, occupancy: correlated}    # kN/m2, besides the slab itself
    - name: roof
      storeys: 6
      outline: *outline
      material: concrete
      thickness: 0.24
      cracked: true
      bending: true
      loads: {permanent: 2.5, imposed: 0.75, category: H}

# A core alone in the middle twists more easily than it sways, and the report warns of that: hence the low q.
seismic: {agR: 0.15 g, importance: II, ground: B, spectrum_type: 1, q: {system: torsionally_flexible, ductility: DCM}}
regularity: {plan: false, elevation: true}
