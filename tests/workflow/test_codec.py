"""Arrays come back from the cache as they went in."""

import numpy as np

from quakecalc.workflow.codec import decode, encode


def test_small_arrays_are_packed_into_one_and_come_back_unchanged():
    small = [
        np.array([True, False, True]),
        np.array(2.5),
        np.arange(6, dtype=np.int32).reshape(2, 3),
        np.array([np.nan]),
    ]
    others = [np.arange(1000.0), np.asfortranarray(np.eye(2, 3)), np.empty((0, 3)), np.array(["A1"])]
    tree, arrays = encode([*small, *others, small[2]])
    assert len(arrays) == len(others) + 1
    *found, again = decode(tree, arrays)
    assert again is found[2]
    for array, expected in zip(found, [*small, *others], strict=True):
        np.testing.assert_array_equal(array, expected, strict=True)
        assert array.flags.writeable and array.flags.aligned
        assert array.flags.f_contiguous == expected.flags.f_contiguous
