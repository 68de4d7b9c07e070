# Model A of the study: the bare frame.
# Our reconstruction: the sections, moduli and damping are the paper's; the rest is fitted to its periods,
# 1.405, 1.306, 1.304, 0.449, 0.422, 0.419 s.
# The concrete is left uncracked, since the model is fitted to the paper's periods, so the report warns of that.
format: 1
project: {title: "Bare frame", author: "", checker: ""}
damping: 2.5 %
materials:
  concrete: {E: 32.5 GPa}
sections:
  column: {material: concrete, b: 50 cm, h: 50 cm}
  beam: {material: concrete, b: 30 cm, h: 50 cm}
storeys:  # 10 kN/m2; the polar inertia is near that of equal masses on all columns
  - {height: 4.6, mass: 295, polar_inertia: 26845}
  - {height: 3.0, mass: 295, polar_inertia: 26845, repeat: 7}
structure:
  type: frame3d
  grid: {x: [0, 6, 12, 18, 24], y: [0, 6, 12], columns: column, beams: beam}  # lines A-E and 1-3
