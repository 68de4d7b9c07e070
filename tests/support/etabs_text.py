"""Small ETABS text models, and their import."""

import math

import yaml

from quakecalc import analyse
from quakecalc.importing.importer import import_model, save
from quakecalc.project.loading import load

G = 9.80665
E, POISSON, HEIGHT = 30e6, 0.2, 3.0
HEAD = """\
$ File C:\\Users\\jsmith\\secret job\\m.e2k saved 1/2/2020 10:00:00
$ PROGRAM INFORMATION
  PROGRAM  "ETABS"  VERSION "19.1.0"
  UNITS  "KN"  "M"  "C"
  TITLE1  "Smith & Partners"
  STORY "L1"  HEIGHT 3
  STORY "Base"  ELEV 0
  DIAPHRAGM "D1"  TYPE RIGID
  MATERIAL "C"  TYPE "Concrete"  WEIGHTPERVOLUME 25
  MATERIAL "C"  SYMTYPE "Isotropic"  E 3E+07  U 0.2
  FRAMESECTION "COL"  MATERIAL "C"  SHAPE "Concrete Rectangular"  D 0.6 B 0.3
  FRAMESECTION "BM"  MATERIAL "C"  SHAPE "Concrete Rectangular"  D 0.5 B 0.25
  SHELLPROP "MEM"  PROPTYPE "Slab"  MATERIAL "C"  MODELINGTYPE "Membrane"  SLABTYPE "Slab"  SLABTHICKNESS 0.2
  SHELLPROP "WALL"  PROPTYPE "Wall"  MATERIAL "C"  MODELINGTYPE "ShellThin"  WALLTHICKNESS 0.2
  LOADPATTERN "Dead"  TYPE "Dead"  SELFWEIGHT 0
  LOADPATTERN "Live"  TYPE "Live"  SELFWEIGHT 0
  MASSSOURCE "M"  INCLUDEELEMENTS "No"  INCLUDEADDEDMASS "Yes"  INCLUDELOADS "Yes"  LUMPATSTORIES "Yes"
  MASSSOURCELOAD "M"  "Dead"  1
  MASSSOURCELOAD "M"  "Live"  0.25
"""
TAIL = """\
  PROJECTINFO  COMPANYNAME "Smith & Partners"
$ LOG
  STARTCOMMENTS
  jsmith saved C:\\Users\\jsmith\\secret job
  ENDCOMMENTS
  END
$ END OF MODEL FILE
"""
FIXED = 'RESTRAINT "UX UY UZ RX RY RZ"'
# A cantilever with 10 t on it.
POST = f"""\
  POINT "1" 0 0
  LINE "C1" COLUMN "1" "1" 1
  POINTASSIGN "1" "Base" {FIXED}
  LINEASSIGN "C1" "L1" SECTION "COL"
  POINTLOAD "1" "L1" TYPE "FORCE" LC "Dead" FZ {-10 * G}
"""
# One bay of 6 m by 4 m, with a membrane slab under 5 kN/m2.
BAY = "".join(
    f"""\
  POINT "{k}" {x} {y}
  LINE "C{k}" COLUMN "{k}" "{k}" 1
  LINE "B{k}" BEAM "{k}" "{k % 4 + 1}" 0
  POINTASSIGN "{k}" "Base" {FIXED}
  LINEASSIGN "C{k}" "L1" SECTION "COL"
  LINEASSIGN "B{k}" "L1" SECTION "BM"
"""
    for k, (x, y) in enumerate([(0, 0), (6, 0), (6, 4), (0, 4)], 1)
) + (
    """\
  AREA "F1" FLOOR 4 "1" "2" "3" "4" 0 0 0 0
  AREAASSIGN "F1" "L1" SECTION "MEM" DIAPH "D1"
  AREALOAD "F1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Dead" FVAL 5
"""
)
SEISMIC = "seismic: {agR: 0.05 g, importance: II, ground: A, spectrum_type: 1, q: 1.5}\n"


def model(*parts, **changes):
    """Each change is (old, new)."""
    text = HEAD + "".join(part if part.endswith("\n") else part + "\n" for part in parts) + TAIL
    for old, new in changes.values():
        assert old in text
        text = text.replace(old, new)
    return text


def write_model(folder, text, encoding="latin-1", name="m.e2k"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return folder / name


class Imported:
    def __init__(self, folder, text, written_as="latin-1", **options):
        self.path = folder / "out" / "m.yaml"
        self.files = import_model(write_model(folder, text, written_as), self.path.name, **options).files
        save(self.files, self.path.parent)
        self.project = load(self.path).project
        self.frame, self.account = self.project.structure, self.project.imported

    @property
    def text(self):
        return self.path.read_text("utf-8")

    @property
    def typed(self):
        return yaml.safe_load(self.text)

    def results(self, more=""):
        self.path.write_text(self.files[self.path.name].decode() + more, "utf-8")
        return analyse(self.path)

    def line_loads(self):
        """Permanent loads by member or node."""
        return {getattr(load, "members", None) or load.nodes: load.permanent for load in self.project.loads}


def cantilever_period(mass, second_moment, shear_area, length=HEIGHT, more_flexibility=0.0):
    """Timoshenko's cantilever with a mass at its tip."""
    flexibility = length**3 / (3 * E * second_moment) + length * 2 * (1 + POISSON) / (E * shear_area)
    return 2 * math.pi * math.sqrt(mass * (flexibility + more_flexibility))
