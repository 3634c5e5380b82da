"""Reads the output folder of a one-band run on a simulated mission, as a user would."""

import csv
import json
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Chain:
    """The first chain of a run. Draws come first in every array."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        self.burn_in: int = self.summary["burn_in"]
        (self.band,) = self.summary["bands"]
        self.detectors: list[str] = list(self.summary["bands"][self.band]["detectors"])

    def trace(self, quantity: str) -> Array:
        """Every sample, burn-in included."""
        parts = []
        for path in sorted(self.folder.glob("chain_01/samples_*.h5")):
            with h5py.File(path) as file:
                parts.append(file[quantity][:])
        return np.asarray(np.concatenate(parts))

    def draws(self, quantity: str) -> Array:
        return np.asarray(self.trace(quantity)[self.burn_in:])

    def gain_trace(self, detector: int) -> Array:
        """The total gain of each listed PID, in every sample."""
        drift = self.trace(f"detector_{detector:03d}/drift")[:, self.pids - self.pids[0]]
        return np.asarray(self.trace("mean_gain")[:, [detector]] * (1 + drift.astype(float)))

    def gain_draws(self, detector: int) -> Array:
        return np.asarray(self.gain_trace(detector)[self.burn_in:])

    def setup(self, detector: int, name: str) -> Array:
        with h5py.File(self.folder / "setup.h5") as file:
            on_grid = file[f"setup/detector_{detector:03d}/{name}"][:]
        return np.asarray(on_grid[self.pids - self.pids[0]])

    def stokes_solved(self) -> Array:
        """In map mode: for each pixel, how many combinations of I, Q and U are sampled."""
        with h5py.File(self.folder / "setup.h5") as file:
            return np.asarray(file["setup/band_000/sky_solved"][:])

    def map_file(self, kind: str) -> Path:
        return self.folder / "maps" / f"{self.band}_{kind}.fits"

    @cached_property
    def pids(self) -> Array:
        return np.asarray(self._column("truth.csv", "pid")[0].astype(int))

    @cached_property
    def true_gains(self) -> Array:
        """Detectors × PIDs, like the next three."""
        return self._column("truth.csv", "gain")

    @cached_property
    def mean_gains(self) -> Array:
        return self._column("gains.csv", "gain")

    @cached_property
    def sigma_gains(self) -> Array:
        return self._column("gains.csv", "sigma")

    @cached_property
    def accepted(self) -> Array:
        return self._column("gains.csv", "accepted") > 0

    @cached_property
    def true_mean_gains(self) -> Array:
        """Each detector's mean over its accepted PIDs; their mean is g0."""
        return np.asarray(np.mean(self.true_gains, axis=1, where=self.accepted))

    def _column(self, table: str, name: str) -> Array:
        with (self.folder / table).open(encoding="utf-8") as file:
            values = [float(row[name]) for row in csv.DictReader(file)]
        return np.reshape(values, (len(self.detectors), -1))
