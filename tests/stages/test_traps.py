"""Ordinary buildings that must not read "pass" wrongly. Each one's expected file credits its source."""

import pytest

from support.reference import TRAPS, source_of, unmet


@pytest.mark.parametrize("trap", TRAPS, ids=lambda trap: trap.stem)
def test_is_caught(trap):
    assert unmet(trap) == [], source_of(trap)
