"""Small shell meshes, assembled and solved without the product's own assembly."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from quakecalc.structure.elements.shell import shell_stiffness


def mapped(outline, nx, ny):
    """Nodes and elements of a quadrilateral cut nx by ny. The nodes count along its first edge first."""
    a, b, c, d = np.array(outline, float)
    s, t = (part.reshape(-1, 1) for part in np.meshgrid(np.linspace(0, 1, nx + 1), np.linspace(0, 1, ny + 1)))
    first = (np.arange(ny)[:, None] * (nx + 1) + np.arange(nx)).reshape(-1, 1)
    return (1 - t) * ((1 - s) * a + s * b) + t * ((1 - s) * d + s * c), first + np.array([0, 1, nx + 2, nx + 1])


def rectangle(width, height, nx, ny):
    return mapped([(0, 0), (width, 0), (width, height), (0, height)], nx, ny)


def welded(corners):
    """Nodes and elements from each element's own corners."""
    points = corners.reshape(-1, corners.shape[-1])
    _, first, index = np.unique(points.round(9), axis=0, return_index=True, return_inverse=True)
    return points[first], index.reshape(-1, 4)


def from_triangles(nodes, quads):
    """Each cell as two triangles, and each triangle as three quadrilaterals."""
    a = nodes[np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])]
    middle = np.broadcast_to(a.mean(axis=1, keepdims=True), a.shape)
    corners = np.stack([a, (a + np.roll(a, -1, 1)) / 2, middle, (a + np.roll(a, 1, 1)) / 2], axis=2)
    return welded(corners.reshape(-1, 4, 2))


def assembled(nodes, quads, rigidities):
    """The stiffness of a mesh in the xy plane, or of a folded one where the nodes have three coordinates."""
    corners = nodes[quads]
    if nodes.shape[1] == 2:
        k = shell_stiffness(corners, *rigidities)
    else:
        x = corners[:, 1] - corners[:, 0]
        z = np.cross(x, corners[:, 3] - corners[:, 0])
        axes = np.stack([x, np.cross(z, x), z], axis=1)
        axes /= np.linalg.norm(axes, axis=2, keepdims=True)
        turn = np.kron(np.eye(8), axes)
        k = turn.mT @ shell_stiffness(corners @ axes[:, :2].mT, *rigidities) @ turn
    places = (6 * quads[:, :, None] + np.arange(6)).reshape(-1, 24)
    return sparse.csr_array((k.ravel(), (places.repeat(24, 1).ravel(), np.tile(places, 24).ravel())))


def solved(nodes, quads, rigidities, held, loads):
    """[node, 6] displacements. `held` marks nodes, or their freedoms as [node, 6]."""
    free = np.flatnonzero(~np.broadcast_to(held.reshape(len(nodes), -1), loads.shape))
    moved = np.zeros(loads.size)
    moved[free] = spsolve(assembled(nodes, quads, rigidities)[free][:, free], loads.ravel()[free])
    return moved.reshape(-1, 6)


def edge_load(nodes, on_edge, along, freedom):
    """A unit force spread evenly over the marked nodes of an edge that runs along the axis `along`."""
    order = np.flatnonzero(on_edge)[nodes[on_edge, along].argsort()]
    lengths = np.diff(nodes[order, along])
    loads = np.zeros((len(nodes), 6))
    loads[order, freedom] = (np.r_[lengths, 0] + np.r_[0, lengths]) / (2 * lengths.sum())
    return loads
