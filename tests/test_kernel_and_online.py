"""The ELMs, LSSVR, GRNN and MPMR, each against a closed form or another package."""

import pickle

import numpy as np
import pytest
from scipy.special import expit
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.metrics.pairwise import rbf_kernel
from statsmodels.nonparametric.kernel_regression import KernelReg

from dronelab.models import ELM, GRNN, LSSVR, MPMR, OSQRELM


@pytest.fixture
def data(random):
    X = random.uniform(size=(200, 3))
    return X, np.sin(4 * X[:, 0]) + X[:, 1] + 0.1 * random.normal(size=200)


@pytest.mark.parametrize("solver", ["svd", "qr"])
def test_an_elm_is_ridge_regression_on_its_hidden_layer(data, solver):
    X, y = data
    model = ELM(solver=solver, alpha=0.1, random_state=0).fit(X, y)
    hidden = expit(X @ model.weights_[:-1] + model.weights_[-1])
    np.testing.assert_allclose(model.coef_, Ridge(0.1, fit_intercept=False).fit(hidden, y).coef_)


@pytest.mark.parametrize("block", [1, 7, 200])
@pytest.mark.parametrize("alpha", [2, 1e-6])
def test_online_equals_batch_and_keeps_no_rows(data, block, alpha):
    X, y = data
    online, sizes = OSQRELM(alpha=alpha, random_state=0), set()
    for start in range(0, len(y), block):
        online.partial_fit(X[start : start + block], y[start : start + block])
        sizes.add(len(pickle.dumps(online)))
    batch = ELM(alpha=alpha, random_state=0).fit(X, y)
    np.testing.assert_allclose(online.coef_, batch.coef_, rtol=0, atol=1e-8)
    assert len(sizes) == 1


def test_lssvr_solves_suykens_bordered_system(data):
    X, y = data
    kernel, ones = rbf_kernel(X, gamma=2), np.ones((len(y), 1))
    system = np.block([[0, ones.T], [ones, kernel + np.eye(len(y)) / 5]])
    b, *a = np.linalg.solve(system, np.r_[0, y])
    np.testing.assert_allclose(LSSVR(C=5, gamma=2).fit(X, y).predict(X), kernel @ a + b)


def test_grnn_is_nadaraya_watson_and_answers_far_from_the_data(data):
    X, y = data
    sigma = 0.2 / np.sqrt(2 * np.log(2))
    expected, _ = KernelReg(y, X, "ccc", reg_type="lc", bw=[sigma] * 3).fit(X[:10])
    model = GRNN(spread=0.2).fit(X, y)
    np.testing.assert_allclose(model.predict(X[:10]), expected)
    assert model.predict([[1e5, 0.5, 0.5]])[0] == pytest.approx(y[X[:, 0].argmax()])


def test_linear_mpmr_is_least_squares_with_cantellis_bound(data):
    X, y = data
    model = MPMR(epsilon=0.5).fit(X, y)
    errors = y - LinearRegression().fit(X, y).predict(X)
    np.testing.assert_allclose(y - model.predict(X), errors, atol=1e-10)
    assert model.probability_ == pytest.approx(0.25 / (0.25 + errors.var(ddof=1)))
    assert np.mean(errors < 0.5) >= model.probability_
