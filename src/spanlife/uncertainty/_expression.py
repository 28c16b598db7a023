"""A limit state written as arithmetic. It is parsed into a tree of NumPy operations, and never run as code."""

import ast
import difflib
import re
from collections.abc import Callable, Collection
from functools import reduce
from typing import Any

import numpy as np

from spanlife._base import _limits
from spanlife._base._arrays import Floats
from spanlife.uncertainty._vector import Values

_OPERATORS = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power}
_SIGNS = {ast.USub: np.negative, ast.UAdd: np.positive}
_OF_ONE = {"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos}
_OF_MANY = {"min": np.minimum, "max": np.maximum}
RESERVED = ("pi", *_OF_ONE, *_OF_MANY)
_ALLOWED = f"Use numbers, variables, + - * / ** ( ) and {' '.join(RESERVED)}"
_TOKEN = re.compile(r"(\d+\.?\d*(?:[eE][+-]?\d+)?|\.\d+(?:[eE][+-]?\d+)?)|([^\W\d]\w*)|(\S)")


def parse_expression(text: str, variables: Collection[str]) -> tuple[Callable[[Values], Floats], set[str]]:
    """Return a formula's function and the variables that it uses, or raise ValueError with the remedy."""
    if len(text) > _limits.EXPRESSION_CHARACTERS:
        raise ValueError(f"it is longer than {_limits.EXPRESSION_CHARACTERS} characters. Use Python for such a model")
    names: list[str] = []

    def neutral(token: re.Match[str]) -> str:
        """Hide a user's name from Python's parser, so that `lambda` is a variable like any other."""
        number, name, other = token.groups()
        if other == "^":
            raise ValueError("write a power as **, not ^")
        if other and other not in "+-*/(),":
            raise ValueError(f"'{other}' has no meaning here. {_ALLOWED}")
        if name and name not in variables and name not in RESERVED:
            close = difflib.get_close_matches(name, [*variables, *RESERVED], 1, 0.5)
            remedy = f"Did you mean '{close[0]}'" if close else _ALLOWED
            raise ValueError(f"'{name}' is no variable or function. {remedy}")
        names.append(name)
        return other or (f" _{len(names) - 1} " if name else f" {min(float(number), 1e308)!r} ")

    try:
        tree = ast.parse(" ".join(_TOKEN.sub(neutral, text).split()), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError("this is no complete formula, or is nested too deeply. Check brackets and operators") from None
    function = _build(tree, names, 0)

    def evaluate(values: Values) -> Floats:
        with np.errstate(all="ignore"):  # the caller is told of NaN
            return np.broadcast_to(function(values), next(iter(values.values())).shape)

    return evaluate, set(names) & set(variables)


def _build(node: ast.expr, names: list[str], depth: int) -> Callable[[Values], Any]:
    if depth > _limits.EXPRESSION_DEPTH:
        raise ValueError(f"it is nested more than {_limits.EXPRESSION_DEPTH} deep. Simplify it")

    def inner(child: ast.expr) -> Callable[[Values], Any]:
        return _build(child, names, depth + 1)

    match node:
        case ast.Constant(float(number)):
            return lambda _: number
        case ast.Name(code) if (name := names[int(code[1:])]) not in (*_OF_ONE, *_OF_MANY):
            return lambda values: np.pi if name == "pi" else values[name]
        case ast.UnaryOp(sign, operand) if type(sign) in _SIGNS:
            apply, parts = _SIGNS[type(sign)], [inner(operand)]
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            apply, parts = _OPERATORS[type(operator)], [inner(left), inner(right)]  # type: ignore[assignment]
        case ast.Call(ast.Name(code), [argument], []) if names[int(code[1:])] in _OF_ONE:
            apply, parts = _OF_ONE[names[int(code[1:])]], [inner(argument)]  # type: ignore[assignment]
        case ast.Call(ast.Name(code), [_, _, *_] as arguments, []) if names[int(code[1:])] in _OF_MANY:
            pairwise, parts = _OF_MANY[names[int(code[1:])]], list(map(inner, arguments))
            return lambda values: reduce(pairwise, (part(values) for part in parts))
        case _:
            raise ValueError(
                f"a part of it is not arithmetic, or a function has the wrong number of arguments. {_ALLOWED}"
            )
    return lambda values: apply(*(part(values) for part in parts))
