"""The maintenance models. Their building blocks are in `lifetimes` and `structures`."""

from problems.registry import kinds, problem_class

__all__ = ["kinds", "problem_class"]
