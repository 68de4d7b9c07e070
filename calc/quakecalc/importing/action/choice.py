"""Finds the design action among the spectra and seismic loads of a model, one direction at a time."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from quakecalc.errors import Fault, InputError
from quakecalc.importing.account import Account
from quakecalc.importing.action.records import EurocodeSite, ModelActions, SeismicCase
from quakecalc.importing.action.site import EXAMPLE_SITE, ActionOptions, seismic_keys
from quakecalc.importing.model import Origin
from quakecalc.refusal import quoted

CasesByDirection = Mapping[str, SeismicCase]

# Designers scale a case up to reach a share of the static base shear. Cases of one table that differ by more than this
# differ by a behaviour factor, which is at least 1.5, or are the 30 % component.
_LARGEST_SCALING = 1.4
# Words in the name of a function or a case that is not for strength: in English or Spanish, or a limit state's letters.
_NOT_FOR_STRENGTH = re.compile(
    r"(?<![A-Z])(ELAS|DRIFT|DERIVA|SERVIC|FREQUENT|(SLS|SLD|SLO|DLS)[XY]?(?![A-Z]))", re.IGNORECASE
)


@dataclass(frozen=True)
class ChosenAction:
    """The seismic action of the project, and the designer's cases that it is compared with."""

    seismic: Mapping[str, object]  # the keys of that block; none if there is no Eurocode 8 action
    site: EurocodeSite | None  # the model's, if the action comes from it
    cases: CasesByDirection  # the design case in each direction that has one
    tables: CasesByDirection  # where that is a static load: the tabulated spectrum that the model has beside it
    others: tuple[SeismicCase, ...]  # the model's other functions and loads, each once
    options: ActionOptions

    @property
    def taken(self) -> list[SeismicCase]:
        """Return all cases and loads that the project uses."""
        return [*self.cases.values(), *self.tables.values()]

    @property
    def spectra(self) -> CasesByDirection:
        """Return the design cases whose spectra have values."""
        cases = {**self.cases, **self.tables}
        return {direction: case for direction, case in cases.items() if case.points}

    @property
    def function_names(self) -> list[str]:
        """Return the names of the functions or loads that were taken."""
        return list(dict.fromkeys(case.function.name for case in self.taken))


def choose_action(
    actions: ModelActions, directions: Sequence[str], options: ActionOptions, account: Account
) -> ChosenAction:
    """Return the project's seismic action.

    Args:
        actions: All that the model has.
        directions: Those of the project: x, or x and y.
        options: What the user gave on the command line.
        account: It is told of the actions that are not taken, and of a country whose annex is not known.

    Raises:
        InputError: If several Eurocode 8 actions could be the design action, or the options are not valid.
    """
    offered = _named(actions, options.functions) if options.functions else list(actions.cases)
    cases, undecided = _by_direction(offered, directions)
    sites = {case.eurocode.site for case in cases.values() if case.eurocode}
    if len(sites) > 1 or any(case.eurocode for case in undecided):
        undecided += cases.values()
        if options.missing_keys:
            raise InputError(_question(undecided))
        cases = {}
        sites = set()
    site = sites.pop() if sites else None

    static_directions = [direction for direction, case in cases.items() if case.is_static]
    tables, _ = _by_direction([case for case in actions.cases if not case.eurocode], static_directions)
    action = ChosenAction(
        seismic=seismic_keys(site, _behaviour_factors(cases, directions), options),
        site=site,
        cases=cases,
        tables=tables,
        others=_other_functions(actions, [*cases.values(), *tables.values()]),
        options=options,
    )
    _account_for_others(action, undecided, account)
    _account_for_country(action, account)
    return action


def _by_direction(
    offered: Sequence[SeismicCase], directions: Sequence[str]
) -> tuple[dict[str, SeismicCase], list[SeismicCase]]:
    """Return the design case of each direction that clearly has one, and the rivals in the other directions."""
    cases = {}
    undecided = []
    for direction in directions:
        rivals = _design_cases([case for case in offered if case.direction == direction])
        if len(rivals) == 1:
            cases[direction] = rivals[0]
        else:
            undecided += rivals
    return cases, undecided


def _behaviour_factors(cases: CasesByDirection, directions: Sequence[str]) -> dict[str, float]:
    """Return q by direction, or nothing if no case has one. A direction without its own takes the other's."""
    stated = {direction: case.eurocode.q for direction, case in cases.items() if case.eurocode}
    if not stated:
        return {}
    return dict.fromkeys(directions, min(stated.values())) | stated


def _other_functions(actions: ModelActions, taken: Sequence[SeismicCase]) -> tuple[SeismicCase, ...]:
    taken_functions = {case.function for case in taken}
    others: dict[Origin, SeismicCase] = {}
    for case in (*actions.cases, *actions.unused):
        if case.function not in taken_functions:
            others.setdefault(case.function, case)
    return tuple(others.values())


def _named(actions: ModelActions, names: Sequence[str]) -> list[SeismicCase]:
    """Return the cases that the user named, by their own names or by those of their functions."""
    every_case = (*actions.cases, *actions.unused)
    named = []
    for name in names:
        matching = [case for case in every_case if name.upper() == case.origin.name.upper()]
        matching += [case for case in every_case if name.upper() == case.function.name.upper()]
        if not matching:
            hint = f"The model has: {_listing(every_case)}." if every_case else f"Give the site: {EXAMPLE_SITE}"
            raise InputError(Fault(f"the model has no spectrum or Eurocode 8 load named {quoted(name)}", hint))
        named += matching
    return named


def _design_cases(offered: Sequence[SeismicCase]) -> list[SeismicCase]:
    """Return the one design case among those of a direction, or the rivals if the model does not show which it is."""
    cases = _preferring(offered, lambda case: bool(case.eurocode and case.eurocode.q > 1))
    if any(case.eurocode and case.eurocode.q > 1 for case in cases):
        cases = _preferring(cases, lambda case: not case.is_static)
    cases = _preferring(cases, lambda case: case.in_strength_combination)
    cases = _preferring(cases, lambda case: case.in_combination)
    cases = _preferring(cases, lambda case: not _is_named_for_other_use(case))

    # Of cases with equal parameters, the one that applies its function as it stands represents them all.
    with_parameters = [case for case in cases if case.eurocode]
    with_parameters.sort(key=lambda case: (not case.is_static, -abs(case.scale - 1)))
    rivals = list({case.eurocode: case for case in with_parameters}.values())
    tables = [_at_largest_scale(case, offered) for case in cases if not case.eurocode]
    return rivals + _distinct_tables(tables)


def _preferring(cases: Sequence[SeismicCase], is_preferred: Callable[[SeismicCase], bool]) -> Sequence[SeismicCase]:
    """Return the preferred cases, or all if none is preferred."""
    return [case for case in cases if is_preferred(case)] or cases


def _is_named_for_other_use(case: SeismicCase) -> bool:
    return bool(_NOT_FOR_STRENGTH.search(f"{case.function.name} {case.origin.name}"))


def _at_largest_scale(case: SeismicCase, offered: Sequence[SeismicCase]) -> SeismicCase:
    """Return the case that scales the same table up the most, which is on the safe side."""
    same_table = [other for other in offered if other.function == case.function]
    scaled_up = [other for other in same_table if other.peak <= _LARGEST_SCALING * case.peak]
    return max([case, *scaled_up], key=lambda other: other.peak)


def _distinct_tables(cases: Sequence[SeismicCase]) -> list[SeismicCase]:
    """Return the cases without those that are the same spectrum as another, at a slightly smaller scale."""
    distinct: list[SeismicCase] = []
    for case in sorted(cases, key=lambda case: -case.peak):
        is_repeated = any(
            larger.points == case.points
            or (larger.function == case.function and larger.peak <= _LARGEST_SCALING * case.peak)
            for larger in distinct
        )
        if not is_repeated:
            distinct.append(case)
    return distinct


def _question(rivals: Sequence[SeismicCase]) -> Fault:
    cause = f"the model does not show which of these is the design action: {_listing(rivals)}"
    name = rivals[0].function.name
    hint = (
        f'Ask the designer, and name it, as in: --function "{name}". Where the national annex asks for both types of '
        "spectrum, import the model once for each."
    )
    return Fault(cause, hint, line=rivals[0].function.line)


def _listing(cases: Sequence[SeismicCase]) -> str:
    return "; ".join(dict.fromkeys(case.text for case in cases))


def _account_for_others(action: ChosenAction, undecided: Sequence[SeismicCase], account: Account) -> None:
    for case in undecided:
        if case.points or case.eurocode:
            account.leave_out("undecided_spectra", Origin(case.text, line=case.function.line))
    open_functions = {case.function for case in undecided}
    for case in action.others:
        if case.function not in open_functions:
            account.leave_out("other_spectra", Origin(case.text, line=case.function.line))


def _account_for_country(action: ChosenAction, account: Account) -> None:
    """Keep the checks from passing if the spectrum's shape is that of an annex which nobody has given."""
    site = action.site
    if not site or not site.country or action.options.national:
        return
    own_shape_applies = site.own_shape and not {"ground", "spectrum_type"} & action.options.site.keys()
    if not own_shape_applies:
        line = next(case.function.line for case in action.cases.values() if case.eurocode)
        account.approximate("country", Origin(site.country, line=line))
