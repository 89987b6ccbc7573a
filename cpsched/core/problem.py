"""What all kinds of problem have in common."""

from typing import ClassVar, Generic, TypeVar

Solution = TypeVar("Solution")


class Problem(Generic[Solution]):
    """Frozen, validated data that knows no solver and no file format.

    Each kind has a package of its own with the same modules: `check`, `model`, `solve` and `explain`.
    """

    kind: ClassVar[str]
    """The kind's name in problem files."""

    package: ClassVar[str]
    """The package that holds those modules."""

    solution_type: ClassVar[type]

    methods: ClassVar[tuple[str, ...]] = ("auto", "cpsat")
    """What `solve` accepts as its `method`."""
