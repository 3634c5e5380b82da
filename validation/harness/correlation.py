"""Autocorrelations of chains, and their lengths."""

import numpy as np

from harness.pulls import Array


def autocorrelation(draws: Array) -> Array:
    """Of draws × series, as lags × series."""
    count = len(draws)
    power = np.abs(np.fft.rfft(draws - draws.mean(axis=0), 2 * count, axis=0)) ** 2
    covariance = np.fft.irfft(power, axis=0)[:count]
    return np.asarray(covariance / covariance[0])


def tau(rho: Array) -> Array:
    """1 + 2Σρ by Geyer's initial monotone sequence, for each series."""
    pairs = rho[0:-1:2] + rho[1::2]
    return np.asarray(2 * np.minimum.accumulate(pairs, axis=0).clip(0).sum(axis=0) - 1)
