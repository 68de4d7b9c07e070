# A steel frame with pinned beams, braced in both directions, with its second-order effects in the analysis.
format: 1
project: {title: Braced steel frame}

materials:
  steel: {grade: S355}
sections:
  column: {material: steel, profile: HEB 240}
  beam: {material: steel, profile: IPE 360}
  brace: {material: steel, shape: box, h: 140 mm, b: 140 mm, t: 8 mm}

storeys:
  - {height: 4}
  - {height: 3.5, repeat: 3}

structure:
  type: frame3d
  self_weight: true
  p_delta: true
  grid:
    x: [0, 6, 12, 18]
    y: [0, 6, 12]
    columns: column
    beams: beam
    base: pinned
    override: {"B-*": {releases: {start: [My, Mz], end: [My, Mz]}}}
  braces:
    - {from: B1, to: C1, section: brace, pattern: inverted_V}
    - {from: B3, to: C3, section: brace, pattern: inverted_V}
    - {from: A1, to: A3, section: brace, pattern: inverted_V}
    - {from: D1, to: D3, section: brace, pattern: inverted_V}
  slabs:                                         # composite decks, by their weight
    - name: deck
      storeys: 1-3
      outline: &outline [[0, 0], [18, 0], [18, 12], [0, 12]]
      weight: 2.8
      loads: {permanent: 1.5, imposed: 3, category: B, occupancy: correlated}
    - {name: roof, storeys: 4, outline: *outline, weight: 2.8, loads: {permanent: 1.5, imposed: 0.4, category: H}}

# The braced bays are light, so their supports lift and the report warns of that: the footings must hold them down.
seismic: {agR: 0.2 g, importance: II, ground: B, spectrum_type: 1, q: {system: steel_v_bracing, ductility: DCM}}
regularity: {plan: true, elevation: true}
