"""A frame's lists from tables beside the project."""

import pytest

from quakecalc import InputError
from quakecalc.project.loading import load

HEAD = """\
format: 1
materials: {c: {E: 30 GPa}}
sections: {"010": {material: c, b: 0.3, h: 0.3}}
storeys: [{height: 3}]
"""
TYPED = """\
structure:
  type: frame2d
  nodes: {1: [0, 0], "null": [0, 3], 3: [4.5, 3]}
  members:
    C: {nodes: [1, "null"], section: "010", end_zones: [0, 0.25], rigid_axially: false}
    B 1: {nodes: ["null", 3], section: "010", releases: {end: [My]}}
  supports: {1: fixed, 3: {ux: free, uz: 2000}}
  node_masses: {3: 1.5}
loads:
  - {members: B 1, permanent: 9, imposed: 2, psi_e: 0.15, psi_2: 0.3}
  - {nodes: "3", permanent: 40}
"""
NAMED = """\
structure: {type: frame2d, nodes: n.csv, members: m.csv, supports: s.csv, node_masses: w.csv}
loads: l.csv
"""
TABLES = {
    "n.csv": "Name;x [m];z (mm)\n1;0;0\nnull;0;3000\n3;4,5;3000\n",
    "m.csv": "name,start,end,section,release end,zone_end (cm),rigid_axially,note\n"
    "C,1,null,010,,25,false,\nB 1,null,3,010,My,,,edge\n",
    "s.csv": "node,type,ux,uz (kN/mm)\n1,fixed,,\n3,,free,2\n",
    "w.csv": "node,mass (kg)\n3,1500\n",
    "l.csv": "members,nodes,permanent,imposed,psi_e,psi_2\nB 1,,9 kN/m,2,0.15,0.3\n,3,40,,,\n",
}


def project(folder, text, **tables):
    for name, content in (TABLES | {f"{key}.csv": table for key, table in tables.items()}).items():
        (folder / name).write_text(content)
    (folder / "p.yaml").write_text(HEAD + text)
    return load(folder / "p.yaml")


def test_tables_say_what_the_typed_lists_say(tmp_path):
    source = project(tmp_path, NAMED)
    assert source.inputs() == project(tmp_path, TYPED).inputs()
    assert set(source.files) == {use.file for use in source.tables} == set(TABLES)


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("name,x,zz\n1,0,0\n", 1, "unknown column 'zz'"),
        ("name,x,x\n1,0,0\n", 1, "two columns"),
        ("name,x,z\n", 1, "no rows"),
        ("name,x,z\n1,0,0\n1,0,3\n", 3, "on line 2 too"),
        ("name,x,z\n1,0,0\n2,4,5,3\n", 3, "has no name"),
        ("name,x,z\n1,0,0\n2,,3\n", 3, "no x"),
        ("name,x,z\n1,0,0\n,0,3\n", 3, "no name"),
        ("name,x,z\n1,0,0\n2,abc,3\n", 3, "abc"),
        ("name,x (kN),z\n1,1,0\n", 2, "kN"),
    ],
)
def test_a_fault_has_the_tables_line(tmp_path, table, line, cause):
    with pytest.raises(InputError) as caught:
        project(tmp_path, NAMED, n=table)
    fault = caught.value.faults[0]
    assert fault.file.endswith("n.csv") and fault.line == line and cause in fault.cause
