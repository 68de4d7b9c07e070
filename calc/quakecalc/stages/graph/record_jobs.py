"""The jobs for accelerograms, their sets and the time histories under them. `wiring.py` joins them to the rest."""

from collections.abc import Mapping

from quakecalc.project.schema.analyses import Artificial, Case, RecordAnalysis, RecordEntry
from quakecalc.project.schema.project import Project
from quakecalc.stages.graph.job import Job

_READING_KEYS = ("file", "artificial", "unit", "dt", "component", "resample", "baseline")


def motion_job(
    name: str,
    entry: RecordEntry,
    gravity: float,
    analysis: RecordAnalysis,
    site: Job | None,
    modes: Job | None,
    brief: bool = False,
    acts_in: str = "",
) -> Job:
    """Return the job that scales and describes one named record. It needs a `record` job, which reads the file.

    Either job gets `site` or `modes` only if it uses them, so that a change to those does not run it again.

    Args:
        name: The record's name in the report.
        entry: Its entry in the project file.
        gravity: The acceleration of gravity, in m/s².
        analysis: The settings of the records' spectra.
        site: The job that gives the elastic spectrum.
        modes: The job that gives the periods.
        brief: Whether its working is kept short, as for all but the first artificial record of a set.
        acts_in: The directions in which it is applied, such as "xy".
    """
    reading = {key: getattr(entry, key) for key in _READING_KEYS}
    record = Job("record", {**reading, "gravity": gravity, "site": site if entry.artificial else None}, name)
    is_scaled_at_period = entry.sa is not None
    arguments = {
        "name": name,
        "entry": entry.model_copy(update={"file": None, "embed": True}),
        "record": record,
        "gravity": gravity,
        "analysis": analysis,
        "site": site if entry.sa == "code" else None,
        "modes": modes if is_scaled_at_period else None,
        "brief": brief,
        "acts_in": acts_in if is_scaled_at_period else "",
    }
    return Job("motion", arguments, name)


def named_motion_jobs(project: Project, site: Job | None, modes: Job) -> dict[str, Job]:
    """Return a job for each entry of the project's `records`, by its name."""
    jobs = {}
    for name, entry in project.records.items():
        directions = _directions_of(name, project)
        jobs[name] = motion_job(name, entry, project.gravity, project.record_analysis, site, modes, acts_in=directions)
    return jobs


def _directions_of(record: str, project: Project) -> str:
    """Return the directions in which cases and sets apply a record. It is scaled at the longest of their periods T1."""
    directions: set[str] = set()
    for case in project.time_history.values():
        directions.update(direction for direction, ground in case.ground.items() if ground.record == record)
    for record_set in project.record_sets.values():
        directions.update(direction for direction in project.directions if record in getattr(record_set, direction))
    return "".join(sorted(directions))


def record_set_job(name: str, project: Project, motions: Mapping[str, Job], site: Job | None, modes: Job) -> Job:
    """Return the job for one of the project's `record_sets`. `motions` are the named records' jobs."""
    entry = project.record_sets[name]
    members: dict[str, list[Job]] = {}  # by direction
    for direction in "xy":
        record_names = getattr(entry, direction)
        if record_names:
            members[direction] = [motions[record] for record in record_names]
    if entry.artificial:
        for direction in project.directions:
            members[direction] = _artificial_motions(name, direction, project, site, modes)
    arguments = {"name": name, "scale": entry.scale, "members": members, "site": site, "modes": modes}
    return Job("record_set", arguments, name)


def _artificial_motions(set_name: str, direction: str, project: Project, site: Job | None, modes: Job) -> list[Job]:
    """Return the jobs for a set's artificial records in one direction."""
    entry = project.record_sets[set_name]
    first_index = project.directions.index(direction) + 1
    jobs = []
    for member in range(entry.artificial or 0):
        index = first_index + 2 * member  # odd in x and even in y, so that no two components are the same
        record = RecordEntry(artificial=Artificial(seed=entry.seed, index=index, duration=entry.duration))
        title = f"{set_name} {direction}{member + 1}"
        jobs.append(motion_job(title, record, project.gravity, project.record_analysis, site, modes, brief=index > 1))
    return jobs


def motions_in_set(record_set: Job) -> list[Job]:
    """Return the jobs of a set's records: all those in x, and then those in y."""
    jobs = []
    for in_one_direction in record_set.arguments["members"].values():
        jobs += in_one_direction
    return jobs


def history_job(name: str, case: Case, project: Project, model: Job, modes: Job, motions: Mapping[str, Job]) -> Job:
    """Return the job for one time history. Of the named records' jobs, `motions`, it gets those that it applies."""
    arguments = {
        "name": name,
        "case": case,
        "damping": project.damping,
        "model": model,
        "modes": modes,
        "motions": {ground.record: motions[ground.record] for ground in case.ground.values()},
    }
    return Job("time_history", arguments, f"{model.label} {name}".strip())


def set_response_job(name: str, case: Case, project: Project, model: Job, modes: Job, record_set: Job) -> Job:
    """Return the job that sums up a case under a record set. Its `runs` are the time histories of the set."""
    common = history_job(name, case, project, model, modes, motions={})
    motions_in_first_direction = next(iter(record_set.arguments["members"].values()))
    runs = []
    for member in range(len(motions_in_first_direction)):
        of_member = {**common.arguments, "record_set": record_set, "member": member}
        runs.append(Job("time_history", of_member, f"{common.label} {member + 1}"))
    arguments = {"name": name, "case": case, "runs": runs, "record_set": record_set, "model": model, "modes": modes}
    return Job("set_response", arguments, name)
