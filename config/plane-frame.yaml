# A five-storey concrete frame in its plane: modal analysis, lateral forces and the Eurocode 8 checks.
# A bare number is in kN, m, t and s. Any number may carry a unit.
format: 1
project: {title: Five-storey plane frame, author: "", checker: ""}
materials:
  concrete: {class: C30/37}
sections:  # h lies in the frame's plane; cracked halves the stiffness, 4.3.1(7)
  lower: {material: concrete, b: 50 cm, h: 60 cm, cracked: true}
  upper: {material: concrete, b: 50 cm, h: 50 cm, cracked: true}
  beam: {material: concrete, b: 30 cm, h: 60 cm, cracked: true}
storeys:  # from the bottom, with the mass that this frame carries
  - {height: 3.6, mass: 70}
  - {height: 3.0, mass: 68, repeat: 3}
  - {height: 3.0, mass: 52}
structure:
  type: frame2d
  grid:
    x: [0, 6, 10, 16]  # column lines A to D, fixed at the base
    columns: [lower, lower, upper, upper, upper]
    beams: beam
seismic: {agR: 0.15 g, importance: II, ground: B, spectrum_type: 1, q: 3.9}
regularity: {plan: true, elevation: true}  # your judgement, 4.2.3; a plane model needs regularity in plan
rsa:
  combination: cqc
  plane_torsion: {distance: 2.5, span: 25}  # from the mass centre to this frame, and between the outermost frames
checks: {non_structural: brittle}  # drift limit 0.5 %
