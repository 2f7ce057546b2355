"""When the money arrives."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Tag

from genetic import Floats, InputError, Parameters, slack
from problems.fields import (
    MONEY,
    Amount,
    Money,
    by_form,
)

_SUM_AGREES = 1e-6
"""Instalments are often rounded to the cent, so their sum may be off by this share."""


class Steps(Parameters):
    """Instalments that change by the same amount each period."""

    first: Amount
    """The first instalment."""
    step: float = 0
    """What each later one adds. It may be negative."""


Release = Annotated[
    Annotated[Literal["upfront", "equal", "proportional"], Tag("<value>")]
    | Annotated[Steps, Tag("<table>")]
    | Annotated[tuple[Amount, ...], Tag("<list>")],
    by_form("a name, a table or a list"),
]


class Budget(Parameters):
    """Money for repairs and actions. A period is a mission and the break after it."""

    total: Money | None = None
    """All the money. With steps or a list it may be left out, or else must be their sum."""
    release: Annotated[Release, MONEY] = "upfront"
    """`upfront`, `equal`, `proportional` to the missions' wear, `{ first, step }`, or a list."""
    carry_over: bool = True
    """Whether money left in one period may be spent in later ones."""

    def instalments(self, wear: Floats) -> Floats:
        """What each period receives, given each mission's duration times severity."""
        periods = np.arange(len(wear))
        if isinstance(self.release, str):
            if self.total is None:
                raise InputError("is required", "budget", "total")
            shares = {"upfront": periods == 0, "equal": periods >= 0, "proportional": wear}
            return np.asarray(self.total * (shares[self.release] / shares[self.release].sum()))
        if isinstance(self.release, Steps):
            amounts = self.release.first + self.release.step * periods
            amounts[abs(amounts) <= slack(self.release.first)] = 0  # The steps have run down.
        else:
            amounts = np.array(self.release, dtype=float)
        if len(amounts) != len(wear):
            cause = f"has {len(amounts)} instalments, and needs {len(wear)}: one for each mission"
        elif amounts.min() < 0:
            cause = f"instalment {np.argmax(amounts < 0) + 1} is negative"
        elif self.total is not None and not np.isclose(amounts.sum(), self.total, _SUM_AGREES, 0):
            cause = (
                f"the instalments sum to {amounts.sum():.9g}, but the total is {self.total:.9g}; "
                "change the instalments, or set release to 'upfront', 'equal' or 'proportional'"
            )
        else:
            return amounts.astype(float)
        raise InputError(cause, "budget", "release")
