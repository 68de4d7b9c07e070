# Model C1 of the study: infills on both long faces, and across one end only.
# Our reconstruction: the sections, moduli and damping are the paper's; the rest is fitted to its periods,
# 0.786, 0.361, 0.299, 0.250, 0.143, 0.118 s.
# The concrete is left uncracked, since the model is fitted to the paper's periods, so the report warns of that.
format: 1
project: {title: "Unsymmetric infills", author: "", checker: ""}
damping: 2.5 %
materials:
  concrete: {E: 32.5 GPa}
  brick: {E: 5 GPa}
sections:
  column: {material: concrete, b: 50 cm, h: 50 cm}
  beam: {material: concrete, b: 30 cm, h: 50 cm}
storeys:  # 10 kN/m2; the polar inertia is near that of equal masses on all columns
  - {height: 4.6, mass: 295, polar_inertia: 26845}
  - {height: 3.0, mass: 295, polar_inertia: 26845, repeat: 7}
structure:
  type: frame3d
  grid: {x: [0, 6, 12, 18, 24], y: [0, 6, 12], columns: column, beams: beam}  # lines A-E and 1-3
  infills:  # the strut widths are fitted, and far above design values: do not copy them
    - {from: A1, to: E1, material: brick, thickness: 20 cm, width: 3.5}
    - {from: A3, to: E3, material: brick, thickness: 20 cm, width: 3.5}
    - {from: A1, to: A3, material: brick, thickness: 20 cm, width: 6.0}
    - {from: B1, to: B3, material: brick, thickness: 20 cm, width: 6.0}
