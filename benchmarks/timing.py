"""Seconds beside a peer, in one run."""

import statistics
import time
from collections.abc import Callable


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def race(label: str, ours: Callable[[], object], peer: Callable[[], object], rounds: int) -> None:
    """Print the median times. The two take turns, after a first call that compiles and imports."""
    ours(), peer()
    pairs = [(seconds(ours), seconds(peer)) for _ in range(rounds)]
    mine, theirs = map(statistics.median, zip(*pairs, strict=True))
    print(f"{label}: ours {mine:.4f} s, peer {theirs:.3f} s, {theirs / mine:.3g} times", flush=True)
