"""Fuzzy memberships as functions of z = |x − centre| / width. Each is 1 at 0 and ½ at 1.

Each returns the membership, and its derivatives by z and by the free parameter ``shape``.
"""

import numpy as np
from scipy.special import expit

Membership = tuple[np.ndarray, np.ndarray, np.ndarray]


def pi(z: np.ndarray, shape: np.ndarray) -> Membership:
    """Flat on top, then two parabolas down to zero, between z = 1 − s and 1 + s."""
    s = expit(shape + 1)
    u = np.clip((z - 1) / s, -1, 1)
    by_z = -(1 - np.abs(u)) / s
    return 0.5 - u + u * np.abs(u) / 2, by_z, -by_z * u * s * (1 - s)


def bell(z: np.ndarray, shape: np.ndarray) -> Membership:
    """1 / (1 + z²ᵇ), the generalised bell."""
    z, power = np.maximum(z, 1e-12), 4 * np.exp(shape)
    value = expit(-power * np.log(z))
    by_log_z = -power * value * (1 - value)
    return value, by_log_z / z, by_log_z * np.log(z)


def gaussian(z: np.ndarray, shape: np.ndarray) -> Membership:
    """2^−z². It has no shape."""
    value = 0.5 ** (z**2)
    return value, -2 * np.log(2) * z * value, np.zeros_like(z)


MEMBERSHIPS = {"pi": pi, "bell": bell, "gaussian": gaussian}
