"""A system's reliability from its components'."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genetic import InputError
from problems.structures import Structure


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


@pytest.mark.slow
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
