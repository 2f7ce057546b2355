"""When to replace each of some independent assets, from renewal theory."""

from problems.replacement_policy.parameters import ReplacementPolicyParameters
from problems.replacement_policy.problem import ReplacementPolicy

__all__ = ["ReplacementPolicy", "ReplacementPolicyParameters"]
