"""Classes that files know by name."""

import re
from typing import Any, ClassVar


class Family:
    """Defining an attrs subclass files it, by its name in snake case, in the `families` of its root class."""

    __slots__ = ()

    families: ClassVar[dict[str, Any]]
    family: ClassVar[str]
    abstract: ClassVar[bool] = True
    """Set in a base class of families, which files cannot name."""

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        cls.family = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        if cls.families.get(cls.family, cls).__module__ == cls.__module__ and not vars(cls).get("abstract"):
            cls.families[cls.family] = cls
