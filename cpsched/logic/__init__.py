"""Propositions and linear comparisons that nest, evaluate without a solver, and compile to native CP-SAT.

After Danó (2004), sections 2.1-2.3, with enforcement literals in place of the big-M constants.
"""

from cpsched.logic.encoding import Encoder
from cpsched.logic.terms import (
    FALSE,
    TRUE,
    Expression,
    Proposition,
    all_of,
    any_of,
    at_least,
    at_most,
    atom,
    exactly,
    iff,
    implies,
    integer,
    sum_of,
)

__all__ = [
    "FALSE",
    "TRUE",
    "Encoder",
    "Expression",
    "Proposition",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "atom",
    "exactly",
    "iff",
    "implies",
    "integer",
    "sum_of",
]
