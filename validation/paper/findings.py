"""What a study found: figures, measurements, and the criteria that some of them must meet."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, SupportsFloat

import matplotlib.pyplot as plt
import numpy as np

from chain import Array

FIGURE_WIDTH_INCHES = 9


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float
    bounds: Optional[tuple[float, float]] = None

    @property
    def failed(self) -> bool:
        """A value that is not a number fails any criterion."""
        return self.bounds is not None and not self.bounds[0] <= self.value <= self.bounds[1]

    def __str__(self) -> str:
        text = f"{self.name}: {self.value:.3g}"
        if self.bounds is None:
            return f"        {text}"
        low, high = self.bounds
        criterion = f"{low:.3g} to {high:.3g}"
        if math.isinf(low) or math.isinf(high):
            criterion = f"at most {high:.3g}" if math.isinf(low) else f"at least {low:.3g}"
        return f"  {'FAIL' if self.failed else 'pass'}  {text} ({criterion})"


class Findings:
    def __init__(self, study: str, folder: Path) -> None:
        self.measurements: list[Measurement] = []
        self._study = study
        self._folder = folder

    def note(self, name: str, value: SupportsFloat) -> None:
        self.measurements.append(Measurement(name, float(value)))

    def require(
        self, name: str, value: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        self.measurements.append(Measurement(name, float(value), (float(low), float(high))))

    def save(self, figure: Any, name: str = "") -> None:
        figure.savefig(self._folder / f"{self._study}{name and '-'}{name}.png", dpi=90)
        plt.close(figure)


def panels(rows: int, columns: int, row_inches: float = 2.0, **options: Any) -> tuple[Any, Any]:
    """A figure and its rows × columns axes. Margins are fixed, since fitting them is slow."""
    height = rows * row_inches + 0.5
    plt.rcParams.update({"font.size": 8, "legend.frameon": False})
    figure, axes = plt.subplots(
        rows, columns, figsize=(FIGURE_WIDTH_INCHES, height), squeeze=False, **options
    )
    figure.subplots_adjust(0.085, 0.45 / height, 0.985, 1 - 0.3 / height, 0.3, 0.45)
    return figure, axes


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
