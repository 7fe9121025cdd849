"""The models that can be read: ANFIS, the M5 tree and genetic programming."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from dronelab.models import ANFIS, GeneticProgram, M5Tree
from dronelab.models.formula import Formula

X = np.linspace(-3, 3, 300)[:, None]


def sugeno(x):
    """Two Gaussian rules, which hand over well away from the middle of the range."""
    low, high = 0.5 ** (((x + 1) / 1.2) ** 2), 0.5 ** (((x - 2.5) / 1.2) ** 2)
    return (low * (2 * x + 1) + high * (4 - 3 * x)) / (low + high)


def test_anfis_finds_a_known_sugeno_system_by_moving_its_memberships():
    y = sugeno(X[:, 0])
    still, moved = (ANFIS(membership="gaussian", n_epochs=n).fit(X, y) for n in (0, 1500))
    assert np.std(moved.predict(X) - y) < 0.02 < 0.3 < np.std(still.predict(X) - y)
    lines = moved.lines_[:, 0] / moved.scale_
    np.testing.assert_allclose(lines, [2, -3], atol=0.1)


@pytest.mark.parametrize("membership", ["pi", "bell", "gaussian"])
def test_the_anfis_gradient_equals_finite_differences(random, membership):
    inputs = random.normal(size=(80, 2))
    y = np.sin(inputs).sum(axis=1)
    model = ANFIS(n_rules=3, membership=membership).fit(inputs, y)

    def at(flat):
        premises = flat.reshape(model.premises_.shape)
        return model._loss_and_gradient(model._standard(inputs), y, premises, model.lines_)

    start = model.premises_.ravel()
    expected = approx_fprime(start, lambda flat: at(flat)[0])
    np.testing.assert_allclose(at(start)[1].ravel(), expected, atol=1e-5)


def test_rules_are_printed_in_words_and_in_the_inputs_units():
    assert ANFIS(n_epochs=0).fit(10 * X, 1 - 5 * X[:, 0]).rules(["SPI"], "next") == [
        "If SPI is very low (about -30.00), then next = 1.00 − 0.50 × SPI",
        "If SPI is very high (about 30.00), then next = 1.00 − 0.50 × SPI",
    ]


def test_m5_finds_two_lines_and_prunes_one_line_to_a_single_leaf():
    x = X[:, 0]
    broken = np.where(x < 1, x, 20 - 2 * x)
    tree = M5Tree(smoothing=0).fit(X, broken)
    assert tree.n_leaves_ == 2
    np.testing.assert_allclose(tree.predict([[-2], [2.5]]), [-2, 15])
    assert M5Tree().fit(X, 2 * x).n_leaves_ == 1 < M5Tree(prune=False).fit(X, 2 * x).n_leaves_

    root, n = np.polyval(np.polyfit(x, broken, 1), 2.5), (x >= 1).sum()
    smoothed = M5Tree(smoothing=15).fit(X, broken).predict([[2.5]])
    assert smoothed[0] == pytest.approx((n * 15 + 15 * root) / (n + 15))


def test_gp_recovers_a_planted_formula_and_prints_what_it_computes(random):
    inputs, far = random.uniform(1, 3, (300, 4)), random.uniform(0.7, 4, (50, 4))

    def planted(a, b, c, d):
        return 2 * a * b - c

    gp = GeneticProgram(random_state=0).fit(inputs, planted(*inputs.T))
    np.testing.assert_allclose(gp.formula_.compute(far), planted(*far.T), atol=0.01)
    printed = eval(gp.formula("abcd"), dict(zip("abcd", far.T, strict=True)))
    np.testing.assert_allclose(printed, planted(*far.T), atol=0.05)
    assert "d" not in gp.formula("abcd")


def random_formula(random, depth):
    if depth == 0 or random.random() < 0.2:
        return Formula(number=random.choice([-2, -1, 1, 4]), column=random.choice([0, 1, None]))
    operands = random_formula(random, depth - 1), random_formula(random, depth - 1)
    return Formula(str(random.choice([*"+-*/"])), operands)


def test_writing_and_tidying_keep_a_formulas_value(random):
    inputs = random.uniform(1, 2, (5, 2))
    for formula in (random_formula(random, 3) for _ in range(300)):
        if np.isfinite(expected := formula.compute(inputs)).all() and abs(expected).max() < 1e3:
            np.testing.assert_allclose(formula.tidied(1e-12).compute(inputs), expected, atol=1e-8)
            written = eval(formula.written("ab"), dict(zip("ab", inputs.T, strict=True)))
            np.testing.assert_allclose(written, expected, atol=1e-8)


def test_a_formula_is_typeset():
    a, b = Formula(number=0.5, column=0), Formula(column=1)
    formula = Formula("/", (a, Formula("-", (b, Formula(number=2)))))
    assert formula.written(["x_t", "y_t"], latex=True) == r"\frac{0.5\,x_t}{y_t - 2}"
