"""The families of the MvCAT toolbox (Sadegh, Ragno and AghaKouchak 2017), in its order.

As we have them, shih-louis equals linear-spearman and nelsen equals frank: 25 names, 23 formulas.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dronelab.copulas import formulas as f

LARGEST = 35  # the toolbox's limit on a parameter that has none
SHARE, SIGNED, CORRELATION = (0, 1), (-1, 1), (-0.999, 0.999)
POSITIVE, FROM_ONE, ANY = (0.001, LARGEST), (1, LARGEST), (-LARGEST, LARGEST)


class Family(NamedTuple):
    formula: Callable[..., np.ndarray]
    ranges: list[tuple[float, float]]  # of each parameter


FAMILIES = {
    "gaussian": Family(f.gaussian, [CORRELATION]),
    "t": Family(f.student, [CORRELATION, FROM_ONE]),
    "clayton": Family(f.clayton, [(-1, LARGEST)]),
    "frank": Family(f.frank, [ANY]),
    "gumbel": Family(f.gumbel, [FROM_ONE]),
    "independence": Family(f.independence, []),
    "ali-mikhail-haq": Family(f.ali_mikhail_haq, [(-1, 0.999)]),
    "joe": Family(f.joe, [FROM_ONE]),
    "fgm": Family(f.fgm, [SIGNED]),
    "plackett": Family(f.plackett, [POSITIVE]),
    "cuadras-auge": Family(f.cuadras_auge, [SHARE]),
    "raftery": Family(f.raftery, [(0, 0.999)]),
    "shih-louis": Family(f.linear_spearman, [SIGNED]),
    "linear-spearman": Family(f.linear_spearman, [SIGNED]),
    "cubic": Family(f.cubic, [(-1, 2)]),
    "burr": Family(f.burr, [POSITIVE]),
    "nelsen": Family(f.frank, [ANY]),
    "galambos": Family(f.galambos, [POSITIVE]),
    "marshall-olkin": Family(f.marshall_olkin, [SHARE, SHARE]),
    "fischer-hinzmann": Family(f.fischer_hinzmann, [SHARE, ANY]),
    "roch-alegre": Family(f.roch_alegre, [POSITIVE, FROM_ONE]),
    "fischer-kock": Family(f.fischer_kock, [FROM_ONE, SIGNED]),
    "bb1": Family(f.bb1, [POSITIVE, FROM_ONE]),
    "bb5": Family(f.bb5, [FROM_ONE, POSITIVE]),
    "tawn": Family(f.tawn, [SHARE, SHARE, FROM_ONE]),
}
EDGE = 1e-12


def evaluate(family: str, u: np.ndarray, v: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """C(u, v), with each parameter along the first axis of ``parameters``."""
    u, v = np.clip(u, EDGE, 1 - EDGE), np.clip(v, EDGE, 1 - EDGE)
    with np.errstate(divide="ignore", over="ignore"):  # an infinity on the way is the right limit
        return FAMILIES[family].formula(u, v, *parameters)
