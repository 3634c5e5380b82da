"""Pulls and their rms. A pull is always (posterior mean − truth)/σ."""

from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def pull(estimate: dict[str, float], truth: float) -> float:
    """Of an estimate in summary.json."""
    return float((estimate["mean"] - truth) / estimate["sigma"])


def pulls_of_draws(draws: Array, truth: ArrayLike) -> Array:
    """The first axis of the draws counts them."""
    return np.asarray((draws.mean(axis=0) - truth) / draws.std(axis=0, ddof=1))


def rms(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def rms_with_error(simulations: Sequence[ArrayLike]) -> tuple[float, float]:
    """The values of one simulation are correlated, so the error comes from the scatter between."""
    squares = np.array([rms(values) ** 2 for values in simulations])
    value = float(np.sqrt(squares.mean()))
    return value, float(squares.std(ddof=1) / np.sqrt(len(squares)) / (2 * value))
