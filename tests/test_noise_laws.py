import numpy as np
import pytest
from scipy import stats

from dronelab import InputError
from dronelab.evaluate import fit_noise_laws

PROBABILITIES = (np.arange(2000) + 0.5) / 2000
PLANTED = {
    "Johnson SB": stats.johnsonsb(0.5, 0.5, -1, 3).ppf,
    "beta": stats.beta(2, 5, -1, 4).ppf,
    "Burr": stats.burr12(3, 2, -1, 2).ppf,
    "Weibull": stats.weibull_min(1.6, -1, 2).ppf,
    "GEV": stats.genextreme(-0.2, 0, 0.5).ppf,
    "normal": stats.norm(1, 2).ppf,
    "log-logistic": stats.fisk(6, -2, 2).ppf,
    "Wakeby": lambda f: 5 / 8 * (1 - (1 - f) ** 8) - 0.4 / 0.1 * (1 - (1 - f) ** -0.1),
}
# Johnson SB and beta have the normal as a limit, and Burr has the log-logistic and the Weibull.
NESTED = {"normal", "log-logistic", "Weibull"}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_law_is_recovered_and_ranks_first(name):
    laws = fit_noise_laws(PLANTED[name](PROBABILITIES))
    assert {law.name for law in laws} == set(PLANTED)
    own = next(law for law in laws if law.name == name)
    band = np.array([0.025, 0.5, 0.975])
    np.testing.assert_allclose(own.quantile(band), PLANTED[name](band), atol=0.02)
    assert own is laws[0] or (name in NESTED and own.ks < 0.001)


def test_on_a_random_sample_ks_is_the_largest_gap(random):
    sample = np.sort(stats.genextreme(-0.3).rvs(500, random_state=random))
    laws = fit_noise_laws(sample)
    for law in laws:
        gaps = law.cdf(sample)[:, None] - (np.arange(500)[:, None] + [0, 1]) / 500
        assert law.ks == pytest.approx(np.abs(gaps).max())
    assert laws[-1].name == "normal"


@pytest.mark.parametrize("sample", [[1.0] * 50, [1, 2, 3], [1, np.nan, 2] * 20])
def test_constant_short_and_gappy_samples_are_refused(sample):
    with pytest.raises(InputError, match="20 values or more, which vary"):
        fit_noise_laws(sample)
