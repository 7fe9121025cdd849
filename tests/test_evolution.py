"""The search of genetic programming, and its trees."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dronelab import InputError
from dronelab.models import GeneticProgram, evolution, trees

NAMES = "abc"
leaves = st.tuples(st.integers(0, 2), st.sampled_from([-2.0, -0.5, 1.0, 3.0]))
nested_trees = st.recursive(
    leaves, lambda below: st.tuples(st.sampled_from([*trees.SIGNS]), below, below), max_leaves=13
)
seeds = st.integers(0, 2**32)


def outline(nested, depth=1):
    if len(nested) == 2:
        return [(depth, *nested)]
    return [(depth, nested[0], 0), *outline(nested[1], depth + 1), *outline(nested[2], depth + 1)]


def flat(nested):
    tree, nodes = np.zeros(trees.ROOM, trees.NODE), outline(nested)
    tree[: len(nodes)] = nodes
    return tree


def parsed(tree):
    """Back to nested tuples, which fails unless the tree is whole and every depth is right."""
    nodes = iter(tree.tolist())

    def branch(expected_depth):
        depth, symbol, number = next(nodes)
        assert depth == expected_depth
        assert symbol in trees.SIGNS or 0 <= symbol < len(NAMES)
        return (symbol, number) if symbol >= 0 else (symbol, branch(depth + 1), branch(depth + 1))

    nested = branch(1)
    assert next(nodes)[0] == 0
    return nested


def text(nested):
    if len(nested) == 2:
        return f"({nested[1]} * {NAMES[nested[0]]})"
    return f"({text(nested[1])} {trees.SIGNS[nested[0]]} {text(nested[2])})"


def branches(nested):
    return [nested] if len(nested) == 2 else [nested, *branches(nested[1]), *branches(nested[2])]


def replaced(nested, at, branch):
    if at == 0:
        return branch
    symbol, left, right = nested
    if at <= len(branches(left)):
        return symbol, replaced(left, at - 1, branch), right
    return symbol, left, replaced(right, at - 1 - len(branches(left)), branch)


@given(nested_trees, seeds)
def test_a_tree_computes_what_numpy_makes_of_its_text(nested, seed):
    inputs, stack = np.random.default_rng(seed).normal(size=(3, 19)), np.empty((trees.LONGEST, 19))
    has_pole = trees.compute(flat(nested), inputs, stack)
    named = dict(zip(NAMES, inputs, strict=True))
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(stack[0], eval(text(nested), named))
        divisors = [eval(text(one[2]), named) for one in branches(nested) if one[0] == trees.DIVIDE]
    assert has_pole == any((one < 0).any() and not (one < 0).all() for one in divisors)


@given(nested_trees, nested_trees, st.data())
def test_a_graft_is_that_of_nested_tuples(mother, father, data):
    cut, start = (data.draw(st.integers(0, len(branches(one)) - 1)) for one in (mother, father))
    child = np.ones(trees.ROOM, trees.NODE)
    trees.graft(flat(mother), cut, flat(father)[start:], child)
    assert parsed(child) == replaced(mother, cut, branches(father)[start])


@given(nested_trees, nested_trees, seeds)
def test_children_are_whole_trees_and_their_parents_are_unharmed(mother, father, seed):
    random, drafts = np.random.default_rng(seed), np.ones((3, trees.ROOM), trees.NODE)
    parents = flat(mother), flat(father)
    for _ in range(20):
        evolution.breed(*parents, len(NAMES), random, drafts)
        assert len(branches(parsed(drafts[0]))) == trees.length(drafts[0])
    assert [parsed(parent) for parent in parents] == [mother, father]


def test_the_error_is_one_less_the_squared_correlation(random):
    values, target = random.normal(size=(2, 50))
    target = (target - target.mean()) / target.std()
    expected = 1 - np.corrcoef(values, target)[0, 1] ** 2
    assert evolution.unexplained(1000 - 3 * values, target) == pytest.approx(expected, abs=1e-9)
    for useless in (np.full(50, 0.1), np.r_[np.inf, values[1:]], np.r_[np.nan, values[1:]]):
        assert evolution.unexplained(useless, target) == np.inf


@pytest.mark.parametrize("max_depth", [2, 3, 6, 100])
def test_the_winners_keep_to_the_limits_and_each_is_longer_and_better(random, max_depth):
    inputs = random.uniform(1, 2, (3, 60))
    target = np.sin(3 * inputs).prod(axis=0)
    target = (target - target.mean()) / target.std()
    found = evolution.search(
        inputs, target, population=100, generations=50, max_depth=max_depth, random=random
    )
    winners = [parsed(tree) for tree in found]
    lengths = [len(branches(winner)) for winner in winners]
    assert lengths == sorted(set(lengths))
    assert 1 < lengths[-1] <= 25
    assert max(depth for winner in winners for depth, *_ in outline(winner)) <= max_depth
    values = [eval(text(winner), dict(zip(NAMES, inputs, strict=True))) for winner in winners]
    assert (np.diff(np.corrcoef(target, values)[0, 1:] ** 2) > 0).all()


@pytest.mark.parametrize(
    ("planted", "low"),
    [("a*a + 0.5*b - 3", 1), ("a / (b + 2*c)", 1), ("a*b - 0.7*c*d", 1), ("a / b", -3)],
)
def test_planted_formulas_are_recovered(random, planted, low):
    inputs, wider = random.uniform(low, 3, (300, 4)), random.uniform(0.5, 5, (100, 4))
    y, truth = (eval(planted, dict(zip("abcd", X.T, strict=True))) for X in (inputs, wider))
    found = GeneticProgram(random_state=0).fit(inputs, y).formula_
    assert np.sqrt(np.mean((found.compute(wider) - truth) ** 2)) < 0.01 * truth.std()


def quick_fit(X, y, seed=0):
    return GeneticProgram(population=100, generations=30, random_state=seed).fit(X, y)


@pytest.fixture
def noisy(random):
    X = random.uniform(1, 3, (200, 3))
    return X, X[:, 0] * X[:, 1] / (1 + X[:, 2]) + random.normal(0, 0.1, 200)


def test_a_seed_settles_the_result_in_threads_too(noisy):
    def candidates(seed):
        return quick_fit(*noisy, seed).candidates_

    alone = [candidates(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(candidates, range(4))) == alone
    assert alone[0] != alone[1]


def test_the_units_do_not_change_the_forecasts(noisy):
    X, y = noisy
    other = X * [1e-6, 1, 1e5]
    np.testing.assert_allclose(
        quick_fit(other, 1e-4 * y).predict(other), 1e-4 * quick_fit(X, y).predict(X), rtol=1e-6
    )


def test_a_pickled_model_has_the_same_formula(noisy):
    gp = quick_fit(*noisy)
    assert pickle.loads(pickle.dumps(gp)).formula(NAMES) == gp.formula(NAMES)


def test_with_nothing_to_learn_the_formula_is_the_mean(noisy):
    X, y = noisy
    np.testing.assert_allclose(quick_fit(0 * X + [0, 1, 7], y).predict(X), y[:150].mean())
    constant_until_held_back = np.r_[np.full(150, 2.0), y[150:]]
    np.testing.assert_allclose(quick_fit(X, constant_until_held_back).predict(X), 2)


@pytest.mark.parametrize(
    "setting", [{"population": 9}, {"generations": 0}, {"max_depth": 1}, {"validation": 0.9}]
)
def test_a_bad_setting_is_named(noisy, setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        GeneticProgram(**setting).fit(*noisy)
