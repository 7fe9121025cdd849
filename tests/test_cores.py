"""More cores change how long a run takes, and nothing else."""

import os
import signal
import threading
import time
import warnings
from functools import partial
from multiprocessing import active_children

import pandas as pd
import pytest

import dronelab
from dronelab import DronelabWarning, InputError
from dronelab._cores import cores, side_by_side
from dronelab.cli import main
from dronelab.report.of_paper import report_html


def elsewhere(task, folder):
    """Run a task and then a last one, which keeps this process busy until the first has begun."""
    begun = folder / "begun"
    begun.unlink(missing_ok=True)

    def first():
        begun.touch()
        return task()

    def last():
        for _ in range(1200):
            if begun.exists():
                return "last"
            time.sleep(0.1)
        pytest.fail("no other process took the task")

    return side_by_side([first, last])


def test_another_process_takes_tasks_and_its_warnings_and_errors_arrive(tmp_path):
    here = os.getpid()

    def warns():
        warnings.warn("mind the gap", DronelabWarning, stacklevel=1)
        return os.getpid()

    def refuses():
        raise InputError("too short")

    before = set(active_children())
    with cores(2):
        with pytest.warns(DronelabWarning, match="mind the gap"):
            there, last = elsewhere(warns, tmp_path)
        assert there != here and last == "last"
        with pytest.raises(InputError, match="too short"):
            elsewhere(refuses, tmp_path)
        # Ctrl+C reaches every process, and only the first should heed it.
        assert (
            elsewhere(lambda: signal.raise_signal(signal.SIGINT) or os.getpid(), tmp_path)[0]
            == there
        )
        # A result that cannot travel, and then a process that dies, as when memory runs out.
        assert elsewhere(threading.Lock, tmp_path)[0].acquire()
        assert elsewhere(lambda: os.getpid() == here or os._exit(1), tmp_path) == [True, "last"]
        assert side_by_side(partial(pow, n, 2) for n in range(50)) == [n * n for n in range(50)]
    assert set(active_children()) <= before


@pytest.mark.filterwarnings("ignore::dronelab.DronelabWarning")
def test_runs_and_reports_are_the_same_on_one_core_and_on_two(tmp_path, monkeypatch):
    few = {"n_directions": 4, "n_components": 4, "n_features": 5}
    districts = dronelab.papers.aco_oselm.usual_targets(dronelab.io.load_yields("simulated-wheat"))
    runs = {
        "memd-sa-krr": {"targets": ["spi3"], "models": ["krr", "repaired"], "settings": few},
        "aco-oselm": {"targets": districts[:3], "models": ["aco-elm"], "settings": {"n_ants": 1}},
    }

    def results(jobs):
        monkeypatch.setenv("DRONELAB_CACHE", str(tmp_path / str(jobs)))
        with cores(jobs):
            if jobs > 1:  # so that it is there in time to take its share
                elsewhere(os.getpid, tmp_path)
            done = [dronelab.reproduce(paper, **own, jobs=jobs) for paper, own in runs.items()]
            return done, report_html(done[1])

    (ones, one_report), (twos, two_report) = results(1), results(2)
    for one, two in zip(ones, twos, strict=True):
        pd.testing.assert_frame_equal(one.forecasts, two.forecasts, check_exact=True)
        assert one.notes == two.notes
        assert [list(run.fitted) for run in one.runs.values()] == [
            list(run.fitted) for run in two.runs.values()
        ]
    assert one_report == two_report


def test_the_number_of_jobs_is_checked(tmp_path, capsys):
    assert main(["reproduce", "wpgp", "--jobs", "0", "--out", str(tmp_path)]) == 2
    assert "jobs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("cause", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (None, SystemError)]
)
def test_an_interrupt_in_compiled_code_is_not_taken_for_a_failure(cause, raised):
    def run(station, options):
        raise SystemError("returned a result with an exception set") from cause

    with pytest.raises(raised):
        dronelab.reproduce(dronelab.Recipe("compiled", run, targets=["precip"]))
