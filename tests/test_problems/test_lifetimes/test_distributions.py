import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from genetic import InputError
from problems.lifetimes import Exponential, Gamma, Lognormal, Mixture, Weibull
from problems.structures import Structure

MIXTURE = Mixture.parse(
    {
        "parts": [
            {"weight": 0.3, "shape": 3, "scale": 2},
            {"weight": 0.7, "distribution": "exponential", "mean": 9},
        ]
    }
)
PEERS = [
    (Weibull(shape=2.5, scale=10), stats.weibull_min(2.5, scale=10)),
    (Weibull(shape=0.6, scale=10), stats.weibull_min(0.6, scale=10)),
    (Exponential(mean=7), stats.expon(scale=7)),
    (Lognormal(mu=2, sigma=0.5), stats.lognorm(0.5, scale=np.exp(2))),
    (Lognormal(mu=1, sigma=0.05), stats.lognorm(0.05, scale=np.exp(1))),
    (Gamma(shape=3.3, scale=2), stats.gamma(3.3, scale=2)),
    (Gamma(shape=0.4, scale=20), stats.gamma(0.4, scale=20)),
]
LIVES = [life for life, _ in PEERS] + [MIXTURE]


@pytest.mark.parametrize(("life", "peer"), PEERS)
def test_hazards_agree_with_scipy(life, peer):
    times = np.geomspace(1e-3, 100, 40)
    assert life.cumulative_hazard(times) == pytest.approx(-peer.logsf(times), rel=1e-8)


def test_a_mixture_weighs_its_parts():
    times = np.linspace(0, 50, 30)
    expected = 0.3 * np.exp(-((times / 2) ** 3)) + 0.7 * np.exp(-times / 9)
    assert MIXTURE.survival(times) == pytest.approx(expected)
    assert Mixture.parse(MIXTURE.model_dump()) == MIXTURE


@pytest.mark.parametrize("life", LIVES)
def test_means_and_samples_agree_with_the_survival(life):
    area = integrate.quad(life.survival, 0, 8, points=[2.7])[0]
    assert life.restricted_mean(8) == pytest.approx(area, rel=1e-7)
    assert stats.kstest(life.sample(3000, np.random.default_rng(0)), life.cdf).pvalue > 1e-3


@given(
    st.sampled_from([*LIVES, Weibull(shape=900, scale=1e-9), Gamma(shape=1e6, scale=1e-200)]),
    st.floats(0, 1e308),
    st.floats(0, 1e30),
)
def test_extreme_ages_give_a_finite_hazard(life, age, duration):
    assert 0 <= life.hazard_growth(age, duration) < np.inf


def test_a_short_mission_is_not_lost_beside_a_great_age():
    assert Exponential(mean=5).hazard_growth(1e200, 10) == pytest.approx(2)
    assert Weibull(shape=2, scale=1e9).hazard_growth(1e18, 1) == pytest.approx(2, rel=1e-5)


def test_reference_structures():
    assert Structure("abcd", {"k": 3, "of": list("abcd")}).reliability([0.9] * 4) == pytest.approx(
        0.9477
    )
    bridge = {"paths": [list("ad"), list("be"), list("ace"), list("bcd")]}
    assert Structure("abcde", bridge).reliability([0.9] * 5) == pytest.approx(0.97848)


def random_block(names, rng):
    if len(names) == 1:
        return names[0]
    kind = rng.choice(["series", "parallel", "of", "paths"])
    if kind == "paths":
        paths = [list(rng.choice(names, rng.integers(1, len(names) + 1))) for _ in range(3)]
        return {"paths": [*paths, names]}
    members = [
        random_block(list(part), rng)
        for part in np.array_split(names, rng.integers(2, len(names) + 1))
    ]
    return {kind: members} | ({"k": int(rng.integers(1, len(members) + 1))} if kind == "of" else {})


def works(block, up):
    if isinstance(block, str):
        return up[block]
    if "paths" in block:
        return any(all(up[name] for name in path) for path in block["paths"])
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = len(members) if "series" in block else block.get("k", 1)
    return sum(works(member, up) for member in members) >= needed


@given(st.integers(0, 2**32))
def test_any_structure_agrees_with_a_sum_over_states(seed):
    rng, names = np.random.default_rng(seed), list("abcdefg")
    block, chances = random_block(names, rng), rng.random(7)
    expected = sum(
        np.where(state, chances, 1 - chances).prod()
        for state in itertools.product([False, True], repeat=7)
        if works(block, dict(zip(names, state, strict=True)))
    )
    assert Structure(names, block).reliability(chances) == pytest.approx(expected)


def test_a_block_may_name_subsystems():
    structure = Structure("abc", {"series": ["pumps", "c"]}, ["pumps", "pumps", None])
    assert structure.reliability([0.5, 0.5, 0.8]) == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ({"series": ["a", "x"]}, r"series\[2\]: unknown component or subsystem 'x'"),
        ({"series": ["a"]}, "leaves out b"),
        ({"parallel": ["a", {"series": ["a", "b"]}]}, "'a' appears twice"),
        ({"k": 3, "of": ["a", "b"]}, "k: is 3, but the block has only 2"),
        ({"series": ["a"], "parallel": ["b"]}, "exactly one of"),
    ],
)
def test_bad_structures_name_their_cause(block, message):
    with pytest.raises(InputError, match=message):
        Structure("ab", block)
