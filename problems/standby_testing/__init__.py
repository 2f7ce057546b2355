"""Testing and imperfect maintenance of a standby component, with learning (Barros, 2019)."""

from problems.standby_testing.parameters import StandbyTestingParameters
from problems.standby_testing.problem import StandbyTesting

__all__ = ["StandbyTesting", "StandbyTestingParameters"]
