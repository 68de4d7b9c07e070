"""Try a seeded sample of the mutants, write what happened to each, and print the score."""

import argparse
import random
import sys
from pathlib import Path

import pytest

from mutation.mutants import SETTINGS, all_mutants, known_faults
from mutation.runner import MutationRun
from support import ROOT


def main():
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("package", choices=SETTINGS["packages"])
    parser.add_argument("log", type=Path, help="the file to write, with one line for each mutant")
    parser.add_argument("--sample", type=int, default=100, help="how many mutants to try; 0 for all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--survivors-of", type=Path, metavar="LOG", help="try only those that survived an earlier run")
    parser.add_argument("--tests", nargs="+", help="paths under tests/, in place of the package's nearest tests")
    parser.add_argument("--last", nargs="+", default=[], help="tests to try last, to see what only they catch")
    options = parser.parse_args()

    settings = SETTINGS["packages"][options.package]
    population = all_mutants(options.package)
    faults = known_faults(options.package)
    if options.survivors_of:
        earlier = set(options.survivors_of.read_text("utf-8").splitlines())
        mutants = [mutant for mutant in faults + population if f"SURVIVED {mutant}" in earlier]
    else:
        mutants = faults + random.Random(options.seed).sample(population, options.sample or len(population))

    outcomes = {}
    with options.log.open("w", encoding="utf-8") as log:

        def report(mutant, test):
            outcomes[mutant] = test
            print(f"caught {mutant} by {test}" if test else f"SURVIVED {mutant}", file=log, flush=True)

        paths = [str(ROOT / "tests" / path) for path in options.tests or settings["tests"]]
        last = [ROOT / "tests" / path for path in options.last]
        arguments = [*paths, "-q", "-k", SETTINGS["deselect"], "-p", "no:cacheprovider"]
        status = pytest.main(arguments, plugins=[MutationRun(mutants, report, settings["stages"], last)])

    sampled = [test for mutant, test in outcomes.items() if not mutant.name]
    caught = len([test for test in sampled if test])
    print(f"The tests caught {caught} of {len(sampled)} mutants, out of a population of {len(population)}.")
    missed = [mutant.name for mutant, test in outcomes.items() if mutant.name and not test]
    for name in missed:
        print(f"A known fault is not caught: {name}.")
    return status or bool(missed)


if __name__ == "__main__":
    sys.exit(main())
