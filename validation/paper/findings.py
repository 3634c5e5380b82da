"""What a study found: figures, measurements, and the criteria that some of them must meet."""

import math
from pathlib import Path
from typing import Any, SupportsFloat

import matplotlib.pyplot as plt

from harness.figures import Figure

FIGURE_WIDTH_INCHES = 9


class Findings:
    def __init__(self, study: str, folder: Path) -> None:
        self.measurements: list[Figure] = []
        self._study = study
        self._folder = folder

    def note(self, name: str, value: SupportsFloat) -> None:
        self.measurements.append(Figure(name, float(value)))

    def require(
        self, name: str, value: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        self.measurements.append(Figure(name, float(value), float(low), float(high)))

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
