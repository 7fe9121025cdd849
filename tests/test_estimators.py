"""Every model and selector keeps scikit-learn's contract."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from dronelab import models, select

ESTIMATORS = [
    models.RVFL(),
    models.EdRVFL(),
    models.ElmanRNN(n_epochs=30),
    select.LassoSelector(),
]


@parametrize_with_checks(ESTIMATORS)
def test_check_estimator(estimator, check):
    check(estimator)


def test_none_is_left_out():
    assert {type(one).__name__ for one in ESTIMATORS} == {*models.__all__, *select.__all__}
