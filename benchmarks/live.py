"""Measures the live page: the time from saving a project file to its new results, and to its HTML report."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from urllib.request import ProxyHandler, build_opener

WALL_FRAME = Path(__file__).resolve().parent.parent / "config" / "wall-frame.yaml"
COLUMN = "b: 55 cm, h: 55 cm"  # as that file has it


def after_saving(scratch: Path, repeats: int = 5) -> tuple[float, float]:
    """Return the median times in s to the results and to the report.

    Each save has larger columns, so that the whole analysis runs again.
    """
    text = WALL_FRAME.read_text("utf-8")
    project = scratch / "live.yaml"
    project.write_text(text, "utf-8")
    command = [sys.executable, "-m", "quakecalc", "serve", str(project), "--no-browser", "--port", "0"]
    times_to_results = []
    times_to_report = []
    with subprocess.Popen(command, cwd=scratch, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip()
            opener = build_opener(ProxyHandler({}))

            def fetch(name: str) -> bytes:
                with opener.open(address + name) as answer:
                    return bytes(answer.read())

            results = [fetch("results.json")]
            reports = [fetch("report.html")]
            for size in range(56, 56 + repeats):
                start = time.perf_counter()
                project.write_text(text.replace(COLUMN, f"b: {size} cm, h: {size} cm"), "utf-8")
                results.append(fetch("results.json"))
                times_to_results.append(time.perf_counter() - start)
                reports.append(fetch("report.html"))
                times_to_report.append(time.perf_counter() - start)
        finally:
            server.terminate()
    periods = [json.loads(content)["modes"]["period"][0] for content in results]
    if len(set(periods)) < len(periods) or len(set(reports)) < len(reports):
        raise SystemExit("a save did not give new results and a new report, so the times would mean nothing")
    return median(times_to_results), median(times_to_report)
