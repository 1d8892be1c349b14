"""Formulas in the gathering size c. They are parsed and interpreted here, never run as code."""

import ast
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from sideward import limits
from sideward.arrays import FloatArray
from sideward.errors import InputError, quoted

Formula = Callable[[FloatArray], Any]

_OPERATORS: dict[type[ast.AST], np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_OF_ONE: dict[str, np.ufunc] = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "abs": np.abs}
_OF_SEVERAL: dict[str, np.ufunc] = {"min": np.minimum, "max": np.maximum}
_DEEPEST = 100
GRAMMAR = f"numbers, c, + - * / **, brackets and {', '.join([*_OF_SEVERAL, *_OF_ONE])}"


def parse_formula(text: str) -> Formula:
    """Turn text such as `min(1, 3/c**0.7)` into a function of an array of sizes."""
    if len(text) > limits.FORMULA_CHARACTERS:
        raise InputError(f"a formula may have at most {limits.FORMULA_CHARACTERS} characters.")
    if text.count("(") > text.count(")"):
        raise InputError(
            f"{quoted(text)} has a bracket left open. In a list, put quotes around a formula "
            "that has a comma."
        )
    try:
        tree = ast.parse(text.strip().replace("^", "**"), mode="eval")
        if "#" in text:
            raise SyntaxError
        return _interpret(tree.body, depth=0)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        raise InputError(
            f'cannot read {quoted(text)}. Give a probability, "matched", or a formula '
            f"made of {GRAMMAR}."
        ) from None


def _interpret(node: ast.expr, depth: int) -> Formula:
    def apply(function: Callable[..., Any], *operands: ast.expr) -> Formula:
        parts = [_interpret(operand, depth + 1) for operand in operands]
        return lambda c: function(*(part(c) for part in parts))

    match node:
        case _ if depth > _DEEPEST:
            raise RecursionError
        case ast.Name(id="c"):
            return lambda c: c
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            # As a float, 9**9**9 overflows at once instead of filling the memory.
            number = float(value)
            return lambda c: number
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return apply(_OPERATORS[type(operator)], left, right)
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return apply(_OPERATORS[type(sign)], operand)
        case ast.Call(ast.Name(id=name), [argument], []) if name in _OF_ONE:
            return apply(_OF_ONE[name], argument)
        case ast.Call(ast.Name(id=name), [_, _, *_] as arguments, []) if name in _OF_SEVERAL:
            return apply(lambda *values: reduce(_OF_SEVERAL[name], values), *arguments)
    raise SyntaxError
