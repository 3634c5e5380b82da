"""Measured figures, their bounds, and the verdict on all of them."""

import math
from dataclasses import dataclass, replace
from enum import Enum
from typing import Optional


class Status(Enum):
    NOTED = ""
    PASS = "pass"
    SHORTFALL = "SHORT"
    FAIL = "FAIL"


@dataclass(frozen=True)
class Figure:
    """A measured value, and the bounds within which it passes. One without bounds is only noted."""

    name: str
    value: float
    least: float = -math.inf
    most: float = math.inf
    error: float = math.nan
    no_worse_than: Optional[tuple[float, float]] = None

    def known_shortfall(
        self, least: Optional[float] = None, most: Optional[float] = None
    ) -> "Figure":
        """For a figure that is known to miss its bounds: it keeps them, and fails beyond these."""
        wider = (self.least if least is None else least, self.most if most is None else most)
        return replace(self, no_worse_than=wider)

    @property
    def status(self) -> Status:
        """A value that is not a number lies within no bounds."""
        if math.isinf(self.least) and math.isinf(self.most):
            return Status.NOTED
        if self.least <= self.value <= self.most:
            return Status.PASS
        if self.no_worse_than and self.no_worse_than[0] <= self.value <= self.no_worse_than[1]:
            return Status.SHORTFALL
        return Status.FAIL

    def __str__(self) -> str:
        text = f"  {self.status.value:5}  {self.name}: {self.value:.4g}"
        if not math.isnan(self.error):
            text += f" ± {self.error:.3f}"
        if self.status == Status.NOTED:
            return text
        bounds = describe(self.least, self.most)
        if self.no_worse_than and self.status != Status.PASS:
            bounds += f"; a known shortfall, which must stay {describe(*self.no_worse_than)}"
        return f"{text} ({bounds})"


def describe(least: float, most: float) -> str:
    if math.isinf(least):
        return f"at most {most:.4g}"
    if math.isinf(most):
        return f"at least {least:.4g}"
    return f"{least:.4g}" if least == most else f"{least:.4g} to {most:.4g}"


class Scoreboard:
    """Prints figures as they come, and at the end those that miss their bounds."""

    def __init__(self) -> None:
        self._figures: list[tuple[str, Figure]] = []

    def add(self, study: str, figure: Figure) -> None:
        print(figure, flush=True)
        self._figures.append((study, figure))

    def conclude(self) -> int:
        """Prints the verdict, and returns the exit status: 1 if a figure fails, and else 0."""
        passes, shortfalls, failures = (
            [(study, figure) for study, figure in self._figures if figure.status == status]
            for status in (Status.PASS, Status.SHORTFALL, Status.FAIL)
        )
        if not shortfalls and not failures:
            print(f"All {len(passes)} figures pass")
            return 0
        print(f"Pass: {len(passes)}. Known shortfalls: {len(shortfalls)}. Fail: {len(failures)}.")
        for study, figure in shortfalls + failures:
            print(replace(figure, name=f"{study}: {figure.name}"))
        return 1 if failures else 0
