"""Tries this checkout on Windows Python under Wine. It takes minutes, so it is no part of the everyday tests.

    python tests/windows/trial.py FOLDER [TRIAL...]

Wine is set up in FOLDER, which a later run uses again. A trial works on what the earlier ones left there.
"""

import contextlib
import json
import os
import pty
import re
import shutil
import subprocess
import sys
import threading
import time
import traceback
from pathlib import Path

import psutil
from wine import CHECKOUT, Wine

LIMIT = 1800  # seconds; only against a hang
LINUX = os.environ | {"PYTHONPATH": str(CHECKOUT / "calc")}
FINGERPRINT = (
    "import sys; from quakecalc.project.loading import load; "
    "from quakecalc.report.report_data import project_report_data; "
    "print(project_report_data(load(sys.argv[1])).fingerprint)"
)
# Windows Python cannot start with a file that Linux opened as its output.
REDIRECTOR = "import subprocess as s, sys; s.check_call([sys.executable, *sys.argv[2:]], stdout=open(sys.argv[1], 'w'))"
HOLDER = "import sys; files = [open(name) for name in sys.argv[1:]]; print('open', flush=True); input()"


class Trials:
    def __init__(self, wine):
        self.wine = wine
        self.top = wine.user / "Projekti"
        self.near = self.top / "Škola broj 1"
        self.deep = self.top.joinpath(*[f"Građevinski fakultet, vrlo dugačak naziv mape {i}" for i in range(6)])
        self.out = self.near / "out"

    def start(self, *words, **options):
        named = (self.wine.named(word) if isinstance(word, Path) else word for word in words)
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options
        return subprocess.Popen(self.wine.python(*named), env=self.wine.environment, cwd=self.top, **options)

    def windows(self, *words, status=0):
        """Standard input stays open, as a terminal's does. The output is a pipe, so its code page is 1252."""
        with self.start("-m", "quakecalc", *words) as process:
            watchdog = threading.Timer(LIMIT, process.kill)
            watchdog.start()
            text = process.stdout.read().decode("cp1252")
            process.wait()
            watchdog.cancel()
        print(text, end="")
        assert process.returncode == status and "Traceback" not in text, f"{words[0]} exited with {process.returncode}"
        return text

    def linux(self, *words):
        done = subprocess.run([sys.executable, "-m", "quakecalc", *words], env=LINUX, capture_output=True)
        print(text := (done.stdout + done.stderr).decode(), end="")
        assert done.returncode == 0, f"{words[0]} exited with {done.returncode} on Linux"
        return text

    def five_commands(self, folder, cores, line_end):
        shutil.rmtree(folder, ignore_errors=True)
        project, report = folder / "project.yaml", folder / "out" / "report.pdf"
        self.windows("init", folder)
        for path in folder.iterdir():
            path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", line_end))
        built = self.windows("build", project, "--out", report.parent, "--cores", cores)
        assert re.search(r"report +ran", built) and "?" not in built
        assert "\nVerified:" in self.windows("verify", report)
        assert "omega_1" in self.windows("explain", report, "T1", "--depth", 1)
        assert "Changed key results: none" in self.windows("diff", report, self.out)
        assert "\nVerified:" in self.linux("verify", report)

    def doctor(self):
        assert "gstreamer_libs" in (told := self.windows("doctor")) and "error" not in told
        (wheel := self.wine.packages / "gstreamer_libs").rename(aside := self.wine.folder / "pango")
        try:
            assert '-m pip install --force-reinstall "gstreamer-libs>=' in self.windows("doctor", status=3)
            aside = aside.rename(self.wine.drive / "Program Files" / "Inkscape")
            assert r"in C:\Program Files\Inkscape\bin" in self.windows("doctor")
        finally:
            aside.rename(wheel)

    def one_core(self):
        self.five_commands(self.near, 1, b"\n")

    def two_cores_long_path_crlf(self):
        assert len(self.wine.named(self.deep)) > 260
        self.five_commands(self.deep, 2, b"\r\n")
        near, deep = (json.loads((it / "out" / "manifest.json").read_bytes()) for it in (self.near, self.deep))
        assert near["fingerprint"] == deep["fingerprint"]
        again = self.windows("build", self.deep / "*.yaml", "--out", self.deep / "out")
        assert " ran" not in again and "Freed" in self.windows("clean", self.deep / "out", "--all")

    def crlf_record(self):
        project = self.near / "record.yaml"
        texts = {
            project: (self.near / "project.yaml").read_bytes()
            + b"records:\n  kick: {file: kick.txt, unit: g, dt: 1}\n",
            self.near / "kick.txt": b"0\n0.1\n-0.2\n0\n",
        }
        for path, text in texts.items():
            path.write_bytes(text)
        here = subprocess.check_output([sys.executable, "-c", FINGERPRINT, project], env=LINUX)
        for path, text in texts.items():
            path.write_bytes(text.replace(b"\n", b"\r\n"))
        with self.start("-c", FINGERPRINT, project) as process:
            there = process.communicate()[0]
        assert here.strip() == there.strip(), (here, there)

    def report_from_linux(self):
        self.linux("build", self.near / "project.yaml", "--out", self.top / "linux")
        here, there = _issued(self.top / "linux"), _issued(self.out)
        print("Files whose bytes differ:", [name for name in here if here[name] != there.get(name)] or "none")
        assert "\nVerified:" in self.windows("verify", self.top / "linux" / "report.pdf", "--out", self.deep / "clean")
        assert (self.deep / "clean" / "report.pdf").is_file()

    def redirected_output(self):
        words = ("explain", self.out, "T1", "--depth", "2")
        with self.start("-c", REDIRECTOR, self.top / "steps.txt", "-m", "quakecalc", *words) as process:
            assert process.wait() == 0
        assert (self.top / "steps.txt").read_text("utf-8") == self.linux(*words)
        assert "?" not in (piped := self.windows(*words)) and "omega" in piped

    def open_files(self):
        changed, before = self._changed(2), _issued(self.out)
        words = ("build", changed, "--out", self.out, "--cores", 2)
        table = "tables/design.csv"
        for names in (["report.pdf"], ["check.xlsx"], [table], ["report.pdf", "check.xlsx"]):
            with self.start("-c", HOLDER, *(self.out / name for name in names)) as holder:
                assert holder.stdout.readline().strip() == b"open"
                assert f"close {' and '.join(names)}," in self.windows(*words, status=3)
                holder.communicate(b"\n")
            assert _issued(self.out) == before
        assert " ran" not in self.windows(*words)
        assert all(before[name] != _issued(self.out)[name] for name in ("report.pdf", "results.json", table))

    def ctrl_c_in_a_console(self):
        before, seen = _issued(self.out), bytearray()
        words = ("build", self._changed(2.5), "--out", self.out, "--cores", 2, "--no-pdf")
        screen, terminal = pty.openpty()
        os.set_blocking(screen, False)

        def shown(word):
            with contextlib.suppress(OSError):
                seen.extend(os.read(screen, 65536))
            return word in seen

        ends = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        with self.start("-m", "quakecalc", *words, preexec_fn=lambda: os.login_tty(0), **ends) as process:
            _until(lambda: shown(b" ran") or process.poll() is not None)
            os.write(screen, b"\x03")
            _until(lambda: shown(b"Stopped.") or process.poll() is not None)
            _until(lambda: shown(b"") and process.poll() is not None)
        assert process.returncode == 3 and shown(b"Stopped.") and b"Traceback" not in seen, bytes(seen[-2000:])
        _until(lambda: not self._running())
        assert _issued(self.out) == before

    def killed_build(self):
        words = ("build", self._changed(3), "--out", self.out, "--cores", 2, "--no-pdf")
        reports = set(self.out.glob("stages/report-*.json"))
        with self.start("-m", "quakecalc", *words) as process:
            stage = next(line for line in process.stdout if b" ran" in line).split()[0].decode()
            assert len(self._running()) > 2
            process.kill()
        _until(lambda: not self._running())
        assert set(self.out.glob("stages/report-*.json")) == reports, "Snakemake outlived the command"
        assert re.search(f"{stage} +cached", self.windows(*words))

    def _changed(self, q):
        text, count = re.subn(r"\bq: [\d.]+", f"q: {q}", (self.near / "project.yaml").read_text("utf-8"))
        assert count == 1
        (self.near / "changed.yaml").write_text(text, "utf-8")
        return self.near / "changed.yaml"

    def _running(self):
        python = self.wine.python()[1]
        found = psutil.process_iter(["cmdline"])
        return [it for it in found if python in (it.info["cmdline"] or ()) and self._is_ours(it)]

    def _is_ours(self, process):
        with contextlib.suppress(psutil.Error):
            return process.environ().get("WINEPREFIX") == self.wine.environment["WINEPREFIX"]
        return False


ORDER = (
    "doctor", "one_core", "two_cores_long_path_crlf", "crlf_record", "report_from_linux", "redirected_output",
    "open_files", "ctrl_c_in_a_console", "killed_build",
)  # fmt: skip


def _issued(out):
    found = (path for pattern in ("*.*", "tables/*", "figures/*") for path in out.glob(pattern) if path.is_file())
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in sorted(found)}


def _until(condition):
    end = time.monotonic() + LIMIT
    while not condition():
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.05)


def main(folder=None, *names):
    if not folder or not set(names) <= set(ORDER):
        return f"{__doc__}\nTrials: {' '.join(ORDER)}"
    sys.stdout.reconfigure(line_buffering=True)
    wine = Wine(Path(folder).resolve())
    wine.set_up()
    trials, failed = Trials(wine), []
    trials.top.mkdir(exist_ok=True)
    for name in names or ORDER:
        print(f"\n=== {name}")
        try:
            getattr(trials, name)()
        except Exception:
            traceback.print_exc(file=sys.stdout)
            failed.append(name)
    print(f"\n{len(names or ORDER) - len(failed)} passed, {len(failed)} failed", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
