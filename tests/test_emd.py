import numpy as np
import pytest
from PyEMD import EMD

from dronelab import decompose


@pytest.mark.parametrize("length", [20, 90, 500])
def test_the_modes_are_those_of_plain_pyemd(rain, length):
    series = rain[:length]
    sifter, spread = EMD(), series.std(ddof=0)
    sifter.emd(((series - series.mean()) / spread).to_numpy(), max_imf=10)
    modes = sifter.get_imfs_and_residue()[0] * spread
    np.testing.assert_allclose(decompose.emd(series).iloc[:, : len(modes)].T, modes, atol=1e-9)
