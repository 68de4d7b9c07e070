"""Plans for the tests of joining, load sharing and meshing."""

import numpy as np


def turned(points, degrees, shift=(0, 0)):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.asarray(points, dtype=float) @ np.array([[c, s], [-s, c]]) + shift


def rectangle(x0, y0, x1, y1):
    return np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], dtype=float)


def grid(xs, ys):
    """The nodes and the beams of a full grid: first the beams along x, row by row."""
    nodes = np.array([[x, y] for y in ys for x in xs], dtype=float).reshape(len(ys), len(xs), 2)
    beams = [
        np.stack([a, b], axis=2).reshape(-1, 2, 2) for a, b in ((nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:]))
    ]
    return nodes.reshape(-1, 2), np.concatenate(beams)
