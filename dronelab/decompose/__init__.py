"""Decompositions: a Series in, a DataFrame of components that sum to it out."""

from dronelab.decompose._emd import emd
from dronelab.decompose._tvf_emd import tvf_emd

__all__ = ["emd", "tvf_emd"]
