"""System structures: series, parallel, k-out-of-n and path sets."""

from problems.structures.blocks import Block
from problems.structures.structure import Structure

__all__ = ["Block", "Structure"]
