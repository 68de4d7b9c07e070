# Kept with the report that release 0.2.0 issued from it, so that later versions are tested on an archived pair.
# Made by that release: quakecalc build pavilion.yaml && cp reports/pavilion/report.pdf .
format: 1
project: {title: Pavilion, revision: A}
materials: {c: {class: C30/37}}
storeys: [{height: 3}]
structure:
  type: frame3d
  self_weight: true
  mesh: 1
  walls:
    - {name: S, from: [1, 0], to: [5, 0], material: c, thickness: 0.2, cracked: true}
    - {name: N, from: [1, 5], to: [5, 5], material: c, thickness: 0.2, cracked: true}
    - {name: W, from: [0, 1], to: [0, 4], material: c, thickness: 0.2, cracked: true}
    - {name: E, from: [6, 1], to: [6, 4], material: c, thickness: 0.2, cracked: true}
  slabs:
    - {outline: [[0, 0], [6, 0], [6, 5], [0, 5]], material: c, thickness: 0.18, cracked: true, bending: true,
       loads: {permanent: 2, imposed: 3, category: B, occupancy: roof}}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
