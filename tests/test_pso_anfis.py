import numpy as np
import pytest

from dronelab.models import ELM, OSQRELM, PSOANFIS
from dronelab.models.activations import ACTIVATIONS
from dronelab.models.pso_anfis import fuzzy_c_means


def test_c_means_finds_planted_clusters(random):
    centres = np.array([[-5.0, 0], [0, 5], [5, 0]])
    x = centres.repeat(200, axis=0) + 0.5 * random.normal(size=(600, 2))
    found, belonging = fuzzy_c_means(x, 3, np.random.RandomState(0))
    np.testing.assert_allclose(found[found[:, 0].argsort()], centres, atol=0.1)
    np.testing.assert_allclose(belonging.sum(axis=1), 1)


def test_the_swarm_lowers_the_error_from_its_start(random):
    X = random.uniform(-2, 2, (300, 2))
    y = np.abs(X[:, 0] - 1) + 0.5 * X[:, 1]
    model = PSOANFIS(n_rules=2, random_state=0).fit(X, y)
    assert (np.diff(model.loss_curve_) <= 0).all()
    assert model.loss_curve_[-1] < model.loss_curve_[0] / 3
    assert np.mean((model.predict(X) - y) ** 2) == pytest.approx(model.loss_curve_[-1])


@pytest.mark.parametrize("activation", ACTIVATIONS)
def test_each_activation_learns_a_curve_online_as_in_one_batch(activation):
    X = np.linspace(-1, 1, 120)[:, None]
    y, settings = X[:, 0] ** 2, {"n_nodes": 60, "activation": activation, "alpha": 1e-4}
    batch, online = ELM(**settings, random_state=0).fit(X, y), OSQRELM(**settings, random_state=0)
    for row in range(len(y)):
        online.partial_fit(X[[row]], y[[row]])
    np.testing.assert_allclose(online.predict(X), batch.predict(X), atol=1e-8)
    assert batch.score(X, y) > 0.95
