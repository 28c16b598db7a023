"""Eleven problems of otbenchmark 0.2.1, restated: limit state, variables and the reference probability."""

from spanlife.uncertainty import RandomVector, Variable
from spanlife.uncertainty._expression import parse_expression


def _all(distribution, *pairs):
    return [Variable(distribution, *pair) for pair in pairs]


_TWO = _all("normal", (0, 1), (0, 1))
_RP38 = "155900 - x1*x2**3/(2*x3**3)*(x4**2 - 4*x5*x6*x7**2 + x4*(x6 + 4*x5 + 2*x6*x7))/(x4*x5*(x4 + x6 + 2*x6*x7))"
_BRANCHES = "3 + 0.1*(x1 - x2)**2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)**2 + (x1 + x2)/sqrt(2)"
PROBLEMS = {
    "R-S": ("x1 - x2", _all("normal", (4, 1), (2, 1)), 0.0786496),
    "beam": ("x1 - x2/(100*pi)", [Variable("lognormal", 300, 30), Variable("normal", 75_000, 5000)], 0.0291982),
    "RP8": ("x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6", _all("lognormal", *[(120, 12)] * 4, (50, 10), (40, 8)), 7.89793e-4),
    "RP22": ("2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2", _TWO, 4.20731e-3),
    "RP24": ("2.5 - 0.2357*(x1 - x2) + 0.00463*(x1 + x2 - 20)**4", _all("normal", (10, 3), (10, 3)), 2.86e-3),
    "RP28": ("x1*x2 - 146.14", _all("normal", (78_064, 11_710), (0.0104, 0.00156)), 1.45329e-7),
    "RP31": ("2 - x2 + 256*x1**4", _TWO, 3.22668e-3),
    "RP38": (_RP38, _all("normal", *((m, m / 10) for m in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036))), 8.1e-3),
    "RP54": (" + ".join(f"x{n}" for n in range(1, 21)) + " - 8.951", [Variable("exponential", 1)] * 20, 9.98e-4),
    "RP75": ("3 - x1*x2", _TWO, 9.81930e-3),
    "four branches": (f"min({_BRANCHES}, x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))", _TWO, 2.22280e-3),
}


def problem(text, variables):
    vector = RandomVector({f"x{n}": variable for n, variable in enumerate(variables, 1)})
    return parse_expression(text, vector.variables)[0], vector
