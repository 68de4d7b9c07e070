"""A typed frame solved by OpenSeesPy, one unit load per mass. It shares no code with quakecalc."""

import numpy as np
import pytest
from scipy import linalg

from support.building import E, G, flattened

ops = pytest.importorskip("openseespy.opensees")

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


def properties(section):
    if "b" not in section:
        return section
    b, h = section["b"], section["h"]
    c, a = sorted((b, h))
    torsion = a * c**3 * (1 / 3 - 0.21 * c / a * (1 - c**4 / (12 * a**4)))
    shear = {"Av": 5 / 6 * b * h} if section.get("shear") else {}
    return {"A": b * h, "Iy": b * h**3 / 12, "Iz": h * b**3 / 12, "J": torsion, **shear}


class Frame:
    def __init__(self, data):
        self.data, self.frame = data, data["structure"]
        self.spatial = self.frame["type"] == "frame3d"
        self.used = range(6) if self.spatial else (0, 2, 4)
        self.tags = {name: i for i, name in enumerate(self.frame["nodes"], 1)}
        self.xyz = {
            self.tags[name]: np.array([at[0], at[1] if self.spatial else 0, at[-1]], float)
            for name, at in self.frame["nodes"].items()
        }
        self.levels = np.cumsum([0, *(storey["height"] for storey in data["storeys"])])
        self.mass, self.fixed, self.grounds, self.floors, self.axes = {}, set(), {}, [], {}
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, at in self.xyz.items():
            ops.node(tag, *at)
        self._supports()
        for tag, entry in enumerate(self.frame["members"].values(), 1):
            self._member(tag, entry)
        for name, mass in self.frame.get("node_masses", {}).items():
            self._add_mass(self.tags[name], mass, (0, 1, 2))
        for j, storey in enumerate(data["storeys"], 1):
            self._floor(j, storey)
        self.mass = {at: mass for at, mass in self.mass.items() if mass and at not in self.fixed}

    def _add_mass(self, tag, mass, components=(0, 1)):
        for k in components:
            self.mass[tag, k] = self.mass.get((tag, k), 0.0) + mass

    def _fix(self, tag, components):
        self.fixed |= {(tag, k) for k in components}
        ops.fix(tag, *(int(k in components) for k in range(6)))

    def _supports(self):
        for name, tag in self.tags.items():
            support = self.frame["supports"].get(name)
            held = (
                {None: [], "fixed": range(6), "pinned": range(3)}.get(support) if not isinstance(support, dict) else []
            )
            if isinstance(support, dict):
                values = [support.get(key, "fixed") for key in ("ux", "uy", "uz", "rx", "ry", "rz")]
                held = [k for k in range(6) if values[k] == "fixed"]
                springs = [k for k in range(6) if not isinstance(values[k], str)]
                self.grounds[name] = ground = 1000 + tag
                ops.node(ground, *self.xyz[tag])
                self._fix(ground, range(6))
                for k in springs:
                    ops.uniaxialMaterial("Elastic", 10 * ground + k, float(values[k]))
                materials = [10 * ground + k for k in springs]
                ops.element("zeroLength", ground, ground, tag, "-mat", *materials, "-dir", *(k + 1 for k in springs))
            self._fix(tag, {*held, *(set(range(6)) - set(self.used))})

    def _member(self, tag, entry):
        ends, s = [self.tags[name] for name in entry["nodes"]], properties(self.data["sections"][entry["section"]])
        first = entry.get("offset", (0, 0, 0))
        arms = np.array([(e[0], e[1] if self.spatial else 0, e[-1]) for e in (first, entry.get("end_offset", first))])
        span = self.xyz[ends[1]] + arms[1] - self.xyz[ends[0]] - arms[0]
        x = span / np.linalg.norm(span)
        y = np.cross([0, 0, 1], x) if span[:2].any() else np.array([0, 1, 0])
        y, roll, zones = y / np.linalg.norm(y), entry.get("roll", 0), entry.get("end_zones", (0, 0))
        z = np.cos(roll) * np.cross(x, y) - np.sin(roll) * y
        self.axes[tag] = np.array([x, np.cross(z, x), z])
        ops.geomTransf("Linear", tag, *z, "-jntOffset", *arms[0] + zones[0] * x, *arms[1] - zones[1] * x)
        for end in ends if self.frame.get("self_weight") else ():
            self._add_mass(end, 25 / 9.81 * s["A"] * np.linalg.norm(span) / 2)
        if entry.get("type") == "truss":
            ops.element("elasticBeamColumn", tag, *ends, s["A"], s.get("E", E), G, 1e-17, 1e-17, 1e-17, tag)
        elif "Av" in s:
            ops.section("Elastic", tag, E, s["A"], s["Iz"], s["Iy"], G, s["J"], s["Av"] / s["A"], s["Av"] / s["A"])
            ops.beamIntegration("Lobatto", tag, tag, 4)
            ops.element("forceBeamColumn", tag, *ends, tag, tag)
        else:
            start, end = (entry.get("releases", {}).get(key, ()) for key in ("start", "end"))
            code = {name: (name in start) + 2 * (name in end) for name in ("T", "My", "Mz")}
            values = s["A"], E, G, 0.0 if code["T"] else s["J"], s["Iy"], s["Iz"]
            ops.element("elasticBeamColumn", tag, *ends, *values, tag, "-releasey", code["My"], "-releasez", code["Mz"])

    def _floor(self, j, storey):
        on = [tag for tag, at in self.xyz.items() if abs(at[2] - self.levels[j]) < 1e-6]
        if not storey.get("rigid", True):
            for tag in on:
                self._add_mass(tag, storey["mass"] / len(on))
        elif self.spatial:
            xy, master = np.array([self.xyz[tag][:2] for tag in on]), 2000 + j
            self.xyz[master] = np.array([*storey.get("centre", (xy.min(0) + xy.max(0)) / 2), self.levels[j]])
            ops.node(master, *self.xyz[master])
            self._fix(master, (2, 3, 4))
            ops.rigidDiaphragm(3, master, *on)
            self._add_mass(master, storey["mass"])
            self._add_mass(master, storey.get("polar_inertia", storey["mass"] * sum(np.ptp(xy, 0) ** 2) / 12), [5])
            on = [master, *on]
        else:
            for tag in on[1:]:
                ops.equalDOF(on[0], tag, 1)
            self._add_mass(on[0], storey["mass"], [0])
        self.floors.append((on, storey.get("rigid", True)))

    def under(self, loads):
        """Member end forces and reactions under downward loads per metre."""
        self._analysis()
        ops.algorithm("Newton")  # a force-based element takes its own load only by iterating
        ops.test("NormDispIncr", 1e-12, 10)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for load in loads:
            tag = list(self.frame["members"]).index(load["members"]) + 1
            x, y, z = self.axes[tag] @ (0, 0, -load["permanent"])
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", y, z, x)
        assert ops.analyze(1) == 0
        ops.reactions()
        return self._end_forces()

    def _analysis(self):
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def _unit_responses(self):
        self._analysis()
        for i, (tag, k) in enumerate(self.mass, 1):
            ops.timeSeries("Path", i, "-time", i - 1.0, float(i), i + 1.0, "-values", 0.0, 1.0, 0.0)
            ops.pattern("Plain", i, i)
            ops.load(tag, *np.eye(6)[k])
        for loaded in self.mass:
            assert ops.analyze(1) == 0
            ops.reactions()
            yield [ops.nodeDisp(tag, k + 1) for tag, k in self.mass], self._storeys(*loaded) | self._end_forces()

    def _end_forces(self):
        found = {"members": {}, "reactions": {}}
        for tag, name in enumerate(self.frame["members"], 1):
            forces = ops.eleResponse(tag, "localForce")
            found["members"][name] = {FORCES[k]: forces[k::6] for k in self.used if not name.startswith("arm")}
        for name in self.frame["supports"]:
            tag = self.tags[name]
            forces = np.array(ops.nodeReaction(tag)) * [(tag, k) in self.fixed for k in range(6)]
            forces += ops.nodeReaction(self.grounds[name]) if name in self.grounds else 0
            found["reactions"][name] = {REACTIONS[k]: forces[k] for k in self.used}
        return found

    def _floor_motion(self, on, rigid):
        """The mass centre, and the rigid motion about it that best fits the floor's."""
        mass = np.array([self.mass.get((tag, 0), 0.0) for tag in on])
        mass = mass if mass.any() else np.eye(len(on))[0]
        xy, moved = np.array([self.xyz[tag][:2] for tag in on]), np.array([ops.nodeDisp(tag) for tag in on])
        centre, u = mass @ xy / mass.sum(), mass @ moved[:, :2] / mass.sum()
        dx, dy = (xy - centre).T
        turn = moved[0, 5] if rigid else mass @ (dx * moved[:, 1] - dy * moved[:, 0]) / (mass @ (dx**2 + dy**2))
        return centre, u, turn

    def _storeys(self, tag, k):
        (x, y, z), load, rows = self.xyz[tag], np.eye(6)[k], []
        lower = np.zeros(2), np.zeros(2), 0.0
        for j, floor in enumerate(self.floors):
            centre, u, turn = self._floor_motion(*floor)
            dx, dy = centre - lower[0]
            drift, lower = u - lower[1] - lower[2] * np.array([-dy, dx]), (centre, u, turn)
            above, row = float(z > self.levels[j] + 1e-6), {}
            for i, d in enumerate("xy" if self.spatial else "x"):
                shear = above * load[i]
                row |= {f"u{d}": u[i], f"drift_{d}": drift[i], f"shear_{d}": shear}
                row[f"force_{d}"] = shear * (z < self.levels[j + 1] + 1e-6)
                row[f"overturning_{d}"] = shear * (z - self.levels[j])
            torque = above * (load[5] + load[1] * (x - centre[0]) - load[0] * (y - centre[1]))
            rows.append(row | ({"rz": turn, "torque": torque} if self.spatial else {}))
        return {name: [row[name] for row in rows] for name in rows[0]}

    def solve(self):
        """Periods, and per direction the response of each mode to Sa = 1 as {path: [mode, ...]}."""
        flexibility, responses = zip(*self._unit_responses(), strict=True)
        root = np.sqrt(list(self.mass.values()))
        values, vectors = linalg.eigh(np.array(flexibility) * np.outer(root, root))
        real = np.flatnonzero(values > 1e-11 * values[-1])[::-1]  # masses on one rigid floor move together
        inertia, responses = root[:, None] * vectors[:, real], [flattened(response) for response in responses]
        unit = {path: np.array([response[path] for response in responses]) for path in responses[0]}
        modal = {}
        for i, d in enumerate("xy" if self.spatial else "x"):
            forces = inertia * (np.array([k == i for _, k in self.mass]) @ inertia)
            modal[d] = {path: forces.T @ values for path, values in unit.items()}
        return 2 * np.pi * np.sqrt(values[real]), modal
