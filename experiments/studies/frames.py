"""DataFrames among a sweep's settings, which are stored as JSON."""

from collections.abc import Mapping
from typing import Any

from experiments.experiment import Experiment
from experiments.reading.overrides import slots
from genetic import InputError
from operators.core.frames import is_frame


def with_frames_read(settings: Mapping[str, Any], experiment: Experiment) -> Mapping[str, Any]:
    """The settings with each scenario's DataFrames as the experiment reads them, in its units."""
    if not (isinstance(settings, Mapping) and _has_frame(settings)):
        return settings
    scenarios = [_read(each, experiment) for each in settings.get("scenarios", ())]
    if _has_frame(settings := {**settings, "scenarios": scenarios}):
        raise InputError(
            "a DataFrame needs a name, so give it in a scenario, as in "
            '{"scenarios": [{"name": "worn", "problem.components": table}]}'
        )
    return settings


def _read(scenario: Any, experiment: Experiment) -> Any:
    if not (isinstance(scenario, Mapping) and "name" in scenario):
        return scenario
    frames = {key: value for key, value in scenario.items() if is_frame(value)}
    document = experiment.changed(frames).resolved() if frames else {}
    places = {key: next(iter(slots(document, key).values())) for key in frames}
    return {**scenario, **{key: holder[step] for key, (holder, step) in places.items()}}


def _has_frame(node: Any) -> bool:
    if isinstance(node, Mapping | list | tuple):
        return any(map(_has_frame, node.values() if isinstance(node, Mapping) else node))
    return is_frame(node)
