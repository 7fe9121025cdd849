"""Fit a model, or take it from the cache if the very same fit has been made before."""

import pickle
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import joblib
import numpy as np
from sklearn import clone, get_config
from sklearn.model_selection import KFold, TimeSeriesSplit

from dronelab._cores import replay, with_warnings
from dronelab._folders import cache_folder, is_mine, recall, store
from dronelab.evaluate.cache import fingerprint

WORTH_KEEPING = 0.01  # seconds: a quicker fit is no slower than reading it back
KNOWN_CODE = ("dronelab.models.", "dronelab.select.", "sklearn.", "xgboost.")


def fitted_copy(model: Any, X: np.ndarray, y: np.ndarray) -> Any:
    """``clone(model).fit(X, y)``, with the warnings of that fit."""
    model = clone(model)
    if not _is_repeatable(model):
        return model.fit(X, y)
    key = joblib.hash((models_fingerprint(), get_config(), model, X, y), "sha1")
    path = cache_folder("fits") / key
    if is_mine(path) and (kept := recall(path)):  # a pickle can run code, so never another user's
        return replay(pickle.loads(kept))
    start = time.perf_counter()
    outcome = with_warnings(lambda: model.fit(X, y))
    if time.perf_counter() - start > WORTH_KEEPING:
        store(path, pickle.dumps(outcome, pickle.HIGHEST_PROTOCOL))
    return replay(outcome)


@cache
def models_fingerprint() -> str:
    """Changes with the source of the models and selectors, or with what they run on."""
    versions = [sys.version]
    for name in ("numpy", "scipy", "numba", "scikit-learn", "xgboost", "xgboost-cpu"):
        with suppress(PackageNotFoundError):
            versions.append(version(name))
    return fingerprint(["models/**/*.py", "select/*.py", "_arrays.py"], versions)


models_fingerprint()  # on import, like that of the decompositions


def _is_repeatable(value: Any) -> bool:
    """Whether a model is all in its settings: it has none of the user's code, and it has a seed."""
    if isinstance(value, dict):
        return _is_repeatable(list(value.values()))
    if isinstance(value, list | tuple):
        return all(map(_is_repeatable, value))
    if type(value).__module__.startswith(KNOWN_CODE) and hasattr(value, "get_params"):
        settings = value.get_params(deep=False)
        return settings.get("random_state", 0) is not None and _is_repeatable(settings)
    if type(value) in (KFold, TimeSeriesSplit):
        return not value.shuffle
    if isinstance(value, np.ndarray):
        return value.dtype != object
    return isinstance(value, int | float | str | np.number | None)
