"""The terms of the logic. Each is an operator with arguments, and knows no solver."""

import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn

import attrs

from cpsched.core.errors import InputError

DEEPEST = 100
"""The limit on nesting. Chains such as `a & b & c` and `a + b + c` are flat, however long."""

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}

_MEANINGS: dict[str, Callable[..., Any]] = {
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "implies": lambda premise, conclusion: not premise or bool(conclusion),
    "iff": lambda left, right: bool(left) == bool(right),
    "+": lambda *values: sum(values),
    "*": operator.mul,
    **COMPARISONS,
}
_LEAVES = ("atom", "integer", "constant")

Values = Mapping[Any, int] | Callable[[Any], int]


@attrs.frozen(eq=False, repr=False)
class Expression:
    """A whole number. Add and subtract, multiply by a constant or a proposition, and compare."""

    op: str
    args: tuple[Any, ...]
    depth: int = attrs.field(init=False)

    @depth.default
    def _depth(self) -> int:
        depth = 1 + max((part.depth for part in self.parts), default=0)
        if depth > DEEPEST:
            raise InputError(f"a proposition may nest at most {DEEPEST} deep")
        return depth

    @property
    def parts(self) -> tuple["Expression", ...]:
        return () if self.op in _LEAVES else self.args

    def evaluate(self, values: Values) -> int:
        """The value, given each atom's: from a mapping, or a function such as a CP-SAT solver's `value`."""
        if self.op == "constant":
            return self.args[0]  # type: ignore[no-any-return]
        if self.op in _LEAVES:
            value = values[self.args[0]] if isinstance(values, Mapping) else values(self.args[0])
            return bool(value) if self.op == "atom" else int(value)
        return _MEANINGS[self.op](*(part.evaluate(values) for part in self.args))  # type: ignore[no-any-return]

    def atoms(self) -> list[Any]:
        """What the atoms and integers stand for, in order of appearance, with repeats."""
        if self.op in ("atom", "integer"):
            return [self.args[0]]
        return [subject for part in self.parts for subject in part.atoms()]

    def structure(self) -> tuple[Any, ...]:
        """The term as nested tuples, to compare terms by: `==` itself builds a proposition."""
        return (self.op, *(self.args if self.op in _LEAVES else (part.structure() for part in self.args)))

    def __repr__(self) -> str:
        if self.op in _LEAVES:
            return str(self.args[0])
        words = [f"({part})" if part.parts else str(part) for part in self.args]
        return f"not {words[0]}" if self.op == "not" else f" {self.op} ".join(words)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a proposition has no truth value until a solution gives it one, so Python's and, or, not, if and "
            "chained comparisons cannot work on it: write p & q, p | q, ~p, implies(p, q), or call evaluate()"
        )

    def __hash__(self) -> int:
        return id(self)

    def __add__(self, other: "Term") -> "Expression":
        return sum_of([self, other])

    def __radd__(self, other: "Term") -> "Expression":
        return sum_of([other, self])

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: "Term") -> "Expression":
        return self + -as_expression(other)

    def __rsub__(self, other: "Term") -> "Expression":
        return sum_of([-self, other])

    def __mul__(self, other: "Term") -> "Expression":
        """The product with a constant, or with a proposition as in Danó's (2.43)-(2.45)."""
        factors = (as_expression(other), self)
        for first, second in (factors, factors[::-1]):
            if first.op == "constant":
                return Expression("*", (first, second))
        for first, second in (factors, factors[::-1]):
            if isinstance(first, Proposition):
                return Expression("*", (first, second))
        raise TypeError("one factor of a product must be a constant or a proposition")

    __rmul__ = __mul__

    def __le__(self, other: "Term") -> "Proposition":
        return Proposition("<=", (self, as_expression(other)))

    def __ge__(self, other: "Term") -> "Proposition":
        return Proposition(">=", (self, as_expression(other)))

    def __lt__(self, other: "Term") -> "Proposition":
        return ~self.__ge__(other)

    def __gt__(self, other: "Term") -> "Proposition":
        return ~self.__le__(other)

    def __eq__(self, other: "Term") -> "Proposition":  # type: ignore[override]
        return Proposition("==", (self, as_expression(other)))

    def __ne__(self, other: "Term") -> "Proposition":  # type: ignore[override]
        return ~self.__eq__(other)


class Proposition(Expression):
    """True or false, and in a sum 1 or 0: every proposition is its own indicator. Combine with `~`, `&`, `|`."""

    __slots__ = ()

    def __invert__(self) -> "Proposition":
        return Proposition("not", (self,))

    def __and__(self, other: "Term") -> "Proposition":
        return all_of([self, other])

    def __or__(self, other: "Term") -> "Proposition":
        return any_of([self, other])

    __rand__ = __and__
    __ror__ = __or__


Term = Any
"""An expression, a whole number, a truth value, or a variable of a `CpModel`."""

TRUE = Proposition("constant", (True,))
FALSE = Proposition("constant", (False,))


def atom(subject: Any) -> Proposition:
    """A proposition that stands for something else: a CP-SAT literal, or any key that `evaluate` will be given."""
    return Proposition("atom", (subject,))


def integer(subject: Any) -> Expression:
    """A whole number that stands for something else: a CP-SAT variable or linear expression, or any key."""
    return Expression("integer", (subject,))


def as_expression(term: Term) -> Expression:
    if isinstance(term, Expression):
        return term
    if isinstance(term, bool):
        return TRUE if term else FALSE
    if isinstance(term, numbers.Integral):
        return Expression("constant", (int(term),))
    if type(term).__module__.startswith("ortools") and hasattr(term, "is_integer"):
        return atom(term) if getattr(term, "is_boolean", hasattr(term, "negated")) else integer(term)
    raise TypeError(f"{term!r} is not a whole number, a proposition or a CP-SAT variable")


def as_proposition(term: Term) -> Proposition:
    if not isinstance(expression := as_expression(term), Proposition):
        raise TypeError(f"{term!r} is a number, not a proposition: compare it with something")
    return expression


def _flat(op: str, terms: Iterable[Expression]) -> tuple[Expression, ...]:
    return tuple(part for term in terms for part in (term.args if term.op == op else (term,)))


def sum_of(terms: Iterable[Term]) -> Expression:
    parts = _flat("+", map(as_expression, terms))
    return Expression("+", parts) if parts else as_expression(0)


def all_of(propositions: Iterable[Term]) -> Proposition:
    parts = _flat("and", map(as_proposition, propositions))
    return Proposition("and", parts) if parts else TRUE


def any_of(propositions: Iterable[Term]) -> Proposition:
    parts = _flat("or", map(as_proposition, propositions))
    return Proposition("or", parts) if parts else FALSE


def implies(premise: Term, conclusion: Term) -> Proposition:
    return Proposition("implies", (as_proposition(premise), as_proposition(conclusion)))


def iff(left: Term, right: Term) -> Proposition:
    return Proposition("iff", (as_proposition(left), as_proposition(right)))


def at_least(count: int, propositions: Iterable[Term]) -> Proposition:
    return sum_of(map(as_proposition, propositions)) >= count


def at_most(count: int, propositions: Iterable[Term]) -> Proposition:
    return sum_of(map(as_proposition, propositions)) <= count


def exactly(count: int, propositions: Iterable[Term]) -> Proposition:
    return sum_of(map(as_proposition, propositions)) == count
