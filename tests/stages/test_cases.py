"""Each case's expected file credits its source."""

import pytest

from support.reference import CASES, compare, source_of


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_agrees_with_its_source(case):
    comparisons = compare(case)
    assert comparisons
    assert [c for c in comparisons if not c.agrees] == [], source_of(case)
