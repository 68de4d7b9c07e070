# Five storeys of flats as they are built: a basement, balconies, a stair, a tank on the roof, and the bars.
# The grid lines are A to F along x, and 1 to 4 along y. Storey 1 is the basement, and floor 6 is the roof.
format: 1
project: {title: Apartment block, revision: A}

materials:
  C30: {class: C30/37}
  brick: {E: 3 GPa}
sections:
  column: {material: C30, b: 45 cm, h: 45 cm, cracked: true, shear: true}
  beam: {material: C30, b: 30 cm, h: 50 cm, cracked: true, shear: true}

storeys:   # no masses: they follow from the loads
  - {height: 3.0, basement: true}
  - {height: 3.0, repeat: 5}

structure:
  type: frame3d
  self_weight: true
  mesh: 1.0
  grid: {x: [0, 5.4, 10.8, 14.4, 19.8, 25.2], y: [0, 5.8, 7.8, 13.6], columns: column, beams: beam}
  walls:
    # The basement's outer walls.
    - {name: KS, from: A1, to: F1, storeys: 1, material: C30, thickness: 30 cm, cracked: true}
    - {name: KN, from: A4, to: F4, storeys: 1, material: C30, thickness: 30 cm, cracked: true}
    - {name: KW, from: A1, to: A4, storeys: 1, material: C30, thickness: 30 cm, cracked: true}
    - {name: KE, from: F1, to: F4, storeys: 1, material: C30, thickness: 30 cm, cracked: true}
    # On them stand a wall in each gable, one in the south front and two in the north front.
    - {name: GW, from: A1, to: A2, storeys: 2-6, material: C30, thickness: 25 cm, cracked: true}
    - {name: GE, from: F1, to: F2, storeys: 2-6, material: C30, thickness: 25 cm, cracked: true}
    - {name: S, from: C1, to: D1, storeys: 2-6, material: C30, thickness: 25 cm, cracked: true}
    - {name: NW, from: A4, to: B4, storeys: 2-6, material: C30, thickness: 25 cm, cracked: true}
    - {name: NE, from: E4, to: F4, storeys: 2-6, material: C30, thickness: 25 cm, cracked: true}
    # The two walls beside the stair go down to the foundation.
    - {name: TW, from: C3, to: C4, material: C30, thickness: 25 cm, cracked: true}
    - {name: TE, from: D3, to: D4, material: C30, thickness: 25 cm, cracked: true}
  infills:   # brick walls that fill a bay of the frame
    - {from: B1, to: B2, storeys: 2-6, material: brick, thickness: 25 cm, weight: 2.8 kN/m2}
    - {from: E1, to: E2, storeys: 2-6, material: brick, thickness: 25 cm, weight: 2.8 kN/m2}
  slabs:     # loads in kN/m2, besides the slab's own weight
    - name: flats
      storeys: 1-5
      outline: [[0, 0], [25.2, 0], [25.2, 13.6], [0, 13.6]]
      openings: [[[10.8, 9.6], [14.4, 9.6], [14.4, 13.6], [10.8, 13.6]]]   # the stairwell
      material: C30
      thickness: 18 cm
      loads: {permanent: 2, imposed: 2, category: A, occupancy: independent}
    - name: west balcony
      storeys: 2-5
      outline: [[1, -1.6], [9.8, -1.6], [9.8, 0], [1, 0]]
      material: C30
      thickness: 18 cm
      loads: {permanent: 1.5, imposed: 2.5, category: A, occupancy: independent}
    - name: east balcony
      storeys: 2-5
      outline: [[15.4, -1.6], [24.2, -1.6], [24.2, 0], [15.4, 0]]
      material: C30
      thickness: 18 cm
      loads: {permanent: 1.5, imposed: 2.5, category: A, occupancy: independent}
    - name: roof   # ribbed, so it spans one way and has a weight of its own
      storeys: 6
      outline: [[0, 0], [25.2, 0], [25.2, 13.6], [0, 13.6]]
      span: y
      weight: 3.5
      loads: {permanent: 2.5, imposed: 0.4, category: H}
  stairs:
    - name: ST
      storeys: 1-5
      model: shell   # it is cast with its walls, so its stiffness counts
      material: C30
      thickness: 16 cm
      cracked: true
      loads: {permanent: 3, imposed: 3, category: A, occupancy: correlated}
      flights:
        - {from: [11.7, 9.6], to: [11.7, 12], width: 1.3}
        - {from: [13.5, 12], to: [13.5, 9.6], width: 1.3}
      landings:
        - {outline: [[10.8, 12], [14.4, 12], [14.4, 13.6], [10.8, 13.6]]}

loads:
  # The outer brick walls, which are too open to brace the frame, and the roof's parapet.
  - {members: ["B-?1-?1-2..6", "B-?4-?4-2..6", "B-A?-A?-2..6", "B-F?-F?-2..6"], permanent: 6 kN/m}
  # The brick partitions between the flats. The lighter ones are in the slab's load.
  - {floors: 1-5, line: [[7.2, 7.8], [7.2, 13.6]], permanent: 7 kN/m}
  - {floors: 1-5, line: [[18, 7.8], [18, 13.6]], permanent: 7 kN/m}
  # A tank with 1.2 m of water, over the stair.
  - {floors: 6, area: [[11.6, 9], [13.6, 9], [13.6, 12], [11.6, 12]], permanent: 2, imposed: 12, category: E}

# No system is declared, so the model's own system gives q.
seismic: {agR: 0.2 g, importance: II, ground: B, spectrum_type: 1, q: {ductility: DCM}}
regularity: {plan: false, elevation: true}
checks: {gaps: [{name: East boundary, direction: x, width: 15 cm}]}
design_effects: {shared_foundation: true}   # a raft

reinforcement:
  steel: B500C
  cover: 30 mm
  infill_strength: 0.2 MPa
  members:   # in order: a later entry changes only the keys that it gives
    # Beams, as [start, middle, end]. The short ones across the corridor have close hoops throughout.
    - {members: "B-*", top: [4x16, 2x16, 4x16], bottom: 4x16, slab: 150 mm2,
       hoops: {diameter: 8 mm, spacing: 100 mm, middle: 200 mm}}
    - {members: ["B-?1-?1-*", "B-?4-?4-*", "B-?2-?3-*"], top: [5x16, 3x16, 5x16]}
    - {members: "B-?2-?3-*", hoops: {diameter: 8 mm, spacing: 100 mm}}
    # Columns, by the bars along each side. Those at the base need more confinement.
    - {members: "C-*", bars: {diameter: 18 mm, b: 3, h: 3}, hoops: {diameter: 8 mm, spacing: 125 mm, legs: 3}}
    - {members: "C-*-1..2", bars: {diameter: 16 mm, b: 4, h: 4}, hoops: {diameter: 10 mm, spacing: 100 mm, legs: 4}}
    # Walls: a mesh on each face, and a boundary element at each end.
    - members: ["G?-*", "S-*", "N?-*", "T?-*"]
      vertical: {diameter: 10 mm, spacing: 200 mm}
      horizontal: {diameter: 10 mm, spacing: 150 mm}
      boundary:
        length: 95 cm
        bars: {diameter: 16 mm, b: 2, h: 6}
        hoops: {diameter: 8 mm, spacing: 80 mm, legs: {b: 2, h: 6}}
    # In the basement, the walls resist the shear that anchors the hinges above them.
    - {members: "T?-1", horizontal: {diameter: 14 mm, spacing: 100 mm}}
    - members: "K?-1"
      vertical: {diameter: 10 mm, spacing: 200 mm}
      horizontal: {diameter: 10 mm, spacing: 125 mm}
      boundary: {length: 60 cm, bars: {diameter: 14 mm, b: 2, h: 3}, hoops: {diameter: 8 mm, spacing: 200 mm}}
