"""What settles an ambiguous table."""

from typing import Literal

import attrs

from cpsched.core.fields import NAME, freeze, one_of, real
from cpsched.io.text import CODE_PAGES


@attrs.frozen(kw_only=True)
class Hints:
    """What settles an ambiguous table. `interval` is in minutes, and `encoding` counts only if it is not Unicode."""

    calls_column: str | None = attrs.field(default=None, validator=NAME)
    interval: float | None = attrs.field(default=None, converter=freeze, validator=real(0.01, 527_040))
    date_order: Literal["dmy", "mdy"] | None = attrs.field(default=None, validator=one_of("dmy", "mdy"))
    decimal_mark: Literal[".", ","] | None = attrs.field(default=None, validator=one_of(".", ","))
    missing: Literal["zero"] | None = attrs.field(default=None, validator=one_of("zero"))
    repeated: Literal["sum"] | None = attrs.field(default=None, validator=one_of("sum"))
    encoding: str | None = attrs.field(default=None, validator=one_of(*CODE_PAGES))
