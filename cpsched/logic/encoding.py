"""Terms as native CP-SAT: clauses, and linear constraints under enforcement literals."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from cpsched.logic.terms import COMPARISONS, Expression, Term, as_expression, as_proposition

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel


class Encoder:
    """Adds terms to any `CpModel`. A term that is used twice is encoded once.

    `resolve` gives the literal or linear expression for an atom's subject. By default the subject is one already.
    """

    def __init__(self, model: "CpModel", resolve: Callable[[Any], Any] = lambda subject: subject) -> None:
        self.model = model
        self._resolve = resolve
        self._encoded: dict[int, tuple[Expression, Any]] = {}

    def require(self, proposition: Term, *, when: Sequence[Any] = ()) -> None:
        """Make a proposition hold wherever all the literals in `when` do."""
        self._enforce(as_proposition(proposition), True, list(when))

    def indicator(self, proposition: Term) -> Any:
        """A literal that is true exactly when the proposition is."""
        term = as_proposition(proposition)
        if term.op == "not":
            return ~self.indicator(term.args[0])
        if term.op in ("atom", "constant"):
            literal = self._resolve(term.args[0]) if term.op == "atom" else term.args[0]
            return self.model.new_constant(int(literal)) if isinstance(literal, int) else literal
        if id(term) not in self._encoded:
            literal = self.model.new_bool_var("")
            self._enforce(term, True, [literal])
            self._enforce(term, False, [~literal])
            self._encoded[id(term)] = term, literal
        return self._encoded[id(term)][1]

    def linear(self, expression: Term) -> Any:
        """A linear expression that equals the term, for constraints and objectives of your own."""
        from ortools.sat.python.cp_model import LinearExpr

        term = as_expression(expression)
        match term.op, term.args:
            case "constant", (value,):
                return int(value)
            case "integer", (subject,):
                return self._resolve(subject)
            case "+", parts:
                return LinearExpr.sum([self.linear(part) for part in parts])
            case "*", (factor, other) if factor.op == "constant":
                return int(factor.args[0]) * self.linear(other)
            case "*", _:
                return self._product(term)
        return self.indicator(term)

    def _product(self, term: Expression) -> Any:
        from cpsched.core.cpsat import span

        if id(term) not in self._encoded:
            switch, value = self.indicator(term.args[0]), self.linear(term.args[1])
            lowest, highest = span(value)
            product = self.model.new_int_var(min(lowest, 0), max(highest, 0), "")
            self.model.add(product == value).only_enforce_if(switch)
            self.model.add(product == 0).only_enforce_if(~switch)
            self._encoded[id(term)] = term, product
        return self._encoded[id(term)][1]

    def _enforce(self, term: Expression, truth: bool, when: list[Any]) -> None:
        """Where `when` holds, the term has this truth value."""
        if term.op == "not":
            self._enforce(term.args[0], not truth, when)
        elif term.op in COMPARISONS:
            left, right = map(self.linear, term.args)
            self.model.add((COMPARISONS if truth else _OPPOSITES)[term.op](left, right)).only_enforce_if(when)
        else:
            for clause in self._clauses(term, truth):
                self.model.add_bool_or(clause).only_enforce_if(when)

    def _clauses(self, term: Expression, truth: bool) -> list[list[Any]]:
        if not term.parts:
            return [[self.indicator(term) if truth else ~self.indicator(term)]]
        literals = [self.indicator(part) for part in term.args]
        if term.op == "iff":
            left, right = literals[0], literals[1] if truth else ~literals[1]
            return [[~left, right], [left, ~right]]
        if term.op == "implies":
            literals[0] = ~literals[0]
        signed = literals if truth else [~literal for literal in literals]
        return [[literal] for literal in signed] if (term.op == "and") == truth else [signed]


_OPPOSITES: dict[str, Callable[[Any, Any], Any]] = {
    "<=": lambda left, right: left > right,
    ">=": lambda left, right: left < right,
    "==": lambda left, right: left != right,
}
