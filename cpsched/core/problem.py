"""What all kinds of problem have in common."""

from typing import Any, ClassVar, Generic, TypeVar

import attrs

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

    lexicographic: ClassVar[bool] = False
    """Whether further goals come after the objective, so that reaching its bound is not yet optimal."""

    @property
    def names(self) -> tuple[str, ...]:
        """Of the employees, in the kinds of problem that have any."""
        return tuple(employee.name for employee in getattr(self, "employees", ()))

    def __getstate__(self) -> dict[str, Any]:
        """The fields, without what was worked out from them."""
        return attrs.asdict(self, recurse=False)  # type: ignore[arg-type]
