"""Sums typed into a cell, such as =556*1.1. The cell keeps the result."""

import ast
import operator
import re
from collections.abc import Callable
from fractions import Fraction

from engine.data.case import Cell, Unreadable
from engine.data.cells import Convention, parse_cell
from engine.data.columns import Column, Kind

_NUMBER = re.compile(r"[\d.,]+(?:[ '\u00a0\u202f]\d{3}[\d.,]*)*(?:[eE][-+]?\d+)? ?%?")
_FIGURE = Column("", Kind.NUMBER, "")
_SIGNS = str.maketrans("×xX÷−", "***/-")
_OPERATIONS: dict[type, Callable[..., Fraction]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.UAdd: operator.pos, ast.USub: operator.neg,
}  # fmt: skip
_LONGEST = 200


def calculated(text: str, convention: Convention) -> Cell:
    """The value of a text that begins with =, or why it has none."""
    try:
        if len(text) > _LONGEST:
            raise ValueError
        plain = _NUMBER.sub(lambda match: _literal(match[0], convention), text.strip()[1:].translate(_SIGNS))
        return float(_value(ast.parse(plain.strip(), mode="eval").body))
    except ZeroDivisionError:
        return Unreadable(text, f"'{text}' divides by 0.")
    except (SyntaxError, ValueError, OverflowError):
        return Unreadable(text, f"'{text}' can't be calculated. Use numbers, brackets and + - * /, as in =556*2.")


def product(number: float, factor: float) -> float:
    """As on paper: 556 × 1.1 is 611.6, and not a hair more."""
    return float(f"{number * factor:.15g}")


def _literal(text: str, convention: Convention) -> str:
    number = parse_cell(_FIGURE, text, convention)
    if not isinstance(number, float):
        raise ValueError
    return f" {number!r} "


def _value(node: ast.expr) -> Fraction:
    match node:
        case ast.Constant(float() as number):
            return Fraction(repr(number))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATIONS:
            return _OPERATIONS[type(sign)](_value(operand))
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATIONS:
            return _OPERATIONS[type(sign)](_value(left), _value(right))
    raise ValueError
