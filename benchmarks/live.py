"""The live page: from saving a project file to its new results, and to its HTML report."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from urllib.request import ProxyHandler, build_opener

WALL_FRAME = Path(__file__).resolve().parent.parent / "config" / "wall-frame.yaml"
COLUMN = "b: 55 cm, h: 55 cm"


def after_saving(scratch: Path, repeats: int = 5) -> tuple[float, float]:
    """Median seconds to the results and to the report. Each save has new columns, so the whole analysis runs again."""
    project, text = scratch / "live.yaml", WALL_FRAME.read_text("utf-8")
    project.write_text(text, "utf-8")
    words = [sys.executable, "-m", "quakecalc", "serve", str(project), "--no-browser", "--port", "0"]
    with subprocess.Popen(words, cwd=scratch, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address, opener = server.stdout.readline().strip(), build_opener(ProxyHandler({}))

            def get(name: str) -> bytes:
                with opener.open(address + name) as answer:
                    return bytes(answer.read())

            seen, to_results, to_report = [(get("results.json"), get("report.html"))], [], []
            for size in range(56, 56 + repeats):
                start = time.perf_counter()
                project.write_text(text.replace(COLUMN, f"b: {size} cm, h: {size} cm"), "utf-8")
                results = get("results.json")
                to_results.append(time.perf_counter() - start)
                seen.append((results, get("report.html")))
                to_report.append(time.perf_counter() - start)
        finally:
            server.terminate()
    periods = {json.loads(results)["modes"]["period"][0] for results, _ in seen}
    if min(len(periods), len({report for _, report in seen})) < len(seen):
        raise SystemExit("a save did not give new results and a new report, so the times would mean nothing")
    return median(to_results), median(to_report)
