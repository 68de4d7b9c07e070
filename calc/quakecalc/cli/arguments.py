"""Commands and their flags. Nothing heavy is imported here, so that --help answers at once."""

import glob
import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path

from quakecalc import __version__, paths

_OVERVIEW = """\
examples:
  quakecalc init myjob --example plane-frame
  quakecalc build myjob/project.yaml
  quakecalc verify reports/project/report.pdf

exit status: 0 done; 1 verify found a mismatch, or a check failed under --strict; 2 bad input; 3 anything else"""
_FILES = {"files", "record", "project", "csv", "histories", "plot"}
_FOLDERS = {"folder", "folders", "out", "report", "old", "new"}  # a report may be given by its folder


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"'{text}' is not a whole number from 1 up")
    return int(text)


def _number(text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ArgumentTypeError(f"'{text}' is not a number from 0 up")
    return value


def parse(words: Sequence[str]) -> Namespace:
    split = words.index("--") if "--" in words and words[0] in ("build", "study") else len(words)
    arguments = _parser().parse_args(words[:split])
    arguments.snakemake = list(words[split + 1 :])
    for name in vars(arguments).keys() & (_FILES | _FOLDERS):
        if isinstance(given := getattr(arguments, name), list):
            setattr(
                arguments, name, [paths.reachable(path, name in _FOLDERS) for word in given for path in _matches(word)]
            )
        elif given:
            setattr(arguments, name, paths.reachable(given, name in _FOLDERS))
    return arguments


def _matches(word: str) -> list[str]:
    """Windows's shells leave *.yaml to the program. Brackets are plain letters there."""
    parts = Path(paths.plain(word)).parts
    wild = [k for k, part in enumerate(parts) if paths.WINDOWS and set(part) & set("*?")]
    if not wild:
        return [word]
    # The folder stays out of the pattern: it may be too deep to list without the prefix, which holds a "?".
    folder, pattern = Path(*parts[: wild[0]]), str(Path(*parts[wild[0] :])).replace("[", "[[]")
    return sorted(str(folder / name) for name in glob.glob(pattern, root_dir=paths.reachable(folder, True))) or [word]


def _parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="quakecalc",
        description="Seismic analysis to Eurocode 8, as a calculation report that a checking engineer can follow.",
        epilog=_OVERVIEW,
        formatter_class=RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"quakecalc {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *examples: str, module: str = "") -> ArgumentParser:
        epilog = "examples:\n" + "\n".join(f"  quakecalc {name} {example}" for example in examples)
        found = commands.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, formatter_class=RawDescriptionHelpFormatter
        )
        found.set_defaults(module=module or name)
        return found

    init = command(
        "init", "write a commented project file that builds as it is", "myjob --example wall-frame", "--list"
    )
    init.add_argument("folder", nargs="?", default=".", metavar="DIR")
    init.add_argument(
        "--example", default="cantilever", metavar="NAME", help="the example to start from (default: cantilever)"
    )
    init.add_argument("--list", action="store_true", help="list the examples")

    imported = command(
        "import", "write a project from an ETABS text model", "tower.e2k --out check/tower.yaml", module="import_model"
    )
    imported.add_argument("model", metavar="MODEL", help="an .e2k or .$et file; its .LOG and .OUT are read too")
    imported.add_argument("--out", metavar="FILE", help="default: <model's stem>.yaml; its tables go beside it")
    imported.add_argument("--sections", metavar="TABLE", help="properties of sections that the model only names")
    imported.add_argument("--encoding", metavar="NAME", help="the code page of the names, as cp1250 (default: guessed)")
    imported.add_argument(
        "--partial", action="store_true", help="go on without links or unknown sections; no check can then pass"
    )

    check = command("check", "validate a project file without building it", "project.yaml")
    check.add_argument("files", nargs="+", metavar="FILE")

    build = command(
        "build", "run the stages that changed and write the report",
        "project.yaml", "a.yaml b.yaml --out reports/options --strict",
        "project.yaml -- --dry-run   (words after -- go to Snakemake)",
    )  # fmt: skip
    build.add_argument("files", nargs="+", metavar="FILE")
    _build_flags(build)

    serve = command(
        "serve",
        "show the model and its results in a browser, as the file is saved",
        "project.yaml",
        "a.yaml --port 8200",
    )
    serve.add_argument("project", metavar="FILE")
    serve.add_argument("--port", type=int, metavar="N", help="on 127.0.0.1 (default: 8198, or any that is free)")
    serve.add_argument("--no-browser", action="store_true", help="only print the address")

    study = command(
        "study",
        "run several models against several records and compare the combination rules",
        "study.yaml",
        "  (the shipped example)",
        module="build",
    )
    study.add_argument("files", nargs="*", metavar="FILE")
    _build_flags(study)

    record = command(
        "record",
        "measures and spectra of one accelerogram",
        "RSN6_ELC180.AT2 --plot elcentro.svg",
        "motion.txt --unit g --dt 0.01 --csv spectra.csv",
    )
    record.add_argument("files", nargs="+", metavar="FILE", help="with several, their mean and envelope are added")
    record.add_argument("--unit", metavar="U", help="of the samples, unless the file states it: g, m/s2, cm/s2, ...")
    record.add_argument("--dt", type=_number, metavar="S", help="the time step in seconds, unless the file states it")
    record.add_argument("--component", metavar="C", help="a name, or a number from 1")
    record.add_argument("--resample", action="store_true", help="accept uneven times")
    record.add_argument("--baseline", action="store_true", help="correct the baseline, so that the ground ends at rest")
    record.add_argument(
        "--damping", type=_number, nargs="+", default=[0.05], metavar="RATIO", help="of the spectra (default: 0.05)"
    )
    record.add_argument(
        "--periods",
        type=_number,
        nargs="+",
        default=[],
        metavar="T",
        help="print and plot single oscillators of these periods",
    )
    record.add_argument("--project", metavar="FILE", help="plot this project's elastic spectrum beside the records'")
    record.add_argument("--csv", metavar="FILE", help="write the spectra")
    record.add_argument("--histories", metavar="FILE", help="write acceleration, velocity and displacement as CSV")
    record.add_argument("--plot", metavar="FILE", help="draw histories and spectra, as .svg, .png or .pdf")

    verify = command(
        "verify",
        "rebuild a report from the inputs inside it, and compare",
        "report.pdf",
        "report.pdf --record withheld.AT2",
    )
    verify.add_argument("report", metavar="REPORT.pdf")
    verify.add_argument("--out", metavar="DIR", help="write a clean report there, and the pages that differ")
    verify.add_argument(
        "--record", action="append", default=[], metavar="FILE", help="a record that the PDF holds as a hash only"
    )

    diff = command("diff", "what changed between two reports", "revision-a.pdf reports/project")
    diff.add_argument("old", metavar="OLD", help="a PDF or an output folder")
    diff.add_argument("new", metavar="NEW")

    explain = command(
        "explain",
        "trace one printed value back to the lines of the input",
        "report.pdf 6.12",
        "reports/project T1 --depth 2",
    )
    explain.add_argument("report", metavar="REPORT", help="a PDF or an output folder")
    explain.add_argument("step", metavar="STEP", help="its number as printed, its id, or its symbol")
    explain.add_argument("--depth", type=_count, metavar="N", help="stop after N levels")

    clean = command("clean", "prune cached stages that no current report needs", "", "reports/project --all")
    clean.add_argument("folders", nargs="*", metavar="DIR", help="output folders or project files (default: reports)")
    clean.add_argument("--all", action="store_true", help="empty the cache; the reports stay")

    command("doctor", "say what this installation lacks, and how to mend it", "")
    command("schema", "print the JSON Schema of the project file, for editors", "> quakecalc.schema.json")
    return top


def _build_flags(command: ArgumentParser) -> None:
    command.add_argument("--out", metavar="DIR", help="default: reports/<file's stem>")
    command.add_argument("--cores", type=_count, metavar="N", help="default: all")
    command.add_argument("--no-pdf", action="store_true", help="write the HTML only")
    command.add_argument("--lang", metavar="L", help="the report's language: en, hr, sr")
    command.add_argument("--strict", action="store_true", help="exit with 1 if a design check fails")
    command.add_argument("--watch", action="store_true", help="build again whenever an input changes")
    command.add_argument(
        "--verbose", action="store_true", help="show Snakemake's own output, which otherwise goes to a log"
    )
