"""The wheel carries the data and the notebooks, and works away from the checkout."""

import subprocess
import sys
import zipfile

import pytest


@pytest.fixture(scope="module")
def unpacked(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, root]
    subprocess.run(build, check=True, capture_output=True)  # by way of the source archive
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"


def test_the_wheel_has_every_record_notebook_and_licence(root, unpacked):
    for pattern in ("data/*.csv", "data/licences/*", "data/README.md", "notebooks/*.ipynb"):
        shipped = {path.name for path in (unpacked / "dronelab/_shipped").glob(pattern)}
        assert shipped == {path.name for path in root.glob(pattern)} != set()


def test_the_wheel_runs_from_its_own_files(unpacked, tmp_path):
    code = f"""
import pathlib, dronelab.cli, dronelab.lab, dronelab._shipped_files as files
assert files.shipped("data").is_relative_to(pathlib.Path.cwd())
dronelab.lab.copy_notebooks(pathlib.Path({str(tmp_path)!r}))
dronelab.cli.main(["reproduce", "tvf-edrvfl", "--models", "rvfl", "--out", {str(tmp_path)!r}])
"""
    subprocess.run([sys.executable, "-c", code], cwd=unpacked, check=True, capture_output=True)
    assert (tmp_path / "report.html").exists() and (tmp_path / "00-start-here.ipynb").exists()
