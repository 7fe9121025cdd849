"""As on a Mac without libomp: all but the XGBoost models works, and those name the cure."""

import pkgutil
import subprocess
import sys

import pytest

import dronelab
from dronelab.errors import DronelabWarning, InputError
from dronelab.models.boosting import runnable, xgboost_regressor

UNLOADABLE = """
class XGBoostError(ValueError): ...
raise XGBoostError("XGBoost Library (libxgboost.dylib) could not be loaded.")
"""


@pytest.fixture
def no_libomp(tmp_path, monkeypatch):
    (tmp_path / "xgboost.py").write_text(UNLOADABLE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "xgboost", raising=False)
    return tmp_path


def test_with_xgboost_nothing_is_left_out():
    assert runnable(["svr", "xgboost"]) == ["svr", "xgboost"]
    assert xgboost_regressor(max_depth=2).get_params()["max_depth"] == 2


def test_every_module_imports_and_an_outlook_is_issued(no_libomp):
    modules = [module.name for module in pkgutil.walk_packages(dronelab.__path__, "dronelab.")]
    modules.remove("dronelab.__main__")
    code = f"import {', '.join(modules)}; dronelab.outlook(dronelab.load('champion'))"
    done = subprocess.run([sys.executable, "-c", code], cwd=no_libomp, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_the_other_models_go_on_with_a_warning(no_libomp):
    assert runnable(["svr", "rf"]) == ["svr", "rf"]
    with pytest.warns(DronelabWarning, match="lack tvf-xgboost and xgboost.*brew install libomp"):
        assert runnable(["tvf-xgboost", "svr", "xgboost"]) == ["svr"]


def test_xgboost_alone_names_the_cure(no_libomp):
    with pytest.raises(InputError, match=r"cannot be loaded.*brew install libomp"):
        runnable(["xgboost"])
    with pytest.raises(InputError, match=r"cannot be loaded.*brew install libomp"):
        xgboost_regressor()


def test_an_absent_xgboost_is_told_apart(monkeypatch):
    monkeypatch.setitem(sys.modules, "xgboost", None)
    with pytest.raises(InputError, match="not installed"):
        xgboost_regressor()


def test_the_paper_that_uses_it_runs_its_other_models(no_libomp):
    small = {"period": "1975:1997", "protocol": "published", "horizons": [1]}
    with pytest.warns(DronelabWarning) as caught:
        result = dronelab.reproduce("tvf-edrvfl", models=["xgboost", "svr"], **small)
    assert any("brew install libomp" in str(warning.message) for warning in caught)
    assert "svr" in set(result.scores.model) and "xgboost" not in set(result.scores.model)
    assert any("brew install libomp" in note for note in result.notes)
    with pytest.raises(InputError, match="brew install libomp"):
        dronelab.reproduce("tvf-edrvfl", models=["xgboost"], **small)
