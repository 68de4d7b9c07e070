"""What the manual says runs again is what the stages' keys make run again."""

import re

from quakecalc.workflow.requests import Target
from support import ROOT
from support.reports import report_data_of

BUILDING = (ROOT / "tests" / "versions" / "building.yaml").read_text("utf-8") + (
    "designer: {periods: [0.3]}\nreinforcement: {steel: B500C, cover: 30 mm}\n"
    "pushover: {hinges: [{members: '*', My: 99}]}\n"
)


def test_the_stages_that_a_new_q_runs_again_are_the_manuals():
    before = Target("", report_data_of(BUILDING), pdf=False)
    after = Target("", report_data_of(BUILDING.replace("q: 2}", "q: 3}")), pdf=False)
    cached_keys = {job.key for job in before.jobs}
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    row = re.search(r"`seismic\.q` \|(.*)", manual)[1]
    assert {job.stage for job in after.jobs if job.key not in cached_keys} == set(re.findall(r"`(\w+)`", row))
