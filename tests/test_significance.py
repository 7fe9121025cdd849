import numpy as np
import pytest
import statsmodels.api as sm
from scipy import signal, stats

from dronelab import InputError
from dronelab.evaluate import diebold_mariano, skill_interval


def test_diebold_mariano_is_a_t_test_with_newey_wests_variance(random):
    ours, theirs = random.normal(size=(2, 130)) ** 2
    fit = sm.OLS(ours - theirs, np.ones(130)).fit(cov_type="HAC", cov_kwds={"maxlags": 2 + 5})
    statistic = fit.tvalues[0] * np.sqrt((130 + 1 - 6 + 6 / 130) / 130)
    assert diebold_mariano(ours, theirs, horizon=3) == pytest.approx(
        2 * stats.t.sf(abs(statistic), 129)
    )
    assert diebold_mariano(ours, ours) == 1


def test_blocks_keep_the_interval_honest_when_errors_come_in_runs(random):
    def covered(block):
        losses = signal.lfilter([1], [1, -0.85], random.normal(size=(100, 2, 400))) ** 2
        intervals = [skill_interval(*pair, block=block) for pair in losses]
        return np.mean([interval.low < 0 < interval.high for interval in intervals])

    assert covered(1) < 0.75 and covered(24) > 0.85


def test_losses_with_gaps_are_refused():
    with pytest.raises(InputError, match="no gaps"):
        skill_interval([np.nan] * 20, [1] * 20, block=2)
