"""Birnbaum's importance, against its definition."""

import numpy as np
import pytest

from problems.structures.gates import FIRST_COMPONENT
from problems.structures.importance import fill_importances
from problems.structures.structure import Structure


def test_it_is_the_difference_between_a_working_component_and_a_failed_one():
    bridge = {"paths": [["A", "D"], ["B", "E"], ["A", "C", "E"], ["B", "C", "D"]]}
    layout = {"series": [bridge, {"k": 2, "of": ["F", "G", "H"]}, "I"]}
    structure, chances = Structure(list("ABCDEFGHI"), layout), np.linspace(0.3, 0.9, 9)
    nodes, modules, importances = structure.blank_nodes(1), np.zeros(3), np.ones(structure.nodes)
    own = slice(FIRST_COMPONENT, FIRST_COMPONENT + len(chances))
    nodes[own, 0] = chances
    fill_importances(structure.wiring, nodes, modules, importances)
    working, failed = (structure.reliability(np.where(np.eye(9), to, chances)) for to in (1, 0))
    others = modules.prod() / modules[structure.wiring.module_of]
    assert importances[own] * others == pytest.approx(working - failed)
