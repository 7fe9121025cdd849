import numpy as np
from scipy.optimize import approx_fprime

from dronelab.models import BiLSTM, bilstm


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
