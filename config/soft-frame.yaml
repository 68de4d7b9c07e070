# A frame with a tall, slender ground storey that fails its drift check.
# Deeper ground-storey columns mend it: try h: 70 cm for the section `slender`.
format: 1
project: {title: Frame with a soft ground storey, author: "", checker: ""}
materials:
  concrete: {class: C25/30}
sections:  # h lies in the frame's plane; cracked halves the stiffness, 4.3.1(7)
  slender: {material: concrete, b: 45 cm, h: 45 cm, cracked: true}
  column: {material: concrete, b: 45 cm, h: 55 cm, cracked: true}
  beam: {material: concrete, b: 35 cm, h: 65 cm, cracked: true}
storeys:  # from the bottom, with the mass in t that this frame carries
  - {height: 4.8, mass: 55}
  - {height: 3.0, mass: 50, repeat: 2}
  - {height: 3.0, mass: 40}
structure:
  type: frame2d
  grid: {x: [0, 5, 10, 15], columns: [slender, column, column, column], beams: beam}
seismic:
  agR: 0.25 g
  importance: II
  ground: C
  spectrum_type: 1
  q: {system: frame, ductility: DCM}  # derived by 5.2.2.2
regularity: {plan: true, elevation: false}  # the soft storey costs 20 % of q, and rules out the lateral force method
checks: {non_structural: brittle}  # drift limit 0.5 %
