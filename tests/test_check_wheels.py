"""The logic of scripts/check_wheels.py, with a stand-in for uv and so without a network."""

import importlib.util
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement

INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


@pytest.fixture
def script(root):
    spec = importlib.util.spec_from_file_location("check_wheels", root / "scripts/check_wheels.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def lock(*packages):
    """A lock file as uv writes it, from entries such as 'numba 0.62 wheel'."""
    files = {"wheel": "wheels = [{ path = 'a.whl' }]", "source": "sdist = { path = 'a.tar.gz' }"}
    return "".join(
        f"[[packages]]\nname = '{name}'\nversion = '{version}'\n{files[kind]}\n"
        for name, version, kind in map(str.split, packages)
    )


@pytest.fixture
def uv(monkeypatch):
    """Set what uv answers, from wheels alone (None if it fails) and plainly. Lists its calls."""

    def answer(from_wheels, plain):
        calls = []

        def run(command, **options):
            calls.append((command, options))
            text = from_wheels if "--only-binary=:all:" in command else plain
            return subprocess.CompletedProcess(command, text is None, text, "a has no wheels")

        monkeypatch.setattr(subprocess, "run", run)
        return calls

    return answer


def judged(script):
    return script.judge(["a>=1"], script.PLATFORMS[2], "3.13")


def test_wheels_pass_and_uv_is_told_the_target(script, uv):
    calls = uv(lock("a 2 wheel", "b 1 wheel"), lock("a 2 wheel", "b 1 wheel"))
    assert judged(script) == (True, "2 wheels")
    assert len(calls) == 2
    for command, options in calls:
        assert {"--python-platform=x86_64-apple-darwin", "--python-version=3.13"} <= set(command)
        assert options["env"]["MACOSX_DEPLOYMENT_TARGET"] == "10.15"
        assert options["input"] == "a>=1"


def test_a_newer_source_package_fails_and_the_wheel_is_named(script, uv):
    uv(lock("a 1 wheel"), lock("a 2 source", "b 5 source"))
    works, text = judged(script)
    assert not works and "a 2 (1 has a wheel)" in text and "b 5 (an older dependency" in text


def test_no_wheel_fails_with_the_reason(script, uv):
    uv(None, lock("a 2 source"))
    works, text = judged(script)
    assert not works and "a has no wheels" in text


def test_pure_python_is_allowed_and_named(script, uv):
    calls = uv(lock("a 2 wheel", "b 1 source"), lock("a 2 wheel", "b 1 source"))
    script.PURE_PYTHON.append("b")
    assert judged(script) == (True, "1 wheels, and as pure Python b")
    assert "--no-binary=b" in calls[0][0]


@pytest.mark.parametrize(("failing", "status"), [(None, 0), ("netCDF4", 1)])
def test_one_failure_among_the_extras_sets_the_status(script, monkeypatch, capsys, failing, status):
    def judge(wanted, platform, python):
        works = platform.name != "Linux ARM, glibc 2.28" or str(failing) not in str(wanted)
        return script.Verdict(works, "fine" if works else "broken")

    monkeypatch.setattr(script, "judge", judge)
    monkeypatch.setattr(script, "find_spec", bool)
    monkeypatch.setattr(script, "pips_index", lambda: None)
    assert script.main([]) == status
    before, netcdf, *after = capsys.readouterr().out.split("## with the extra ")
    assert netcdf.count("broken") == 2 * status and "Apple Mac, macOS 14.0" in netcdf
    assert [part.count("fine") for part in (before, *after)] == [10] * 4


def test_the_index_is_pips(script, monkeypatch, tmp_path):
    settings = tmp_path / "pip.conf"
    settings.write_text("[global]\nindex-url = file:///from/file\n")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(settings))
    monkeypatch.delenv("PIP_INDEX_URL", raising=False)
    assert script.pips_index() == "file:///from/file"
    monkeypatch.setenv("PIP_INDEX_URL", "file:///from/environment")
    assert script.pips_index() == "file:///from/environment"


def test_lower_bounds_become_pins_and_markers_stay(script):
    wanted = ["a>=1.2", "b>=3; python_version >= '3.12'", "c<2; os_name == 'nt'"]
    assert script.lowest(wanted) == ["a==1.2", "b==3; python_version >= '3.12'", wanted[2]]
    with pytest.raises(ValueError, match="no lower bound"):
        script.lowest(["d; python_version >= '3.12'"])


def test_the_projects_pins_lie_under_its_caps(script, project):
    pins = [Requirement(pin) for pin in script.lowest(script.requirements(project, script.EXTRAS))]
    pins = [pin for pin in pins if not pin.marker or pin.marker.evaluate(INTEL_MAC)]
    versions = {pin.name: s.version for pin in pins for s in pin.specifier if s.operator == "=="}
    assert "numba" in versions
    assert all(versions[pin.name] in pin.specifier for pin in pins if pin.name in versions)


def test_every_extra_and_the_oldest_python_are_checked(script, project):
    assert set(script.EXTRAS) == set(project["optional-dependencies"]) - {"dev"}
    assert project["requires-python"] == f">={script.PYTHONS[0]}"
