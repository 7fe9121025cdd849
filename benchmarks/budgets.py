"""The time to import, and each lesson's time and peak memory, cold and warm. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def measure(arguments: list[str], caches: str) -> tuple[float, float]:
    """Seconds, and the peak MB of the largest process: the kernel."""
    environment = os.environ | {"DRONELAB_CACHE": caches, "NUMBA_CACHE_DIR": caches}
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], env=environment, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as caches:
        print(f"import dronelab: {measure(['-c', 'import dronelab'], caches)[0]:.2f} s\n")
    print("| Lesson | Cold (s) | Warm (s) | Peak (MB) |\n|---|---|---|---|")
    for lesson in sorted(ROOT.glob(f"lessons/{os.environ.get('LESSONS', '[0-9]*')}.py")):
        run = [str(ROOT / "scripts/build_notebooks.py"), "--warm", str(lesson)]
        with tempfile.TemporaryDirectory() as caches:
            (cold, peak), (warm, _) = measure(run, caches), measure(run, caches)
        print(f"| {lesson.stem} | {cold:.0f} | {warm:.0f} | {peak:.0f} |", flush=True)
