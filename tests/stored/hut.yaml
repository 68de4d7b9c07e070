# Kept with the report that was issued from it, so that later versions are tested on an archived pair.
# Made by: quakecalc build tests/stored/hut.yaml && cp reports/hut/report.pdf tests/stored/
format: 1
project: {title: Hut, revision: A}
storeys:
  - {height: 3, mass: 41.5}
structure: {type: shear, stiffness: [9000]}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
