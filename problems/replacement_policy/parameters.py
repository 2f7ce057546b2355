"""The `[problem]` table of `replacement-policy`, and its solutions."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from genetic import InputError, Measure, Parameters, Synonyms, unknown_name
from problems.common.components import Aging, Named
from problems.fields import (
    MONEY,
    MOST_PERIODS,
    TIME,
    Amount,
    Positive,
    Span,
    marked,
    require_unique,
)

PolicyName = Literal["age", "block", "minimal-repair", "run-to-failure"]
POLICIES: tuple[PolicyName, ...] = get_args(PolicyName)
AGE, BLOCK, MINIMAL_REPAIR, RUN_TO_FAILURE, REPAIR_FOR_EVER = CHOICES = range(len(POLICIES) + 1)
"""The policies by number. The last is `run-to-failure` too, but each failure is repaired."""
NEVER = "never"
"""In a table, the interval of an asset that is not replaced before it fails."""
COSTS = (
    ("preventive_cost", "failure_cost"),
    ("preventive_cost", "failure_cost"),
    ("preventive_cost", "repair_cost"),
    ("failure_cost",),
)
"""Those that each policy needs."""
MOST_ASSETS = 100_000
"""Rows. They are solved one batch after another, so this only bounds the size of a result."""
_MOST_COUNTED = 10**12
"""Assets in one row. A larger number is taken for a slip."""
_WIDEST_RATIO = 1e12
"""Between a row's costs. Within it, a best interval lies among the ages that are searched."""


def _policy_name(given: Any) -> Any:
    """People write "Run to failure"."""
    if given in POLICIES or not isinstance(given, str):
        return given
    name = "-".join(given.lower().replace("_", " ").replace("-", " ").split())
    if name not in POLICIES:
        raise InputError(unknown_name("policy", given, POLICIES))
    return name


def _interval(given: Any) -> Any:
    return None if isinstance(given, str) and given.lower() == NEVER else given


Policy = Annotated[PolicyName, BeforeValidator(_policy_name)]


class Asset(Aging, Named):
    """An asset, or several that are alike."""

    count: Annotated[int, Synonyms("quantity", "qty")] = Field(1, ge=0, le=_MOST_COUNTED)
    """How many there are."""
    preventive_cost: Annotated[Amount | None, MONEY, Synonyms("planned cost", "pm cost", "cp")] = (
        None
    )
    """Of a planned replacement."""
    failure_cost: Annotated[
        Amount | None, MONEY, Synonyms("corrective cost", "unplanned cost", "cf")
    ] = None
    """The whole cost of a failure, with its replacement."""
    repair_cost: Annotated[Amount | None, MONEY, Synonyms("minimal repair cost")] = None
    """The whole cost of a failure that is repaired, leaving the age as it was."""
    policy: Policy | None = None
    """By default, the best of those whose costs are given."""
    interval: Annotated[Positive | None, TIME, BeforeValidator(_interval), marked(none=[NEVER])] = (
        None
    )
    """Between planned replacements. By default, the best."""

    def lacks(self, policy: int) -> str | None:
        """A cost that a policy needs, and that is not given."""
        return next((key for key in COSTS[policy] if getattr(self, key) is None), None)

    @model_validator(mode="after")
    def _has_its_costs(self) -> Self:
        if self.policy and (key := self.lacks(POLICIES.index(self.policy))):
            raise InputError(f"is required for the policy {self.policy}", key)
        if self.policy == "run-to-failure":
            if self.interval:
                raise InputError("should be empty for the policy run-to-failure", "interval")
            return self
        if self.failure_cost is None and self.lacks(MINIMAL_REPAIR):
            cause = "is required, unless there are a preventive_cost and a repair_cost"
            raise InputError(cause, "failure_cost")
        if self.preventive_cost is None:
            if self.interval:
                raise InputError("is required for an interval", "preventive_cost")
            return self
        dearest = max(self.failure_cost or 0, self.repair_cost or 0)
        if not self.interval and self.preventive_cost * _WIDEST_RATIO <= dearest:
            cause = "is next to nothing, so the best interval would be too; give its real cost"
            raise InputError(cause, "preventive_cost")
        return self


class Forecast(Parameters):
    """The periods to come, from now."""

    periods: int = Field(ge=1, le=MOST_PERIODS)
    """How many."""
    length: Span
    """The length of each."""


class ReplacementPolicyParameters(Parameters):
    """Assets that fail independently, and are replaced in no time."""

    assets: tuple[Asset, ...] = Field(min_length=1, max_length=MOST_ASSETS)
    """Their lifetimes, present ages and costs."""
    discount_rate: Annotated[Amount, Measure("1/time")] = 0
    """Continuous, for each unit of time: a cost at time t counts exp(-discount_rate * t) times."""
    forecast: Forecast | None = None
    """Asks for the expected replacements, failures and spending in each period."""

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_unique((asset.name for asset in self.assets), "assets")
        return self


class Choice(Parameters):
    """What a solution says of one asset."""

    policy: Policy
    interval: Annotated[Annotated[float, Field(gt=0)] | None, BeforeValidator(_interval)] = None
    repair: bool = False

    @model_validator(mode="after")
    def _has_an_interval_if_it_needs_one(self) -> Self:
        if self.policy in ("age", "block") and self.interval is None:
            raise InputError(f"is required for the policy {self.policy}", "interval")
        if self.policy == "run-to-failure" and self.interval:
            raise InputError(f"should be {NEVER}, or left out, for run-to-failure", "interval")
        if self.repair and self.policy != "run-to-failure":
            raise InputError("goes only with the policy run-to-failure", "repair")
        return self

    @property
    def number(self) -> int:
        """Among the `CHOICES`. Minimal repair with no interval goes on for ever."""
        if self.repair or (self.policy == "minimal-repair" and not self.interval):
            return REPAIR_FOR_EVER
        return POLICIES.index(self.policy)


class Choices(Parameters):
    """A solution."""

    assets: dict[str, Choice]
