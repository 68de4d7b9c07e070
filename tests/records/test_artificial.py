"""Artificial records against the conditions of EN 1998-1 3.2.3.1.2."""

from functools import cache

import numpy as np
import pytest

from quakecalc import InputError, response_spectrum
from quakecalc.records.artificial import artificial_record, stationary_part
from quakecalc.records.measures import ground_motion

# ag S, TB, TC, TD: Type 1 on ground C, and Type 2 on ground A.
SITES = [(2.82, 0.2, 0.6, 2.0), (0.7, 0.05, 0.25, 1.2)]
CASES = [(site, index) for site in SITES for index in range(2)]


def elastic(site):
    """EN 1998-1 eqs 3.2 to 3.5."""
    peak, tb, tc, td = site
    return lambda t: peak * np.interp(t, [0, tb], [1, 2.5]) * tc / np.maximum(t, tc) * td / np.maximum(t, td)


@cache
def record(site, index, seed=7):
    return artificial_record(elastic(site), seed=seed, index=index)


@pytest.mark.parametrize(("site", "index"), CASES)
def test_each_record_meets_the_clause_without_overshoot(site, index):
    periods = np.geomspace(0.02, 8, 777)
    ratio = response_spectrum(record(site, index), 0.01, periods).psa / elastic(site)(periods)
    assert site[0] <= abs(record(site, index)).max() < 1.15 * site[0]
    assert ratio.min() >= 0.9
    assert ratio.max() < 1.2
    assert ratio.mean() == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize(("site", "index"), CASES)
def test_records_start_and_end_at_rest(site, index):
    acceleration = record(site, index)
    assert len(acceleration) == 2501
    for history in (acceleration, *ground_motion(acceleration, 0.01)):
        assert history[[0, -1]] == pytest.approx(0, abs=1e-10)


def test_shaking_is_steady_through_the_stationary_part():
    start, end = stationary_part(25)
    acceleration = record(SITES[0], 0)
    strengths = [part.std() for part in np.array_split(acceleration[round(start * 100) : round(end * 100)], 4)]
    assert min(strengths) > 0.6 * max(strengths)
    assert acceleration[-200:].std() < 0.1 * min(strengths)


@pytest.mark.parametrize("duration", [15, 20, 25, 60])
def test_stationary_part_lasts_ten_seconds(duration):
    start, end = stationary_part(duration)
    assert 0 < start <= end - 10 < duration - 10


def test_a_record_depends_on_its_seed_and_index_alone():
    first = record(SITES[0], 0)
    assert np.array_equal(first, artificial_record(elastic(SITES[0]), seed=7, index=0))
    for other in (record(SITES[0], 1), record(SITES[0], 0, seed=8)):
        assert abs(np.corrcoef(first, other)[0, 1]) < 0.3


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"duration": 8}, "duration"), ({"dt": 0.05}, "step"), ({"seed": -1}, "seed"), ({"target": abs}, "positive")],
)
def test_refusals(change, cause):
    with pytest.raises(InputError, match=cause):
        artificial_record(**{"target": elastic(SITES[0]), "seed": 1, "index": 0, **change})
