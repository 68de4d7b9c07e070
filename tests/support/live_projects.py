"""Small buildings for the tests of the live page."""

PORTAL = """\
format: 1
project: {title: Portal}
materials: {c: {E: 30 GPa}}
sections:
  column: {material: c, b: 0.3, h: 0.5}
  beam: {material: c, b: 0.25, h: 0.6}
storeys: [{height: 3, mass: 40, repeat: 2}]
structure:
  type: frame2d
  grid: {x: [0, 6], columns: column, beams: beam}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
loads:
  - {members: B-A-B-1, permanent: 20, imposed: 5, category: H}
  - {nodes: B-2, permanent: 70}
"""
# The first storey's columns have a hinge at each end.
SWAYING = PORTAL.replace("beams: beam}", "beams: beam, base: pinned, override: {C-*-1: {releases: {end: [My]}}}}")
CORE = """\
format: 1
materials: {c: {E: 30 GPa}}
sections:
  column: {material: c, d: 0.4}
storeys: [{height: 3, repeat: 2}]
structure:
  type: frame3d
  mesh: 1
  mesh_check: false
  grid: {x: [0, 4, 8], y: [0, 5], columns: column}
  walls:
    - name: S
      from: A1
      to: B1
      material: c
      thickness: 0.2
      openings:
        - {at: 1, width: 1, height: 2}
    - {name: E, from: C1, to: C2, material: c, thickness: 0.3}
  slabs:
    - {name: Flat, storeys: [1], outline: [[0, 0], [8, 0], [8, 5], [0, 5]], material: c, thickness: 0.2, bending: true,
       openings: [[[1, 2], [3, 2], [3, 3], [1, 3]]], loads: {permanent: 6}}
    - {name: Roof, storeys: [2], outline: [[0, 0], [8, 0], [8, 5], [0, 5]], material: c, thickness: 0.15,
       openings: [[[5, 2], [6, 2], [6, 3], [5, 3]]], loads: {permanent: 5}}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
"""
TOWERS = """\
format: 1
materials: {c: {E: 30 GPa}}
sections:
  column: {material: c, b: 0.3, h: 0.3}
storeys: [{height: 3}]
structure:
  type: frame3d
  grid: {x: [0, 4, 4.4, 8.4], y: [0, 4], columns: column}
  slabs:
    - {name: Light, outline: [[0, 0], [4, 0], [4, 4], [0, 4]], loads: {permanent: 3}}
    - {name: Heavy, outline: [[4.4, 0], [8.4, 0], [8.4, 4], [4.4, 4]], loads: {permanent: 12}}
seismic: {agR: 0.1 g, importance: II, ground: C, spectrum_type: 1, q: 1.5}
"""
