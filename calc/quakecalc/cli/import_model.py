"""`quakecalc import`: a project from another program's model, with the account of what it holds."""

from argparse import Namespace
from pathlib import Path

from quakecalc.cli.status import DONE
from quakecalc.importing.account import Account, first_names
from quakecalc.importing.conversion.names import tidy
from quakecalc.importing.importer import import_model, save

_GROUPS = {"approximated": "Approximated", "left_out": "Left out", "review": "Review"}


def run(arguments: Namespace) -> int:
    model = Path(arguments.model)
    project = Path(arguments.out or f"{model.stem}.yaml")
    if project.is_dir():
        project /= f"{model.stem}.yaml"
    sections = Path(arguments.sections) if arguments.sections else None
    found = import_model(model, project.name, arguments.partial, sections, arguments.encoding)
    save(found.files, project.parent)
    print(f"Read from the model of {found.program}")
    _print_account(found.account)
    print(f"\nWrote {', '.join(str(project.parent / name) for name in found.files)}")
    if "no_action" in found.account.review:
        print("The `seismic` block is left as a comment: no design check runs until you fill it in.")
    print(f"Next: quakecalc build {project}")
    return DONE


def _print_account(account: Account) -> None:
    for _, text, count in account.counts():
        print(f"{count:>7}  {text}")
    doubted = False
    for group, title in _GROUPS.items():
        entries = list(account.entries(group))
        print(f"\n{title}{'' if entries else ': nothing'}")
        for _, text, origins, doubt in entries:
            names = ", ".join(map(tidy, first_names(origins, 3))) + ", ..." * (len(first_names(origins, 4)) > 3)
            line = f" (line {origins[0].line})" if origins[0].line else ""
            print(f"{len(origins):>7}{'!' if doubt else ' '} {text.rstrip('.')}{': ' * bool(names)}{names}{line}")
            doubted |= doubt
    if doubted:
        print("\n! The demand may be understated, so no check passes while the project lists this.")
