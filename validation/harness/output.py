"""Reads the output folder of a run on a simulated mission, as a user would."""

import csv
import json
from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np

from harness.pulls import Array, pull, pulls_of_draws


class Output:
    """A run's summaries and first chain, beside the truth. All its bands must list the same PIDs.

    Gains are arrays of detectors × PIDs, and draws come first in the arrays that have them. Files
    are read when they are first needed.
    """

    def __init__(self, folder: Path, truth: Optional[Path] = None) -> None:
        self.folder = folder
        self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_text("utf-8"))
        self.burn_in: int = self.summary["burn_in"]
        self.band: str = next(iter(self.summary["bands"]))
        self.detector_summaries: dict[str, Any] = {
            name: detector
            for band in self.summary["bands"].values()
            for name, detector in band["detectors"].items()
        }
        self.detectors = list(self.detector_summaries)

        rows = read_rows(folder / "gains.csv")
        true_rows = read_rows(truth or folder / "truth.csv")
        shape = (len(self.detectors), -1)
        self.pids: Array = np.reshape([pid for _, pid in rows], shape)[0]
        self.mean_gains, self.sigma_gains, accepted = (
            np.reshape([float(row[column]) for row in rows.values()], shape)
            for column in ("gain", "sigma", "accepted")
        )
        self.accepted: Array = accepted > 0
        self.true_gains: Array = np.reshape([float(true_rows[key]["gain"]) for key in rows], shape)
        self.pulls: Array = (self.mean_gains - self.true_gains) / self.sigma_gains
        self.errors: Array = self.mean_gains / self.true_gains - 1
        self.widths: Array = self.sigma_gains / self.true_gains

    @cached_property
    def true_mean_gains(self) -> Array:
        """Each detector's mean over its accepted PIDs; their mean over a band is g0."""
        return np.asarray(np.mean(self.true_gains, axis=1, where=self.accepted))

    def g0(self, band: str = "") -> dict[str, float]:
        """By default of the first band."""
        estimate: dict[str, float] = self.summary["bands"][band or self.band]["g0"]
        return estimate

    def g0_pull(self, band: str = "") -> float:
        names = self.summary["bands"][band or self.band]["detectors"]
        in_band = [name in names for name in self.detectors]
        return pull(self.g0(band), self.true_mean_gains[in_band].mean())

    def drift_errors(self) -> Array:
        """Fractional errors less each detector's mean one, which g0's error dominates."""
        return np.asarray(self.errors - self.errors.mean(axis=1, keepdims=True))

    def drift_pulls(self) -> Array:
        """The pulls of gain/mean gain − 1, from the first chain's own draws."""
        true_drifts = self.true_gains / self.true_mean_gains[:, None] - 1
        return np.array([pulls_of_draws(self._drift_trace(detector)[self.burn_in:], truth)
                         for detector, truth in enumerate(true_drifts)])

    def jumps(self) -> list[tuple[str, dict[str, Any]]]:
        """Each with its detector's name."""
        return [(name, jump) for name, detector in self.detector_summaries.items()
                for jump in detector.get("jumps", [])]

    def trace(self, quantity: str) -> Array:
        """Every sample, burn-in included."""
        parts = []
        for path in sorted(self.folder.glob("chain_01/samples_*.h5")):
            with h5py.File(path, "r") as file:
                parts.append(file[quantity][:])
        return np.asarray(np.concatenate(parts))

    def draws(self, quantity: str) -> Array:
        return np.asarray(self.trace(quantity)[self.burn_in:])

    def gain_trace(self, detector: int) -> Array:
        """The total gain of each listed PID, in every sample."""
        mean_gain = self.trace("mean_gain")[:, [detector]]
        return np.asarray(mean_gain * (1 + self._drift_trace(detector)))

    def gain_draws(self, detector: int) -> Array:
        return np.asarray(self.gain_trace(detector)[self.burn_in:])

    def setup(self, series: str) -> Array:
        """A series of setup.h5, as detectors × PIDs."""
        with h5py.File(self.folder / "setup.h5", "r") as file:
            on_grid = np.array([file[f"setup/detector_{detector:03d}/{series}"][:]
                                for detector in range(len(self.detectors))])
        return np.asarray(on_grid[:, self.pids - self.pids[0]])

    def stokes_solved(self) -> Array:
        """In map mode: for each pixel, how many combinations of I, Q and U are sampled."""
        with h5py.File(self.folder / "setup.h5", "r") as file:
            return np.asarray(file["setup/band_000/sky_solved"][:])

    def map_file(self, kind: str) -> Path:
        return self.folder / "maps" / f"{self.band}_{kind}.fits"

    def _drift_trace(self, detector: int) -> Array:
        on_grid = self.trace(f"detector_{detector:03d}/drift")
        return np.asarray(on_grid[:, self.pids - self.pids[0]], dtype=float)


def read_rows(table: Path) -> dict[tuple[str, int], dict[str, str]]:
    """By detector and PID."""
    with table.open(encoding="utf-8") as file:
        return {(row["detector"], int(row["pid"])): row for row in csv.DictReader(file)}
