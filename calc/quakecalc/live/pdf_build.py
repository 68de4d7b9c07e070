"""The page's Build PDF button: run `quakecalc build` in its own process, and serve the reports that it wrote."""

import asyncio
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from quakecalc import paths
from quakecalc.live.session import Save, Session
from quakecalc.report.report_data import sha256
from quakecalc.workflow.requests import Request, make_plan


class BuiltReport(NamedTuple):
    """A PDF that the button built."""

    path: Path
    digest: str  # SHA-256 of its content when it was built


class PdfBuild:
    """The state of the button: whether a build is running, and the reports or the error of the last one."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._task: asyncio.Task[None] | None = None
        self._save: Save | None = None
        self._reports: dict[str, BuiltReport] = {}  # by the name of a sweep's variant, or by "" without a sweep
        self._error = ""

    @property
    def running(self) -> bool:
        """Whether a build has started and not yet ended."""
        return bool(self._task and not self._task.done())

    def start(self) -> None:
        """Start a build, unless one is running."""
        if not self.running:
            self._reports = {}
            self._error = ""
            self._task = self._session.spawn(self._build())
            self._session.announce_change()

    def state(self) -> dict[str, Any]:
        """Return what the page shows beside the button. `old` means that the file was saved after the build."""
        return {
            "running": self.running,
            "old": self._save is not self._session.current,
            "error": self._error,
            "reports": [{"variant": name, "path": paths.plain(built.path)} for name, built in self._reports.items()],
        }

    async def report(self, variant: str) -> bytes | None:
        """Return the PDF that the button built from the file as it is now, or None if there is none."""
        current = await self._session.refresh()
        if current is not self._save or variant not in self._reports:
            return None
        built = self._reports[variant]
        with suppress(OSError):
            content = await asyncio.to_thread(built.path.read_bytes)
            if sha256(content) == built.digest:  # another build may have replaced it
                return content
        return None

    async def _build(self) -> None:
        self._save = await self._session.refresh()
        file = os.path.abspath(self._session.path)
        try:
            self._error = await _run_build(file)
            if not self._error:
                self._reports = await asyncio.to_thread(_built_reports, file)
        except OSError as error:
            self._error = paths.plain(error)
        await self._session.refresh()  # a save during the build makes its report old


async def _run_build(file: str) -> str:
    """Run the build, and return why it failed, or "" if it succeeded."""
    # With -P, Python does not take a user's file in the working directory for one of our modules.
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "quakecalc", "build", file),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    )
    try:
        _, error_output = await process.communicate()
    finally:
        if process.returncode is None:
            process.terminate()
    if not process.returncode:
        return ""
    return error_output.decode(errors="replace").strip() or f"The build stopped with status {process.returncode}."


def _built_reports(file: str) -> dict[str, BuiltReport]:
    plan = make_plan(Request((file,)))
    reports = {}
    for target in plan.targets:
        path = plan.folder / target.name / "report.pdf"
        reports[target.name] = BuiltReport(path=path, digest=sha256(path.read_bytes()))
    return reports
