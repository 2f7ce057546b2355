"""What a problem minimises or maximises."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Objective:
    """A metric that may be optimised."""

    name: str
    maximise: bool = False

    @property
    def sign(self) -> float:
        """The factor that turns the metric into a cost to minimise, and back."""
        return -1.0 if self.maximise else 1.0
