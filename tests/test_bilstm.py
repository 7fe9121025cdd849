import numpy as np
import pytest
from scipy.optimize import approx_fprime

from dronelab.models import BiLSTM, _bilstm_epoch, bilstm


def test_the_forward_pass_equals_pytorchs(peer_outputs):
    pinned = peer_outputs["torch"]
    weights, sequences = np.array(pinned["weights"]), np.array(pinned["sequences"])
    forecast, _ = bilstm.forward(weights, pinned["units"], sequences)
    np.testing.assert_allclose(forecast, pinned["forecast"], atol=1e-12)


def test_the_gradient_equals_finite_differences(random):
    weights, sequences = random.normal(size=151) / 2, random.normal(size=(5, 4, 2))
    target = random.normal(size=5)

    def loss(w):
        return np.mean((bilstm.forward(w, 3, sequences)[0] - target) ** 2)

    _, gradient = bilstm.backward(weights, 3, sequences, target)
    np.testing.assert_allclose(gradient, approx_fprime(weights, loss), atol=1e-6)


def test_it_learns_a_product_of_the_first_and_last_steps_and_can_be_watched(random):
    X, seen = random.uniform(-1, 1, (700, 4)), []
    y = 3 * X[:, 0] * X[:, -1]
    model = BiLSTM(n_steps=4, n_units=12, learning_rate=0.02, n_epochs=30, random_state=0)
    model.fit(X[:600], y[:600], on_epoch=lambda so_far: seen.append(so_far.loss_curve_[-1]))
    assert model.score(X[600:], y[600:]) > 0.95
    assert seen == model.loss_curve_ and len(seen) == 30


def test_the_compiled_tanh_is_numpys():
    x = np.r_[np.linspace(-12, 12, 4001), -1e30, 1e30].astype(np.float32)
    np.testing.assert_allclose([*map(_bilstm_epoch.tanh, x)], np.tanh(x.astype(float)), atol=3e-7)


@pytest.mark.parametrize(("n_steps", "batch_size"), [(1, 8), (3, 8), (3, 1), (2, 100)])
def test_fitting_takes_adams_steps_down_that_gradient(random, n_steps, batch_size):
    X, y = random.normal(size=(21, 6)), random.normal(size=21)
    shape = {"n_steps": n_steps, "n_units": 5, "batch_size": batch_size, "n_epochs": 2}
    model = BiLSTM(**shape, learning_rate=0.01, random_state=0).fit(np.asfortranarray(X), y)

    draws, sequences = np.random.RandomState(0), X.reshape(21, n_steps, -1)
    weights = bilstm._initial_weights(6 // n_steps, 5, draws).astype(float)
    mean = square = step = 0
    for _ in range(2):
        for rows in np.split(draws.permutation(21), range(batch_size, 21, batch_size)):
            _, gradient = bilstm.backward(weights, 5, sequences[rows], y[rows])
            mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
            step += 1
            rate = 0.01 * np.sqrt(1 - 0.999**step) / (1 - 0.9**step)
            weights -= rate * mean / (np.sqrt(square) + 1e-7)
    np.testing.assert_allclose(model.weights_, weights, atol=2e-5)
