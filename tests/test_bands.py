"""The decompositions that cut up the spectrum: EFD, VMD, wavelet packets and à trous."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import pywt
from scipy.special import entr

from dronelab import decompose
from dronelab.decompose._wavelet_packet import best_basis

T = np.arange(480)


def tone(period):
    return np.cos(2 * np.pi * (T + 0.5) / period)


def test_efd_parts_close_tones_and_leaves_the_mean_to_the_residual():
    tones = np.column_stack([0.3 * tone(6), tone(10), 0.5 * tone(12)])
    parts = decompose.efd(pd.Series(7 + tones.sum(axis=1)))
    np.testing.assert_allclose(parts, np.column_stack([tones, 7 + 0 * T]), atol=1e-9)


def test_efd_cuts_in_the_valley_not_halfway_and_its_bands_do_not_overlap(random):
    cycles = np.arange(241)
    size = np.interp(cycles, [0, 20, 30, 120, 240], [0, 9, 0.1, 8, 0])
    series = pd.Series(np.fft.irfft(size * np.exp(2j * np.pi * random.random(241))))
    fast, slow = decompose.efd(series, n_components=3).to_numpy().T[:2]
    assert abs(fast @ slow) < 1e-12
    assert np.abs(np.fft.rfft(fast))[50] > np.abs(np.fft.rfft(slow))[50]  # halfway is at 70


def test_vmd_gives_vmdpys_modes(peer_outputs):
    pinned = peer_outputs["vmdpy"]
    parts = decompose.vmd(pd.Series(pinned["series"]), n_components=5, tolerance=1e-30)
    np.testing.assert_allclose(parts.iloc[:, :4], pinned["modes"], atol=1e-9)


def test_vmd_keeps_the_last_sample_of_an_odd_length(rain):
    odd = rain.iloc[:301]
    wetter = odd + 100 * (odd.index == odd.index[-1])
    change = decompose.vmd(wetter) - decompose.vmd(odd)
    assert len(change) == 301
    assert change.drop(columns="residual").iloc[-1].sum() == pytest.approx(100, abs=10)


def test_the_continuation_of_a_periodic_series_is_exact_and_mends_the_end(random):
    series = pd.Series(np.tile(random.normal(size=17), 12))
    np.testing.assert_array_equal(decompose.continuation(series[:150]), series[150:174])

    waves = pd.DataFrame({"imf1": np.sin(2 * np.pi * T / 5), "imf2": np.sin(2 * np.pi * T / 20)})
    mirrored, extended = (
        (decompose.vmd(waves.sum(axis=1), n_components=3, alpha=500, extend=extend) - waves)
        for extend in (False, True)
    )
    assert extended.iloc[[0, -1]].abs().max(axis=None) < mirrored.abs().max(axis=None) / 5


def every_basis(depth, path=""):
    yield [path]
    if len(path) < depth:
        for slow, fast in product(every_basis(depth, path + "a"), every_basis(depth, path + "d")):
            yield slow + fast


@pytest.mark.parametrize("seed", range(4))
def test_the_best_basis_is_the_cheapest_of_all_26(seed):
    x = np.random.default_rng(seed).normal(size=64) + 2 * np.sin(np.arange(64) * (seed + 0.5) / 2)
    tree = pywt.WaveletPacket(x, "db4", "periodization", maxlevel=3)
    expected = min(every_basis(3), key=lambda b: sum(entr(tree[p].data ** 2).sum() for p in b))
    found = best_basis(x, "db4", 3)
    assert list(found) == expected
    for path, packet in found.items():
        np.testing.assert_allclose(packet, tree[path].data)


def test_packets_keep_a_fast_tone_that_a_low_pass_filter_would_lose(random):
    clean = 2 * tone(2.7)
    series = pd.Series(clean + 0.5 * random.normal(size=len(T)))
    denoised = series - decompose.wavelet_packet(series, threshold=1).residual
    assert np.std(denoised - clean) < np.std(series - clean)
    assert decompose.wavelet_packet(series, threshold=0).residual.abs().max() < 1e-9


def test_atrous_never_revises_and_ends_in_a_trailing_mean(rain):
    whole = decompose.atrous(rain, n_components=5)
    pd.testing.assert_frame_equal(decompose.atrous(rain[:100], n_components=5), whole[:100])
    np.testing.assert_allclose(whole.residual[15:], rain.rolling(16).mean()[15:])
