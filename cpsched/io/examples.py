"""The instances that come with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def shipped() -> Path:
    """Their folder: inside an installed package, or beside it in a checkout."""
    return next(place for place in (_PACKAGE / "instances", _PACKAGE.parent / "instances") if place.is_dir())
