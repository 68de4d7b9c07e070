"""The PDF button: `quakecalc build` in a process of its own, and the reports that it wrote."""

import asyncio
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from quakecalc import paths
from quakecalc.live.session import Save, Session
from quakecalc.report.dossier import sha256
from quakecalc.workflow.requests import Request, make_plan


class PdfBuild:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._task: asyncio.Task[None] | None = None
        self._save: Save | None = None
        self._reports: dict[str, tuple[Path, str]] = {}  # by a sweep's variant, else by "": the file and its hash
        self._error = ""

    @property
    def running(self) -> bool:
        return bool(self._task and not self._task.done())

    def start(self) -> None:
        if not self.running:
            self._reports, self._error = {}, ""
            self._task = self._session.spawn(self._build())
            self._session.tell()

    def state(self) -> dict[str, Any]:
        return {
            "running": self.running,
            "old": self._save is not self._session.current,
            "error": self._error,
            "reports": [{"variant": name, "path": paths.plain(path)} for name, (path, _) in self._reports.items()],
        }

    async def report(self, variant: str) -> bytes | None:
        """Only what the button built from the file as it is now; another build may have replaced that since."""
        if await self._session.refresh() is self._save and variant in self._reports:
            path, digest = self._reports[variant]
            with suppress(OSError):
                data = await asyncio.to_thread(path.read_bytes)
                return data if sha256(data) == digest else None
        return None

    async def _build(self) -> None:
        self._save = await self._session.refresh()
        file = os.path.abspath(self._session.path)
        try:
            self._error = await _run_build(file)
            if not self._error:
                self._reports = await asyncio.to_thread(_written, file)
        except OSError as error:
            self._error = paths.plain(error)
        await self._session.refresh()  # a save during the build makes its report old


async def _run_build(file: str) -> str:
    """Why it failed, if it did. With -P no module of the user's, in the working directory, is taken for ours."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "quakecalc", "build", file),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=asyncio.subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    )
    try:
        _, said = await process.communicate()
    finally:
        if process.returncode is None:
            process.terminate()
    if not process.returncode:
        return ""
    return said.decode(errors="replace").strip() or f"The build stopped with status {process.returncode}."


def _written(file: str) -> dict[str, tuple[Path, str]]:
    plan = make_plan(Request((file,)))
    found = {target.name: plan.folder / target.name / "report.pdf" for target in plan.targets}
    return {name: (path, sha256(path.read_bytes())) for name, path in found.items()}
