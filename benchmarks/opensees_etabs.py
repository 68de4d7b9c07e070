"""Compares an imported wall building with an OpenSeesPy model that is made straight from the same ETABS text.

    python benchmarks/opensees_etabs.py MODEL [element size of the OpenSees model in m]

It prints the mass and the three longest periods of both. docs/import-model.md has the results for two buildings.
"""

import sys
import tempfile
from pathlib import Path

from etabs_peer.building import solve
from etabs_peer.reading import read_model

import quakecalc
from quakecalc.importing.importer import import_model, save


def main(model: Path, size: float) -> None:
    """Print both programs' values. `size` is that of the OpenSees model's elements, in m."""
    peer = solve(read_model(model), size)
    print(f"OpenSees: {peer.shell_count} shell elements of up to {size} m", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        save(import_model(model, "model.yaml").files, Path(folder))
        results = quakecalc.analyse(Path(folder) / "model.yaml")
    print(f"quakecalc: {results['mesh']['elements']} shell elements of up to {results['mesh']['size']} m")

    names = ("mass (t)", "T1 (s)", "T2 (s)", "T3 (s)")
    ours = (sum(results["mass"]["storeys"]), *results["modes"]["period"][:3])
    print(f"{'':10}{'quakecalc':>12}{'OpenSees':>12}")
    for name, our_value, their_value in zip(names, ours, (peer.mass, *peer.periods), strict=True):
        print(f"{name:10}{our_value:12.5g}{their_value:12.5g}{our_value / their_value - 1:+9.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) > 2 else 1.0)
