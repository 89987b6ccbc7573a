"""Exact arithmetic on decimal weights, so that 0.1 + 0.2 costs 0.3 in the checker and the solvers alike."""

import math
from collections.abc import Iterable
from fractions import Fraction

Exact = int | Fraction


def exact(number: float | Exact) -> Exact:
    """The decimal that a float prints as, or the simple fraction that it stands for: 20 minutes are 1/3 of an hour."""
    if not isinstance(number, float):
        return number
    decimal = Fraction(repr(float(number)))
    simple = decimal.limit_denominator(10**8)
    return simple if float(simple) == number else decimal


def plain(number: Exact) -> float:
    """An int where the number is whole, else the nearest float."""
    return number.numerator if number.denominator == 1 else float(number)


def common_unit(weights: Iterable[float | Exact]) -> Fraction:
    """The largest number of which every weight is a whole multiple; 1 if all are zero."""
    numbers = [exact(weight) for weight in set(weights) if weight]
    if not numbers:
        return Fraction(1)
    return Fraction(math.gcd(*(n.numerator for n in numbers)), math.lcm(*(n.denominator for n in numbers)))
