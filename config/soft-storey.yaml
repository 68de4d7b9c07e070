# A four-storey frame with masonry infills above an open ground storey, pushed by the N2 method.
# The infills keep the upper storeys from swaying, so the ground storey's columns hinge at both ends and the pushover
# fails. By hand, the mechanism forms at 4 × 2 × 230 / 3.5 = 525.7 kN.
format: 1
project:
  title: Frame with an open ground storey
materials:
  concrete: {class: C30/37}
  brick: {E: 2.5 GPa}
sections:
  column: {material: concrete, b: 0.45, h: 0.45, stiffness_factor: 0.5}
  beam: {material: concrete, b: 0.3, h: 0.55, stiffness_factor: 0.5}
storeys:
  - {height: 3.5}
  - {height: 3, repeat: 3}
structure:
  type: frame2d
  grid: {x: [0, 5, 9, 14], columns: column, beams: beam}
  infills:
    - {from: A, to: D, storeys: 2-4, material: brick, thickness: 0.25, width: 0.8}
  p_delta: true
loads:
  - {members: "B-*-1..3", permanent: 32, imposed: 10, category: A, occupancy: correlated}
  - {members: "B-*-4", permanent: 32, imposed: 10, category: A, occupancy: roof}
seismic: {agR: 0.25 g, importance: II, ground: C, spectrum_type: 1, q: {ductility: DCM}}
regularity: {plan: true, elevation: false}
pushover:
  directions: [x]                # both senses
  patterns: [uniform, modal]
  hinges:                        # mean strengths in kNm and kN; rotations in rad
    - {members: "C-*", My: 230, rotation: 0.015}
    - {members: "B-*", My: [190, 280], rotation: 0.025}    # [sagging, hogging]
    - {members: "I-*", N: 220}                             # each of an infill's two diagonals
