"""A simulated panel of wheat yields, since no package ships a real one by district."""

import numpy as np
import pandas as pd

# Latitude, longitude, and the mean and standard deviation of the yield in kg/ha, as reported in
# Table 1 of Ali's (2019) chapter 8. The places of Bhakkar, D.G. Khan and Sahiwal are corrected.
DISTRICTS = {
    "Attock": (33.76, 72.36, 1272, 326),
    "Bahawalnagar": (30.00, 73.24, 2299, 545),
    "Bhakkar": (31.63, 71.06, 2050, 601),
    "D.G. Khan": (30.05, 70.63, 2234, 458),
    "Faisalabad": (31.45, 73.13, 2487, 511),
    "Gujranwala": (32.15, 74.18, 2437, 604),
    "Gujrat": (32.57, 74.07, 1632, 267),
    "Jhang": (31.30, 72.32, 2353, 431),
    "Jhelum": (32.74, 73.72, 1418, 365),
    "Kasur": (31.11, 74.44, 2495, 408),
    "Khanewal": (30.28, 71.93, 2614, 437),
    "Khushab": (32.32, 71.90, 1455, 346),
    "Lahore": (31.52, 74.35, 2486, 431),
    "Layyah": (30.96, 70.94, 2025, 485),
    "Mianwali": (32.58, 71.53, 1619, 333),
    "Multan": (30.15, 71.52, 2308, 378),
    "Muzaffargarh": (30.07, 71.18, 2151, 471),
    "Okara": (30.81, 73.45, 2902, 529),
    "Rahimyar Khan": (28.42, 70.29, 2309, 523),
    "Rajanpur": (29.10, 70.32, 2138, 512),
    "Rawalpindi": (33.56, 73.01, 1375, 372),
    "Sahiwal": (30.66, 73.11, 2752, 411),
    "Sargodha": (32.08, 72.66, 2253, 308),
    "Sheikhupura": (31.71, 73.98, 2297, 520),
    "Sialkot": (32.49, 74.52, 2052, 612),
    "Toba Tek Singh": (30.97, 72.48, 2757, 715),
    "Vehari": (30.04, 72.34, 2569, 457),
}
YEARS = np.arange(1981, 2014)
TREND_SHARE = 0.7  # of the variance; the rest is each year's own, and alike in nearby districts
REACH = 2.5  # degrees, over which that likeness falls to 1/e


def simulate() -> pd.DataFrame:
    latitude, longitude, mean, deviation = np.array(list(DISTRICTS.values())).T
    apart = np.hypot(latitude - latitude[:, None], longitude - longitude[:, None])
    draws = np.random.default_rng(0).normal(size=(len(YEARS), len(DISTRICTS)))
    weather = draws @ np.linalg.cholesky(np.exp(-apart / REACH)).T
    trend = ((YEARS - YEARS.mean()) / YEARS.std())[:, None]
    standard = TREND_SHARE**0.5 * trend + (1 - TREND_SHARE) ** 0.5 * weather
    return pd.DataFrame((mean + deviation * standard).round().astype(int), YEARS, list(DISTRICTS))
