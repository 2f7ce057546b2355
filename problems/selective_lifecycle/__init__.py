"""Long-term policies for selective maintenance, by simulation (Ribeiro, 2021)."""

from problems.selective_lifecycle.parameters import SelectiveLifecycleParameters
from problems.selective_lifecycle.problem import SelectiveLifecycle

__all__ = ["SelectiveLifecycle", "SelectiveLifecycleParameters"]
