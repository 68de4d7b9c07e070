"""Stages `hinges`, `push` and `pushover`: non-linear static analysis by the N2 method, EN 1998-1 4.3.3.4.2.

- `run_hinges` takes the building and the strengths. It gives the frame with its hinges, under gravity (`hinges/`).
- `run_push` gives the capacity curve of one case. It does not depend on the site.
- `run` takes the curves and the site. It finds each target displacement and the state there (`cases/`), gives the
  verdicts (`judging/`), and writes the chapter (`pages/`).

Units are kN, m, t, s and rad.
"""

from quakecalc.stages.pushover.assessment import run
from quakecalc.stages.pushover.cases.push_job import run as run_push
from quakecalc.stages.pushover.hinges.hinge_job import run as run_hinges

__all__ = ["run", "run_hinges", "run_push"]
