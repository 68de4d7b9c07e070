# Two towers on a podium under El Centro. The first page, and the floor velocities and accelerations, give the mean of
# the two roofs. Peak total accelerations in x: roof 6a 11.07, roof 6b 16.42 m/s2; the report gives 8.27.
format: 1
materials:
  c: {E: 33000000.0, unit_weight: 25}
sections:
  column: {material: c, b: 0.45, h: 0.55, stiffness_factor: 0.5}
  beam: {material: c, b: 0.3, h: 0.55, stiffness_factor: 0.5}
  stout: {material: c, b: 0.8, h: 0.8, stiffness_factor: 0.5}
  deep: {material: c, b: 0.4, h: 0.9, stiffness_factor: 0.5}
storeys: [{height: 3.5, repeat: 2}, {height: 3, repeat: 4}]
structure:
  type: frame3d
  grid:
    x: [0, 5, 10, 20, 25, 30]
    y: [0, 5, 11]
    columns: stout
    beams: deep
    remove: ['B-C?-D?-[3-6]']
    override: {'C-[DEF]?-[3-6]': column, 'B-[DEF]*-[3-6]': beam}
  slabs:
  - {storeys: 1-2, outline: [[0, 0], [30, 0], [30, 11], [0, 11]], material: c, thickness: 0.18,
     loads: &q {permanent: 7, imposed: 2, category: A, occupancy: independent}}
  - {storeys: 3-6, outline: [[0, 0], [10, 0], [10, 11], [0, 11]], material: c, thickness: 0.18, loads: *q}
  - {storeys: 3-6, outline: [[20, 0], [30, 0], [30, 11], [20, 11]], material: c, thickness: 0.18, loads: *q}
records: {ec: {file: ../../config/records/elcentro_1940_ns.csv}}
time_history:
  quake: {ground: {x: ec, y: {record: ec, factor: -0.3}}}
