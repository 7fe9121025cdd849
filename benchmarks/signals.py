"""Simulated signals with known parts. Each function returns the parts, fastest first."""

import numpy as np

T = np.arange(500)


def _wave(frequency: float | np.ndarray, random: np.random.Generator) -> np.ndarray:
    return np.sin(2 * np.pi * (np.cumsum(np.broadcast_to(frequency, T.shape)) + random.random()))


def three_tones(random: np.random.Generator) -> list[np.ndarray]:
    frequencies = np.array([0.2, 0.07, 0.02]) * random.uniform(0.85, 1.15, 3)
    return [random.uniform(0.5, 1.5) * _wave(frequency, random) for frequency in frequencies]


def close_tones(random: np.random.Generator) -> list[np.ndarray]:
    fast = random.uniform(0.08, 0.15)
    slow = fast * random.uniform(0.6, 0.75)
    return [random.uniform(0.5, 1.5) * _wave(fast, random), _wave(slow, random)]


def chirp(random: np.random.Generator) -> list[np.ndarray]:
    rising = np.linspace(random.uniform(0.05, 0.07), random.uniform(0.15, 0.25), len(T))
    return [random.uniform(0.5, 1) * _wave(rising, random), _wave(0.02, random)]


def burst(random: np.random.Generator) -> list[np.ndarray]:
    on = np.abs(T - random.integers(150, 350)) < random.integers(30, 70)
    fast = random.uniform(0.3, 0.6) * _wave(random.uniform(0.15, 0.25), random)
    return [on * fast, _wave(random.uniform(0.015, 0.03), random)]
