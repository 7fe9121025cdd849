import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit
from sklearn.linear_model import Lasso, LinearRegression, Ridge
from sklearn.preprocessing import scale

from dronelab import InputError
from dronelab.models import RVFL, EdRVFL, ElmanRNN, elman
from dronelab.select import LassoSelector


@pytest.fixture
def curved(random):
    X = random.uniform(-2, 2, (400, 2))
    return X, np.sin(2 * X[:, 0]) + X[:, 1] ** 2


def test_rvfl_is_ridge_regression_on_random_features_and_the_inputs(curved):
    X, y = curved
    model = RVFL(alpha=0.3, random_state=0).fit(X, y)
    ones = np.ones((len(X), 1))
    design = np.hstack([expit(np.hstack([X, ones]) @ model.weights_), X, ones])
    expected = Ridge(0.3, fit_intercept=False).fit(design, y).predict(design)
    np.testing.assert_allclose(model.predict(X), expected, atol=1e-8)


def test_one_layer_of_edrvfl_is_rvfl(curved):
    settings = {"n_nodes": 7, "alpha": 0.01, "random_state": 3}
    deep, flat = EdRVFL(n_layers=1, **settings).fit(*curved), RVFL(**settings).fit(*curved)
    np.testing.assert_allclose(deep.predict(curved[0]), flat.predict(curved[0]))


def test_a_later_layer_sees_the_first(curved):
    X, y = curved
    model = EdRVFL(n_layers=2, random_state=0).fit(X, y)
    model.coefs_[0][:] = 0  # silences the first layer's own forecast
    before = model.predict(X)
    model.weights_[0] *= 2
    assert np.abs(model.predict(X) - before).max() > 0.01


@pytest.mark.parametrize("kind", [RVFL, EdRVFL])
def test_random_features_learn_a_curve(curved, kind):
    X, y = curved
    model = kind(n_nodes=80, alpha=1e-7, random_state=0).fit(X[:300], y[:300])
    assert model.score(X[300:], y[300:]) > 0.98 > 0.2 > LinearRegression().fit(X, y).score(X, y)


def test_elman_gradient_equals_finite_differences(random):
    sequence, weights = random.normal(size=(4, 2)), random.normal(size=3 * 6 + 4) / 2
    gradient = np.zeros_like(weights)
    elman._add_gradient(gradient, weights, 3, sequence, 0.7)
    expected = approx_fprime(weights, lambda w: (elman._forward(w, 3, sequence)[0] - 0.7) ** 2)
    np.testing.assert_allclose(gradient, expected, atol=1e-5)


def test_elman_remembers_the_first_step(random):
    X = random.normal(size=(400, 3))
    model = ElmanRNN(n_steps=3, random_state=0).fit(X[:300], X[:300, 0])
    assert model.score(X[300:], X[300:, 0]) > 0.95
    assert model.loss_curve_[-1] < model.loss_curve_[0] / 20
    with pytest.raises(InputError, match="n_steps"):
        ElmanRNN(n_steps=2).fit(X, X[:, 0])


def test_lasso_finds_planted_features_whatever_their_size(random):
    X = random.normal(size=(300, 12))
    y = X[:, 2] - X[:, 7] + 0.1 * random.normal(size=300)
    X[:, 2] /= 1000
    selector = LassoSelector(alpha=0.05).fit(X, y)
    assert selector.get_support(indices=True).tolist() == [2, 7]
    np.testing.assert_allclose(selector.coef_, Lasso(0.05, tol=1e-10).fit(scale(X), y).coef_)
    assert {2, 7} <= set(LassoSelector().fit(X, y).get_support(indices=True))
    assert LassoSelector(alpha=99).fit(X, y).get_support().sum() == 1
