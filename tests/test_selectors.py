import numpy as np
import pytest
from scipy import stats

from dronelab.select import AnnealingSelector, AntColonySelector, BatSelector, KBestSelector


def test_annealing_finds_planted_features_even_a_pair_that_works_only_together(random):
    X = random.normal(size=(300, 40))
    X[:, 11] = X[:, 4] + 0.2 * X[:, 11]  # only their difference tells anything
    y = 5 * (X[:, 11] - X[:, 4]) + X[:, 23] - X[:, 31] + 0.2 * random.normal(size=300)
    search = AnnealingSelector(n_features=6, random_state=0).fit(X, y)
    assert {4, 11, 23, 31} <= set(search.get_support(indices=True))

    rises = np.diff(search.path_) > 0.1
    assert rises[:200].any() and not rises[-200:].any()  # it climbs only while it is hot


def test_f_scores_follow_from_the_correlation(random):
    X = random.normal(size=(100, 5))
    y = X[:, 1] - 2 * X[:, 3] + random.normal(size=100)
    r = np.corrcoef(X.T, y)[-1, :-1]
    selector = KBestSelector(n_features=2, test="f").fit(X, y)
    np.testing.assert_allclose(selector.scores_, 98 * r**2 / (1 - r**2))
    assert selector.get_support(indices=True).tolist() == [1, 3]


def test_chi2_is_pearsons_on_a_binned_target_and_sees_a_bend():
    y = np.linspace(-1, 1, 100)
    X = np.column_stack([np.arange(100) % 2, np.abs(y) > 0.5])
    selector = KBestSelector(n_features=1).fit(X, y)
    counts = X[:, 1].reshape(5, 20).sum(axis=1)
    assert selector.scores_[1] == pytest.approx(stats.chisquare(counts).statistic)
    assert selector.get_support().tolist() == [False, True]


@pytest.mark.parametrize("seed", range(3))
def test_the_bats_find_a_planted_subset_among_look_alikes(seed):
    random = np.random.default_rng(seed)
    X = random.normal(size=(200, 40)) + random.normal(size=(200, 1))
    y = X[:, :7] @ [1, 1, 1, 1, 1, -1, -1] + 0.3 * random.normal(size=200)
    bats = BatSelector(n_iterations=60, random_state=seed).fit(X, y)
    assert bats.get_support(indices=True).tolist() == list(range(7))


def test_the_ants_find_planted_districts_and_owe_that_to_their_pheromone():
    def found(seed, evaporation):
        random = np.random.default_rng(seed)
        trend, shared = np.linspace(0, 3, 33)[:, None], random.normal(size=(33, 1))
        yields = trend + random.normal(size=(33, 27))
        yields[:, :6] = trend + shared + 0.3 * random.normal(size=(33, 6))
        ants = AntColonySelector(n_features=5, evaporation=evaporation, cost="average")
        return (
            ants.set_params(random_state=seed).fit(yields[:, 1:], yields[:, 0]).support_[:5].sum()
        )

    colony, no_memory = (np.mean([found(seed, e) for seed in range(20)]) for e in (0.2, 1e-9))
    assert colony > max(4.5, no_memory + 0.5)
