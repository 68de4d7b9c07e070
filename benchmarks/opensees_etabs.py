"""Compares an imported wall building with an OpenSeesPy model that is made straight from the same ETABS text.

    python benchmarks/opensees_etabs.py MODEL [element size of the OpenSees model in m]

The exit status is 1 if the mass or one of the three longest periods differs by more than 5 %.
"""

import sys
import tempfile
from pathlib import Path

from etabs_peer.building import solve
from etabs_peer.reading import read_model

import quakecalc
from quakecalc.importing.importer import import_model, save

TOLERANCE = 0.05


def main(model: Path, size: float) -> int:
    """Print both programs' values, and return the exit status."""
    peer = solve(read_model(model), size)
    print(f"OpenSees: {peer.shell_count} shell elements of up to {size} m", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        save(import_model(model, "model.yaml").files, Path(folder))
        results = quakecalc.analyse(Path(folder) / "model.yaml")
    print(f"quakecalc: {results['mesh']['elements']} shell elements of up to {results['mesh']['size']} m")

    names = ("mass (t)", "T1 (s)", "T2 (s)", "T3 (s)")
    ours = (sum(results["mass"]["storeys"]), *results["modes"]["period"][:3])
    differences = []
    print(f"{'':10}{'quakecalc':>12}{'OpenSees':>12}")
    for name, our_value, their_value in zip(names, ours, (peer.mass, *peer.periods), strict=True):
        differences.append(our_value / their_value - 1)
        print(f"{name:10}{our_value:12.5g}{their_value:12.5g}{differences[-1]:+9.1%}")
    return int(max(map(abs, differences)) > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) > 2 else 1.0))
