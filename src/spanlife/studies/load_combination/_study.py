"""The load-combination study: factors, curves, and how safe each rule is."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, combinations_with_replacement, product
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.runner._step import Context, Resources, Study, Tables, step
from spanlife.studies.load_combination import _rules
from spanlife.studies.load_combination._case import CombinationCase, Rule
from spanlife.studies.load_combination._messages import Say
from spanlife.studies.load_combination._notes import FACTOR_ERROR, note_assumptions, note_findings
from spanlife.uncertainty._design_values import DIRECTIONS, Surface, Terms, vertices
from spanlife.uncertainty._pulse_loads import NORMAL, Load

Row = tuple[str, dict[str, Any]]  # a table's name, and a row of it
_LATTICE_ERROR = 1e-3  # a rule that misses by less counts as safe
_TABLES = ("combination", "design_values", "combination_curves", "storey_factors", "rule_checks", "combined_effects")


def build_surface(case: CombinationCase, beta: float, method: Literal["form", "exact"]) -> Surface:
    """Build the surface of one of a case's sides."""
    names = list(case.loads)
    loads = [
        Load.of(x.variable().from_normal, x.repetitions, x.active_share, x.coefficient_cov) for x in case.loads.values()
    ]
    exclusive = [[names.index(name) for name in group] for group in case.exclusive]
    surface = Surface(loads, beta, method, case.favourable, case.correlation_matrix(), exclusive)
    for name, load, value in zip(names, loads, surface.design_values, strict=True):
        if value < 1e-3 * np.abs(np.interp([-1.0, 1.0], NORMAL, load.values)).max():
            remedy = "Check its mean, scatter and active_share."
            if case.favourable:
                is_positive = case.loads[name].variable().mean > 0.0
                remedy = "It cannot be counted on: leave it out." if is_positive else "Give it a positive mean."
            raise InputError(
                f"loads.{name}: its design value at beta = {beta:g} is not above zero, or barely, so it has no "
                f"factors. {remedy}"
            )
    return surface


@step(
    "combination",
    stage="stochastic",
    writes=list(_TABLES),
    resources=lambda work: Resources(110, 1000, 1),
    figures=["spanlife.studies.load_combination._page:FIGURES"],
)
def combination_tables(case: CombinationCase, earlier: Tables, context: Context) -> Tables:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    is_random = any(load.coefficient_cov for load in case.loads.values())
    note_assumptions(case, context.notes)
    for side, beta in product(case.sides(), dict.fromkeys(case.beta)):
        for method in ("exact",) if is_random else ("form", "exact"):
            surface = build_surface(side, beta, method)  # type: ignore[arg-type]
            for table, row in (*_factors(side, surface), *(_checks(side, surface) if method == "exact" else ())):
                rows[table].append({"method": method, "beta": beta} | row | {"favourable": side.favourable})
            if method == "exact":
                note_findings(side, surface, context.notes)
    tables = {name: pd.DataFrame(rows[name]) for name in _TABLES}
    checks, effects = tables["rule_checks"], tables["combined_effects"]
    if len(checks):
        unsafe = checks["rule"][~checks["safe"] & checks["rule"].isin([*case.rules, "fiessler"])].unique()
        if len(unsafe):
            template = Say.unsafe_rule if len(unsafe) == 1 else Say.unsafe_rules
            context.notes.add(template(rules=[repr(name) for name in unsafe]))
    if len(effects):
        for row in effects[~effects["safe"] & (effects["rule"] != "plain sum")].itertuples():
            context.notes.add(Say.unsafe_value(combination=row.combination, rule=row.rule))
    context.notes.add(Say.lattice_error(error=FACTOR_ERROR))
    return tables


def _dependence(surface: Surface, i: int, j: int) -> str:
    if surface.exclude(i, j):
        return "exclusive"
    return "correlated" if surface.correlation(i, j) else "independent"


def _factors(case: CombinationCase, surface: Surface) -> Iterator[Row]:
    names = list(case.loads)
    for name, load, value in zip(names, surface.loads, surface.design_values, strict=True):
        pulses = {"pulse_mean": case.loads[name].variable().mean, "repetitions": load.repetitions}
        yield "design_values", {"load": name, "design_value": value, **pulses}
    for i, j in combinations_with_replacement(range(len(names)), 2):
        pair = {"load_a": names[i], "load_b": names[j]}
        tangents = {"tangent_a": surface.tangent(i, j), "tangent_b": surface.tangent(j, i)}
        psi = surface.pair_factor(i, j)
        yield "combination", {**pair, "psi": psi, **tangents, "dependence": _dependence(surface, i, j)}
        for a, b in [(1.0, 0.0), *surface.curve(i, j), (0.0, 1.0)]:
            yield "combination_curves", pair | {"c_a": a, "c_b": b}
    for name, count in case.storeys.items():
        factors = surface.storey_factors(names.index(name), count)
        yield from (("storey_factors", {"load": name, "count": n, "psi": psi}) for n, psi in enumerate(factors, 1))


def _rule(rule: Rule, names: list[str], surface: Surface, pair_factors: Floats) -> Callable[[Terms], float]:
    size = len(names)
    if rule.kind == "din-1050":
        return partial(_rules.by_din_1050, 160 / 180 if rule.factor is None else rule.factor, 0)
    if rule.kind == "load-reduction":
        halves = np.array([[surface.needed([(i, 1.0), (j, 1.0)]) / 2 for j in range(size)] for i in range(size)])
        return partial(_rules.by_reduction, halves if rule.factor is None else np.full((size, size), rule.factor))
    factors = _rules.turkstra_factors(surface) if rule.kind == "turkstra" else pair_factors.copy()
    if rule.kind == "companion":
        factors[:] = [rule.by_load.get(name, np.delete(factors[i], i).max(initial=0.0)) for i, name in enumerate(names)]
    for leading, other, factor in rule.by_pair:
        i, j = names.index(leading), names.index(other)
        factors[i, j], factors[j, i] = factor, factor if rule.kind == "fiessler" else factors[j, i]
    return partial(_rules.by_leading_load, factors, favourable=surface.favourable)


def _checks(case: CombinationCase, surface: Surface) -> Iterator[Row]:
    """Test each rule: on pairs in 19 directions, on more loads at the vertices of Fiessler's rule and all alike."""
    names, factors = list(case.loads), surface.pair_factors()
    kinds = ["fiessler"] if case.favourable else get_args(Rule.model_fields["kind"].annotation)
    declared = {kind: Rule(kind=kind) for kind in kinds} | case.rules
    rules = {name: _rule(rule, names, surface, factors) for name, rule in declared.items()}
    if not any(load.coefficient_cov for load in surface.loads):
        approximate = build_surface(case, surface.beta, "form").pair_factors()
        rules["fiessler, by FORM"] = partial(_rules.by_leading_load, approximate, favourable=case.favourable)
    sums: dict[str, list[Terms]] = {
        f"{names[i]} + {names[j]}": [[(i, a), (j, b)] for a, b in DIRECTIONS]
        for i, j in combinations(range(len(names)), 2)
    }
    if len(names) > 2:
        sums["three or more"] = [*vertices(factors), [(i, 1.0) for i in range(len(names))]]
    for name, rule in rules.items():
        for label, directions in sums.items():
            ratios = np.array([rule(terms) / surface.needed(terms) for terms in directions])
            reached = [surface.reached(terms, rule(terms)) for terms in directions]
            safe = _is_safe(ratios, favourable=case.favourable)
            extremes = {"least_ratio": ratios.min(), "greatest_ratio": ratios.max(), "least_beta": min(reached)}
            yield "rule_checks", {"rule": name, "loads": label, **extremes, "safe": safe}
    for name, effects in case.combinations.items():
        terms = [(names.index(load), a) for load, sizes in effects.items() for a in sizes]
        if len(terms) > 3 and any(surface.loads[i].coefficient_cov for i, _ in terms):
            raise InputError(f"combinations.{name}: with random coefficients it can have three effects. Split it.")
        storeys = {
            names.index(load): surface.storey_factors(names.index(load), len(sizes)) for load, sizes in effects.items()
        }
        values = {"exact": surface.value(terms), "plain sum": sum(a for _, a in terms)}
        values |= {rule: rules[rule](terms) for rule in ("fiessler", *case.rules)}
        values["groups"] = _rules.by_groups(factors, storeys, terms, favourable=case.favourable)
        for label, value in values.items():
            safe = _is_safe(np.array(value / values["exact"]), favourable=case.favourable)
            found = {"value": value, "beta_reached": surface.reached(terms, value), "safe": safe}
            yield "combined_effects", {"combination": name, "rule": label, **found}


def _is_safe(ratios: Floats, *, favourable: bool) -> bool:
    """Tell whether a rule's values over the exact ones are all on the safe side, Fiessler (4.9) and (4.10)."""
    return bool(ratios.max() < 1.0 + _LATTICE_ERROR if favourable else ratios.min() > 1.0 - _LATTICE_ERROR)


STUDY = Study(
    CombinationCase, [combination_tables], "spanlife.studies.load_combination._page:combination_findings", "combination"
)
