"""The stages' own outputs, for tests of what results.json does not hold."""

from quakecalc.stages.graph.results import run_jobs
from quakecalc.working.blocks import Doubt
from support.seismic import jobs_of


def outputs_by_stage(folder, project):
    """Of a stage with several jobs, the last."""
    jobs = jobs_of(folder, project)
    outputs = run_jobs(jobs, drawn=False)
    return {job.stage: outputs[job.key] for job in jobs}


def margin_of_doubt(output, verdict_id, words):
    """Return the factor by which the one doubt with these words may raise that verdict's demand."""
    doubts = [block for block in output.blocks if isinstance(block, Doubt)]
    (doubt,) = [doubt for doubt in doubts if verdict_id in doubt.bears_on and words in doubt.text.english()]
    return doubt.understates
