import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dronelab import InputError
from dronelab.copulas import NAMES, Copula, empirical_joint, fit_copula, fit_table, ranks
from dronelab.copulas.families import FAMILIES
from dronelab.copulas.sampling import split_r_hat

EDGES = np.r_[0, 1e-4, np.linspace(0.02, 0.98, 25), 1 - 1e-4, 1]
PLANTED = {
    "gaussian": [0.6], "t": [0.6, 3], "clayton": [2], "frank": [-5], "gumbel": [2],
    "independence": [], "ali-mikhail-haq": [0.8], "joe": [2.5], "fgm": [0.7], "plackett": [6],
    "cuadras-auge": [0.5], "raftery": [0.5], "shih-louis": [-0.5], "linear-spearman": [0.5],
    "cubic": [1.5], "burr": [0.7], "nelsen": [4], "galambos": [1.3], "marshall-olkin": [0.4, 0.8],
    "fischer-hinzmann": [0.5, 2], "roch-alegre": [2, 1.5], "fischer-kock": [1.5, 0.8],
    "bb1": [0.8, 1.5], "bb5": [1.5, 1], "tawn": [0.5, 0.9, 4],
}  # fmt: skip
each_family = pytest.mark.parametrize("family", NAMES)


def test_there_are_25():
    assert list(PLANTED) == list(NAMES) and len(NAMES) == 25


@each_family
@given(data=st.data())
def test_margins_are_uniform_and_no_cell_has_negative_mass(family, data):
    ranges = FAMILIES[family].ranges
    copula = Copula(family, *(data.draw(st.sampled_from(r) | st.floats(*r)) for r in ranges))
    grid = copula.cdf(EDGES[:, None], EDGES)
    slack = 1e-6 if family in ("gaussian", "t") else 1e-8  # those two are integrals
    for edge, expected in [(grid[-1], EDGES), (grid[:, -1], EDGES), (grid[0], 0), (grid[:, 0], 0)]:
        np.testing.assert_allclose(edge, expected, atol=slack)
    assert np.diff(np.diff(grid, axis=0), axis=1).min() > -slack


def test_values_and_conditionals_equal_pyvinecopulibs(peer_outputs):
    u, v = np.array(peer_outputs["pyvinecopulib"]["pairs"]).T
    for family, parameters, joint, conditional in peer_outputs["pyvinecopulib"]["cases"]:
        copula = Copula(family, *parameters)
        np.testing.assert_allclose(copula.cdf(u, v), joint, atol=1e-6, err_msg=family)
        np.testing.assert_allclose(copula.conditional(v, given=u), conditional, atol=1e-4)


@pytest.mark.parametrize(
    ("copula", "tau"),
    [
        (Copula("clayton", 2), 0.5),  # θ / (θ + 2)
        (Copula("raftery", 0.6), 0.5),  # 2θ / (3 − θ)
        (Copula("cuadras-auge", 0.5), 1 / 3),  # θ / (2 − θ)
        (Copula("fgm", 0.9), 0.2),  # 2θ / 9
    ],
    ids=str,
)
def test_samples_have_kendalls_tau_of_the_textbook(copula, tau):
    assert stats.kendalltau(*copula.sample(20_000)).statistic == pytest.approx(tau, abs=0.015)


@each_family
def test_a_planted_copula_is_recovered(family):
    planted = Copula(family, *PLANTED[family])
    fitted = fit_copula(family, *planted.sample(3000)).copula
    assert (
        np.abs(fitted.cdf(EDGES[:, None], EDGES) - planted.cdf(EDGES[:, None], EDGES)).max()
        < 3000**-0.5
    )
    if len(planted.parameters) == 1 and family != "cubic":  # the others' can trade off
        np.testing.assert_allclose(fitted.parameters, planted.parameters, rtol=0.2)


def test_aic_picks_the_planted_family():
    pairs = Copula("clayton", 3).sample(500)
    table = fit_table(fit_copula(name, *pairs) for name in ("frank", "clayton", "gumbel", "fgm"))
    assert table.index[0] == "clayton"
    np.testing.assert_allclose(table.bic - table.aic, np.log(500) - 2)


def test_mcmc_finds_the_posterior_that_a_grid_gives():
    fit = fit_copula("gumbel", *Copula("gumbel", 2).sample(60), n_steps=1500)
    thetas = np.linspace(1, 4, 3001)
    errors = [np.mean((Copula("gumbel", t).cdf(fit.u, fit.v) - fit.empirical) ** 2) for t in thetas]
    mass = np.cumsum((errors / np.min(errors)) ** -30)
    exact = np.interp([0.5, 0.025, 0.975], mass / mass[-1], thetas)
    posterior = fit.posterior().iloc[0]
    found = posterior[["median", "low95", "high95"]].astype(float)
    assert posterior.converged and np.abs(found - exact).max() < 0.05 * np.ptp(exact)


def test_r_hat_tells_walkers_that_disagree_or_drift(random):
    mixed = random.normal(size=(200, 12, 1))
    assert split_r_hat(mixed) < 1.02
    assert split_r_hat(mixed + np.arange(12)[:, None]) > 1.1
    assert split_r_hat(mixed + np.linspace(0, 4, 200)[:, None, None]) > 1.1


def test_a_gaussian_copula_of_normal_values_is_linear_regression():
    normal = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    expected = Copula("gaussian", 0.6).expectation(normal, given=stats.norm.cdf([-1, 0, 1.5]))
    np.testing.assert_allclose(expected, [-0.6, 0, 0.9], atol=0.005)


def test_counts_follow_gringorten():
    np.testing.assert_allclose(ranks([5, 1, 5]), (np.array([3, 1, 3]) - 0.44) / 3.12)
    np.testing.assert_allclose(
        empirical_joint([1, 2, 3], [2, 1, 3]), (np.array([1, 1, 3]) - 0.44) / 3.12
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Copula("gumbel", 0.5), "from 1 to 35"),
        (lambda: Copula("frank", 2).cdf(0.5, 12), "ranks from 0 to 1"),
        (lambda: fit_copula("frank", np.ones(20), np.arange(20)), "that vary"),
        (lambda: fit_copula("frank", [np.nan] * 20, np.arange(20)), "no gaps"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
