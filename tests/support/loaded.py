"""Small frames under gravity loads and the earthquake."""

from support.seismic import REGULAR, site

MATERIALS = {"c": {"class": "C30/37"}}  # fcd = 20 MPa
SECTIONS = {
    "column": {"material": "c", "b": 0.4, "h": 0.5, "cracked": True},
    "beam": {"material": "c", "b": 0.3, "h": 0.5, "cracked": True},
}


def wall(start, end, **more):
    return {"from": start, "to": end, "material": "c", "thickness": 0.2, "cracked": True} | more


def loaded(storeys=2, x=(0, 6), y=None, structure=None, ductility="DCM", **blocks):
    """30 + 0.3 × 10 kN/m on every beam, and storeys of 3 m."""
    grid = {"x": list(x), "columns": "column", "beams": "beam"} | ({"y": list(y)} if y else {})
    use = {"imposed": 10, "category": "A", "occupancy": "correlated"}
    return {
        "materials": MATERIALS,
        "sections": SECTIONS,
        "storeys": [{"height": 3, "repeat": storeys}],
        "structure": {"type": "frame3d" if y else "frame2d", "grid": grid} | (structure or {}),
        "loads": [{"members": "B-*", "permanent": 30} | use],
        "seismic": site(),
        "regularity": REGULAR,
        "design_effects": {"ductility": ductility} if ductility else {},
    } | blocks


def eccentric(**blocks):
    """In space, with a wall off its centre, so that the modes are coupled."""
    return loaded(
        2, (0, 4, 10), (0, 5), {"walls": [wall("A1", "A2", group="g"), wall("A1", "B1", group="g")]}, **blocks
    )


def lone_wall(storeys=6, length=4, **blocks):
    """A cantilever with 50 kN/m along its top on every floor."""
    structure = {"walls": [wall("A", "B", name="W")]}
    return loaded(storeys, (0, length), None, structure, **({"loads": [{"members": "W-*", "permanent": 50}]} | blocks))
