"""Installs the lowest and the newest libraries that pyproject.toml allows, and has each verify the other's reports.

    make versions
    python tests/versions/cross_check.py FOLDER [NEWEST_PYTHON]

It needs uv, downloads both sets of libraries and takes minutes, so it is no part of the everyday tests. The lowest
versions are installed for the Python that runs this file. The newest may be given a newer Python.
"""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
PROJECTS = (Path(__file__).resolve().with_name("building.yaml"), CHECKOUT / "config" / "cantilever.yaml")
UV = (sys.executable, "-m", "uv", "--quiet")


def install(environment: Path, python: str, resolution: str) -> Path:
    """Make a new environment with this checkout in it, and return its `quakecalc` command."""
    subprocess.run([*UV, "venv", "--clear", "--python", python, environment], check=True)
    options = ["--python", environment, "--resolution", resolution, "--reinstall-package", "quakecalc"]
    # With the file as a list of requirements, uv counts its libraries as direct ones, and so takes their lowest.
    subprocess.run([*UV, "pip", "install", *options, "-r", CHECKOUT / "pyproject.toml", CHECKOUT], check=True)
    return environment / ("Scripts" if os.name == "nt" else "bin") / "quakecalc"


def passes(title: str, *command: object) -> bool:
    """Run a command, and print its last line, or all of its output if it fails."""
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        print(f"FAILED  {title}\n{done.stdout}", flush=True)
    else:
        print(f"ok      {title}: {done.stdout.splitlines()[-1]}", flush=True)
    return done.returncode == 0


def main(folder: Path, newest_python: str) -> int:
    """Return the exit status: 0 if both installations are sound, build the projects and verify each other's reports."""
    commands = {
        "lowest": install(folder / "lowest", sys.executable, "lowest-direct"),
        "newest": install(folder / "newest", newest_python, "highest"),
    }
    outcomes = [passes(f"{name} runs doctor", command, "doctor") for name, command in commands.items()]
    for author, checker in (("lowest", "newest"), ("newest", "lowest")):
        for project in PROJECTS:
            out = folder / "reports" / author / project.stem
            is_built = passes(f"{author} builds {project.name}", commands[author], "build", project, "--out", out)
            outcomes.append(is_built)
            if is_built:
                outcomes.append(passes(f"{checker} verifies it", commands[checker], "verify", out / "report.pdf"))
    print(f"\n{outcomes.count(True)} passed, {outcomes.count(False)} failed")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2] if sys.argv[2:] else sys.executable))
