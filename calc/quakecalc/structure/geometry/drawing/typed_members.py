"""Add the nodes, members, supports and masses that a project lists one by one to the structure.

Coordinates are in m, and masses in t.
"""

from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from quakecalc.errors import Fault, Key
from quakecalc.project.schema import building
from quakecalc.structure.geometry.drawing.draft import Bar, Draft, Point
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.geometry.plan.points import merge_points


def add_typed_members(draft: Draft, structure: building.Frame) -> None:
    """Add the listed nodes, members, supports and masses to a draft that has the grid's."""
    _add_nodes(draft, structure)
    for name, member in structure.members.items():
        key = ("structure", "members", name)
        if ends := _known_nodes(draft, member.nodes, key):
            draft.bars[name] = Bar(
                start=ends[0], end=ends[1], section=member.section, kind=member.type, key=key, options=member
            )
    for name, support in structure.supports.items():
        for node in _known_nodes(draft, [name], ("structure", "supports", name)):
            draft.supports[node] = support
            draft.typed.add(node)
    for name, mass in structure.node_masses.items():
        for node in _known_nodes(draft, [name], ("structure", "node_masses", name)):
            draft.masses[node] = draft.masses.get(node, 0.0) + mass
            draft.typed.add(node)


def _add_nodes(draft: Draft, structure: building.Frame) -> None:
    """Add the listed nodes. One that is on a grid point is that grid node, under the user's name."""
    points: dict[str, Point] = {
        name: (xyz[0], xyz[1] if draft.spatial else 0.0, xyz[-1]) for name, xyz in structure.nodes.items()
    }
    grid_node_at = _grid_nodes_at(draft, points)
    renamed: dict[str, str] = {}
    added: dict[str, Point] = {}
    for name, point in points.items():
        grid_node = grid_node_at.get(name)
        if name in draft.nodes and name != grid_node:
            cause = f"the grid already has a node {name}, at another position."
            draft.faults.append(Fault(cause, "Give this node another name.", ("structure", "nodes", name)))
        elif grid_node is None:
            added[name] = point
        elif grid_node in renamed:
            renamed[name] = renamed[grid_node]
        else:
            added[name] = draft.nodes[grid_node]
            renamed[grid_node] = name
    draft.replace_nodes(renamed)
    draft.nodes.update(added)
    draft.typed.update(added)


def _grid_nodes_at(draft: Draft, points: dict[str, Point]) -> dict[str, str]:
    """Return, for each of the named points that is at a node of the draft, that node."""
    if not (points and draft.nodes):
        return {}
    grid_nodes = list(draft.nodes)
    place_of = merge_points(np.array([*draft.nodes.values(), *points.values()]), SAME_POINT).place_of.tolist()
    node_at = dict(zip(place_of, grid_nodes, strict=False))
    places = place_of[len(grid_nodes) :]
    return {name: node_at[place] for name, place in zip(points, places, strict=True) if place in node_at}


def _known_nodes(draft: Draft, names: Iterable[str], key: Key) -> list[str]:
    """Return the draft's nodes that go by these names. If one is unknown, add a fault and return none."""
    nodes = [draft.renamed.get(name, name) for name in names]
    unknown = [node for node in nodes if node not in draft.nodes]
    for node in unknown:
        similar = get_close_matches(node, draft.nodes, 1)
        hint = f"Did you mean {similar[0]}?" if similar else "Add the node under `nodes`."
        draft.faults.append(Fault(f"there is no node {node}.", hint, key))
    return [] if unknown else nodes
