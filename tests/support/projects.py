"""Small projects that the loader's tests share, and the proof that they are sound."""

import pytest

from quakecalc.errors import InputError
from quakecalc.project.files import file_of
from quakecalc.project.loading import EmbeddedFiles, load_bytes

CANTILEVER = """\
format: 1
project: {title: Čelični stup}
damping: 0.05
materials:
  concrete:
    E: 33000000
sections:
  column:
    material: concrete
    b: 0.3
    h: 1
storeys:
  - height: 4
    mass: 40
  - {height: 3, mass: 30, repeat: 2}
structure: {type: cantilever, section: column}
seismic:
  agR: 0.981
  importance: II
  ground: C
  spectrum_type: 1
  q: 1.5
rsa: {combination: cqc}
"""
SHEAR = """\
format: 1
storeys: [{height: 3, mass: 10, repeat: 2}]
structure: {type: shear, stiffness: [2000, 1000]}
"""
SPACE = """\
format: 1
materials: {concrete: {class: c30/37}, brick: {E: 5 GPa}}
sections:
  column: {material: concrete, d: 50 cm, cracked: yes}
  beam: {material: concrete, b: 0.3, h: 0.6, bf: 1, hf: 0.15}
storeys:
  - {height: 3, loads: {permanent: 9, imposed: 2, area: 60, category: A, occupancy: correlated}, repeat: 3}
  - {height: 3, mass: 50, centre: [6, 2.5], polar_inertia: 0}
structure:
  type: frame3d
  grid:
    x: [0, 6, 12]
    y: [0, 5]
    columns: column
    beams: [beam, beam, beam, beam]
    base: {ux: 1 GN/m, rz: free}
    override: {C-A1-*: beam, B-*: {roll: 90 deg, releases: {end: [my]}}}
  nodes: {1: [0, 9, 0]}
  members: {D: {nodes: [1, A2-1], section: column, type: truss}}
  supports: {1: pinned}
  walls: [{from: A1, to: B1, material: concrete, thickness: 0.2}]
  infills: [{from: A2, to: B2, storeys: 2-4, material: brick, thickness: 0.2}]
regularity: {plan: true, elevation: false}
national: {set: france, overrides: {beta: 0.1}}
seismic: {zone: 4, soil: {layers: [{thickness: 30, vs: 300}]}, q: {x: 2, y: {system: frame, ductility: DCM}}}
lateral_force: {period: {y: 0.5}}
rsa: {spectrum: {table: [[0, 0.1], [4, 0.2]], unit: g}, modes: 6}
checks: {gaps: [{width: 5 cm}], elements: [{name: tank, weight: 20, z: 12}]}
records: {real: {file: quake.txt, component: 2, pga: 0.2 g}, made: {artificial: {seed: 3}}}
record_sets: {code: {artificial: 7}}
time_history:
  pair: {ground: {x: real, y: {record: made, factor: -0.3}}}
  twist: {force: {torque: [0, 0, 0, 1 MNm]}, function: [[0, 1], [1, 0]], duration: 2, dt: 10 ms}
  all: {set: code}
"""


def source(text, files=None, overrides=None):
    contents = {"quake.txt": "0\n1\n", **(files or {})}
    embedded = {name: file_of(name, d.encode() if isinstance(d, str) else d) for name, d in contents.items()}
    return load_bytes(text.encode() if isinstance(text, str) else text, "p.yaml", EmbeddedFiles(embedded), overrides)


def faults(*arguments, **options):
    with pytest.raises(InputError) as caught:
        source(*arguments, **options)
    return caught.value.faults


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)
