"""The jobs of a pushover: the hinges, one push for each case, and their assessment at the site.

Only the last is given the site, so that a new site reruns no push. Nothing is calculated here.
"""

from quakecalc.project.schema.project import Project
from quakecalc.stages.graph.job import Job

_ACCIDENTAL_ECCENTRICITY = 0.05  # as in `ec8.modal`, which this module cannot import without loading NumPy
_NOT_OF_THE_BUILDING = ("gravity", "detail")  # the arguments of the job `stiffness` that do not describe the building


def pushover_job(project: Project, model: Job, modes: Job, spectrum: Job, resistance: Job | None) -> Job | None:
    """Return the job `pushover`, which needs the others; None if the project asks for no pushover."""
    options = project.pushover
    if options is None:
        return None
    assert project.rsa
    building = {name: value for name, value in model.arguments.items() if name not in _NOT_OF_THE_BUILDING}
    strengths = {"entries": options.hinges, "reinforcement": project.reinforcement}
    hinges = Job("hinges", {"building": building, "model": model, **strengths})

    eccentricity = project.rsa.accidental_eccentricity
    if eccentricity is None:
        eccentricity = _ACCIDENTAL_ECCENTRICITY
    cases = options.cases(project.directions, eccentricity)
    common = {"model": model, "modes": modes, "hinges": hinges}
    least_length = max(options.report_at, default=0.0)
    pushes = [Job("push", {"case": case, "least_length": least_length, **common}, case.name) for case in cases]
    arguments = {
        "pushes": pushes,
        "report_at": options.report_at,
        "damping": project.damping,
        "spectrum": spectrum,
        "resistance": resistance,
        **common,
    }
    return Job("pushover", arguments)
