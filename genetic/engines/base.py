"""What an engine is."""

from abc import ABC, abstractmethod
from typing import Any

from genetic.evaluation.scores import Scores
from genetic.search.search import Search


class Engine(ABC):
    """Proposes plans a generation at a time. Scoring them raises `Stop` when a limit is met."""

    name: str
    patience: int | None = None
    """Generations without improvement that end a run on which the user set no limit."""

    def __init__(self, search: Search) -> None:
        self.search = search

    @abstractmethod
    def start(self) -> None:
        """Make the first population."""

    @abstractmethod
    def step(self) -> None:
        """Make the next generation."""

    @abstractmethod
    def state(self) -> Any:
        """What `step` needs, as arrays and JSON values."""

    @abstractmethod
    def restore(self, state: Any) -> None:
        """Take up a stored state, in place of `start`."""

    def members(self) -> Scores | None:
        """Its population, if it keeps one of improved plans."""
        return None

    def can_adopt(self) -> bool:
        """Whether it has a population for `adopt`, so that unfinished local searches can be saved."""
        return False

    def adopt(self, plans: Scores) -> None:
        """Take in what some resumed local searches found."""
        raise NotImplementedError
