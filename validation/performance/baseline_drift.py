"""One draw of a gain drift by conjugate gradients with the conventional Fourier preconditioner."""

from typing import Any, Iterator, cast

import numpy as np
import numpy.typing as npt
import scipy.fft

Array = npt.NDArray[Any]

PIDS = 44_000
PIDS_PER_YEAR = 11_000
ALPHA = -2.5


def cosine_filter(eigenvalues: Array, series: Array) -> Array:
    modes = scipy.fft.dct(series, norm="ortho")
    modes *= eigenvalues
    return cast(Array, scipy.fft.idct(modes, norm="ortho", overwrite_x=True))


class DriftSystem:
    """(A + G^-1) x = b + fluctuations, with x summing to zero over the accepted PIDs.

    As at LFI's 30 GHz, a single PID fixes the gain to between 0.3 % and 1.6 % with the season.
    There are three long gaps, and 2 % of the other PIDs are missing.
    """

    def __init__(self, sigma0: float) -> None:
        self.random = np.random.default_rng(1)
        season = np.sin(2 * np.pi * np.arange(PIDS) / PIDS_PER_YEAR) ** 2
        self.accepted = (self.random.random(PIDS) > 0.02).astype(float)
        for first, length in ((6_100, 50), (14_300, 150), (24_900, 400)):
            self.accepted[first:first + length] = 0
        self.weights = self.accepted * (1 + 29 * season) / 0.016**2
        self.precisions = (np.arange(PIDS) / (2 * PIDS)) ** -ALPHA / sigma0**2
        drift = 0.01 * np.sin(2 * np.pi * np.arange(PIDS) / PIDS_PER_YEAR + 1)
        noise = np.sqrt(self.weights) * self.random.standard_normal(PIDS)
        self.projections = self.weights * drift + noise

    def right_hand_side(self) -> Array:
        first, second = self.random.standard_normal((2, PIDS))
        of_prior = scipy.fft.idct(np.sqrt(self.precisions) * second, norm="ortho")
        return cast(Array, self.projections + np.sqrt(self.weights) * first + of_prior)

    def multiply(self, x: Array) -> Array:
        return cast(Array, cosine_filter(self.precisions, x) + self.weights * x)

    def error_sigmas(self, x: Array, exact: Array) -> float:
        """The error in units of the posterior's width, summed in quadrature over all modes."""
        return float(np.sqrt((x - exact) @ self.multiply(x - exact)))

    def iterates(self, start: Array, rhs: Array) -> Iterator[Array]:
        """The solution after each iteration, without end. The same array is given each time."""
        inverse = 1 / (self.precisions + self.weights.mean())
        normal = cosine_filter(inverse, self.accepted)
        normal_sum = self.accepted @ normal
        x = start.copy()
        residual = rhs - self.multiply(x)
        direction = np.zeros(PIDS)
        previous = 1.0
        while True:
            step = cosine_filter(inverse, residual)
            multiplier = self.accepted @ step / normal_sum
            step -= multiplier * normal
            residual -= multiplier * self.accepted
            size = float(residual @ step)
            direction *= size / previous
            direction += step
            previous = size
            product = self.multiply(direction)
            length = size / (direction @ product)
            x += length * direction
            residual -= length * product
            yield x
