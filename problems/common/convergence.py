"""What to tell the user of figures that a model could not refine far enough."""

_MEANINGLESS = 0.5
"""An estimate of a larger error is itself no guide."""


def unconverged(what: str, error: float) -> str:
    """The warning for an estimated relative error."""
    extent = f"off by {100 * error:.2g}%" if error < _MEANINGLESS else "far off"
    return f"{what} did not converge, and may be {extent}"
