"""What the report says of members that their releases leave free to move, and that the analysis has held."""

import math
from collections.abc import Iterator, Sequence

from quakecalc.kinematics import LooseGroup
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.tables.labels import first_names
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say


def loose_member_notes(analysis: AnalysisModel) -> Iterator[Notice]:
    """Yield one warning for all members that can spin, and one for all nodes that can drop."""
    spinning = [group for group in analysis.loose_groups if group.only_spins]
    dropping = [group for group in analysis.loose_groups if not group.only_spins]
    if spinning:
        text = say(
            "Pinned members can spin about their own axes. The analysis holds them by ignoring the releases "
            "{releases}, which does not change the sway. Remove these releases.",
            releases=_ignored_releases(analysis, spinning),
        )
        yield Notice(text)
    if dropping:
        text = say(
            "Nodes {names} are free to move vertically. The analysis holds them by ignoring the releases {releases}, "
            "which does not change the sway. The gravity forces near these nodes depend on that choice: support the "
            "nodes, or remove the releases.",
            names=first_names([analysis.mesh.frame.node_name(group.node) for group in dropping]),
            releases=_ignored_releases(analysis, dropping),
        )
        yield Notice(text, ("resistance",), math.inf)


def _ignored_releases(analysis: AnalysisModel, groups: Sequence[LooseGroup]) -> str:
    """Return every locked hinge as its member, its moment and its node, such as "B1 (My, A1-3)"."""
    pieces = analysis.mesh.frame
    names = []
    for group in groups:
        for hinge in group.locks:
            moment = ("T", "My", "Mz")[hinge.moment]
            node = pieces.node_name(pieces.ends[hinge.member, hinge.end])
            names.append(f"{pieces.members[hinge.member]} ({moment}, {node})")
    return ", ".join(names)
