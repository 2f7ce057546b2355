"""A checkpoint on disk: JSON and plain arrays in one NumPy archive. Nothing is pickled."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from genetic.results.result import Milestone
from genetic.system.files import write_whole
from operators.core.errors import InputError

CHECKPOINT_FORMAT = 2
"""Format 1 has no tie-breakers, limits, or local searches under way."""

State = dict[str, Any]


def write_state(path: Path, state: State) -> None:
    """Store a state whole."""
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, Milestone):
            return dict(value)
        arrays[name := f"array{len(arrays)}"] = value
        return {"array": name}

    text = json.dumps({"format": CHECKPOINT_FORMAT, **state}, default=set_aside)
    np.savez(content := io.BytesIO(), state=np.frombuffer(text.encode(), np.uint8), **arrays)
    write_whole(path, content.getvalue())


def read_state(path: Path) -> State | None:
    """A stored state, unless it is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            state: State = json.loads(
                arrays["state"].tobytes(),
                object_hook=lambda d: arrays[d["array"]] if "array" in d else d,
            )
        format_, _ = state["format"], state["inputs"]
    except MemoryError:
        raise
    except Exception:  # A damaged archive can raise nearly anything.
        return None
    if format_ not in range(1, CHECKPOINT_FORMAT + 1):
        raise InputError(f"has the format {format_}, which needs a newer EvoMaint").inside(path)
    return state
