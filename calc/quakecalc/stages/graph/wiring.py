"""Which jobs a project needs, and the slice of the input that each one gets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.project.schema.analyses import (
    Artificial,
    Case,
    RecordAnalysis,
    RecordEntry,
    RecordSpectrum,
    Site,
    SpectrumTable,
    StructuralSystem,
)
from quakecalc.project.schema.building import Frame
from quakecalc.project.schema.materials import Material
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Project
from quakecalc.project.study import Study
from quakecalc.stages.graph.job import Job, ResultsOf

_SITE_PARAMETERS = ("importance", "k", "low_seismicity", "spectra", "vertical", "zones")
_MOST_Q_OF_STEEL_IN_DCL = 2.0  # as in `ec8.design_effects`, which this module cannot import without loading NumPy


@dataclass(frozen=True)
class Graph:
    """Jobs in an order in which they can run. The working and results of the `reported` ones make the report."""

    reported: tuple[Job, ...]
    detail: str = "auto"  # how much of their working is printed

    @property
    def jobs(self) -> list[Job]:
        found: dict[str, Job] = {}

        def visit(job: Job) -> None:
            if job.key not in found:
                for needed in job.needs:
                    visit(needed)
                found[job.key] = job

        for job in self.reported:
            visit(job)
        return list(found.values())


def _job(stage: str, label: str = "", /, **arguments: Any) -> Job:
    return Job(stage, arguments, label)


def project_graph(project: Project) -> Graph:
    model, modes = _structure(project)
    gravity = _job("gravity", model=model) if project.loaded else None
    site = _site(project.seismic, project.national, project.gravity)
    motions = {
        name: motion_job(
            name, entry, project.gravity, project.record_analysis, site, modes, acts_in=_acts_in(name, project)
        )
        for name, entry in project.records.items()
    }
    sets = {}
    for name, entry in project.record_sets.items():
        members: dict[str, list[Job]] = {
            d: [motions[record] for record in getattr(entry, d)] for d in "xy" if getattr(entry, d)
        }
        for k, d in enumerate(project.directions if entry.artificial else ()):
            members[d] = []
            for i in range(entry.artificial or 0):
                made = RecordEntry(artificial=Artificial(seed=entry.seed, index=2 * i + k + 1, duration=entry.duration))
                title = f"{name} {d}{i + 1}"
                job = motion_job(title, made, project.gravity, project.record_analysis, site, modes, brief=bool(i or k))
                members[d].append(job)
        sets[name] = _job("record_set", name, name=name, scale=entry.scale, members=members, site=site, modes=modes)
    cases, set_cases = [], {}
    for name, case in project.time_history.items():
        if case.set is None:
            cases.append(_history(name, case, project, model, modes, motions))
            continue
        chosen = sets[case.set]
        runs = [
            _history(name, case, project, model, modes, {}, record_set=chosen, member=i)
            for i in range(len(next(iter(chosen.arguments["members"].values()))))
        ]
        set_cases[name] = _job(
            "set_response", name, name=name, case=case, runs=runs, record_set=chosen, model=model, modes=modes
        )
        cases += [set_cases[name], *runs]
    in_sets = [job for chosen in sets.values() for jobs in chosen.arguments["members"].values() for job in jobs]
    spectral = _spectral(project, model, modes, site, motions, set_cases, gravity)
    jobs = (model, gravity, site, modes, *motions.values(), *in_sets, *sets.values(), *cases, *spectral)
    effects = _design_effects(project, {job.stage: job for job in jobs if job})
    designer = _designer(project, model, modes, spectral)
    return Graph(
        tuple({job.key: job for job in (*jobs, effects, designer) if job}.values()), project.report.detail.level
    )


def _design_effects(project: Project, jobs: Mapping[str, Job]) -> Job | None:
    """`jobs` are by stage."""
    if "gravity" not in jobs or "rsa" not in jobs:
        return None
    return _job(
        "design_effects",
        options=project.design_effects,
        declared=project.seismic.q if project.seismic else {},
        analysis=project.rsa,
        damping=project.damping,
        national=project.national.only("concrete"),
        materials=project.materials,
        slab_thickness=[slab.thickness or 0.0 for slab in getattr(project.structure, "slabs", ())],
        model=jobs["rsa"].arguments["model"],
        modes=jobs["rsa"].arguments["modes"],
        static=jobs["gravity"],
        spectrum=jobs["spectrum"],
        rsa=jobs["rsa"],
        published=ResultsOf(jobs["rsa"]),
        regularity=jobs.get("regularity"),
        checked=jobs.get("checks"),
    )


def _structure(project: Project, label: str = "") -> tuple[Job, Job]:
    building = {name: getattr(project, name) for name in ("structure", "storeys", "materials", "sections", "loads")}
    building["national"] = project.national.only("phi", "psi2")
    if brace_classes := _brace_classes(project):
        building["brace_classes"] = brace_classes
    model = _job("stiffness", label, **building, gravity=project.gravity, detail=project.report.detail)
    checked = (
        isinstance(project.structure, Frame) and project.structure.may_have_shells and project.structure.mesh_check
    )
    second = _job("second_mesh", label, **building, model=model) if checked else None
    return model, _job("eigen", label, model=model, second=second)


def _brace_classes(project: Project) -> dict[str, str]:
    """Return the ductility class of each direction in which braces would dissipate energy; see `stiffness.run`.

    It is empty for a structure that cannot have braces, whose model then does not depend on the seismic action.
    """
    structure = project.structure
    if not project.seismic or not isinstance(structure, Frame) or not (structure.braces or structure.members):
        return {}
    classes: dict[str, str] = {}
    for direction, q in project.seismic.q.items():
        if isinstance(q, StructuralSystem):
            classes[direction] = q.ductility
        elif project.design_effects.ductility:
            classes[direction] = project.design_effects.ductility
        elif q > _MOST_Q_OF_STEEL_IN_DCL:
            classes[direction] = "unknown"
    return {direction: ductility for direction, ductility in classes.items() if ductility != "DCL"}


def _site(seismic: Site | None, national: National, gravity: float) -> Job | None:
    if seismic is None:
        return None
    # Without q and what only the checks read, so that records matched to the elastic spectrum do not depend on them.
    given = Site.model_construct(**{key: getattr(seismic, key) for key in Site.model_fields if key != "agR_damage"})
    return _job("site", given=given, national=national.only(*_SITE_PARAMETERS), gravity=gravity)


def _acts_in(record: str, project: Project) -> str:
    """The directions in which cases and sets apply a record. It is scaled at the longest of their periods T1."""
    used = {d for case in project.time_history.values() for d, ground in case.ground.items() if ground.record == record}
    used |= {d for chosen in project.record_sets.values() for d in project.directions if record in getattr(chosen, d)}
    return "".join(sorted(used))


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
    reading = {
        key: getattr(entry, key) for key in ("file", "artificial", "unit", "dt", "component", "resample", "baseline")
    }
    record = _job("record", name, **reading, gravity=gravity, site=site if entry.artificial else None)
    return _job(
        "motion",
        name,
        name=name,
        entry=entry.model_copy(update={"file": None, "embed": True}),
        record=record,
        gravity=gravity,
        analysis=analysis,
        site=site if entry.sa == "code" else None,
        modes=modes if entry.sa is not None else None,
        brief=brief,
        acts_in=acts_in if entry.sa is not None else "",
    )


def _history(
    name: str, case: Case, project: Project, model: Job, modes: Job, motions: Mapping[str, Job], **more: Any
) -> Job:
    used = {ground.record: motions[ground.record] for ground in case.ground.values()}
    label = f"{model.label} {name} {more['member'] + 1 if more else ''}".strip()
    return _job(
        "time_history",
        label,
        name=name,
        case=case,
        damping=project.damping,
        model=model,
        modes=modes,
        motions=used,
        **more,
    )


def _materials_used(project: Project) -> list[Material]:
    parts = (*project.sections.values(), *getattr(project.structure, "walls", ()))
    return [project.materials[name] for name in sorted({part.material for part in parts})]


def _spectral(
    project: Project,
    model: Job,
    modes: Job,
    site: Job | None,
    motions: Mapping[str, Job],
    set_cases: dict[str, Job],
    gravity: Job | None,
) -> list[Job | None]:
    rsa, seismic, declared = project.rsa, project.seismic, project.regularity
    if rsa is None:
        return []
    sized = [storey.plan is not None for storey in project.storeys]
    described = {"declared": declared, "sized": sized, "materials": _materials_used(project)}
    regularity = _job("regularity", model=model, **described) if seismic else None
    # Only a derived q, or a number that the members can contradict, makes the spectrum depend on the model.
    derived = seismic and any(isinstance(q, StructuralSystem) for q in seismic.q.values())
    judged = derived or project.structure.type not in ("shear", "matrix")
    spectrum = _job(
        "spectrum",
        site=site,
        q=seismic.q if seismic else {},
        damping=project.damping,
        national=project.national.only("beta"),
        table=rsa.spectrum if isinstance(rsa.spectrum, SpectrumTable) else None,
        regularity=regularity if judged else None,
        ductility=project.design_effects.ductility,
    )
    shared = {"model": model, "modes": modes, "spectrum": spectrum}
    static = {"options": project.lateral_force, "torsion": rsa.plane_torsion, "regularity": regularity}
    lateral = _job("lateral_force", **static, **shared) if seismic else None
    response = _job(
        "rsa",
        options=rsa,
        damping=project.damping,
        detail=project.report.detail,
        infills_irregular=declared.infills_irregular,
        capped=bool(project.checks and project.checks.cap_displacement),
        lateral=lateral,
        motion=motions[rsa.spectrum.record] if isinstance(rsa.spectrum, RecordSpectrum) else None,
        **shared,
    )
    if seismic is None:
        return [spectrum, response]
    checks = _job(
        "checks",
        options=project.checks,
        importance=seismic.importance,
        agR_damage=seismic.agR_damage,
        national=project.national.only("nu", "importance", "phi", "psi2"),
        loads=[storey.loads for storey in project.storeys],
        analysis=rsa,
        model=model,
        modes=modes,
        site=site,
        rsa=response,
        lateral=lateral,
        sets=set_cases,
        static=gravity,
        p_delta=frame.p_delta_factor if isinstance(frame := project.structure, Frame) and frame.p_delta else 0.0,
    )
    return [regularity, spectrum, lateral, response, checks]


def _designer(project: Project, model: Job, modes: Job, spectral: list[Job | None]) -> Job | None:
    if not (project.designer or project.imported):
        return None
    by_stage = {job.stage: job for job in spectral if job}
    return _job(
        "designer",
        designer=project.designer,
        imported=project.imported,
        model=model,
        modes=modes,
        spectrum=by_stage.get("spectrum"),
        rsa=by_stage.get("rsa"),
        rule=project.rsa.combination if project.rsa else "",
    )


def study_graph(study: Study) -> Graph:
    site = _site(study.seismic, study.national, study.gravity)
    analysis = RecordAnalysis()
    motions = {
        name: motion_job(name, entry, study.gravity, analysis, site, None) for name, entry in study.records.items()
    }
    models, modes, runs = {}, {}, {}
    for label, source in study.models.items():
        models[label], modes[label] = _structure(source.project, label)
        runs[label] = {
            name: _history(name, case, source.project, models[label], modes[label], motions)
            for name, case in study.time_history.items()
        }
    titles = {label: source.project.project.title for label, source in study.models.items()}
    comparison = _job("comparison", titles=titles, models=models, modes=modes, runs=runs)
    return Graph(tuple(job for job in (site, *motions.values(), comparison) if job), study.report.detail.level)
