"""Takes simulated missions through `gainsmith run`, and sets the results beside the truth."""

import csv
import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

HERE = Path(__file__).resolve().parent
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Figure:
    """A measured value, and the bounds within which it passes."""

    name: str
    value: float
    least: float = -np.inf
    most: float = np.inf
    error: float = np.nan

    @property
    def passes(self) -> bool:
        return self.least <= self.value <= self.most


class Refused(Exception):
    """A command ended with status 2."""


def rms(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def rms_with_error(simulations: Sequence[ArrayLike]) -> tuple[float, float]:
    """The values of one simulation are correlated, so the error comes from the scatter between."""
    squares = np.array([rms(values) ** 2 for values in simulations])
    value = float(np.sqrt(squares.mean()))
    return value, float(squares.std(ddof=1) / np.sqrt(len(squares)) / (2 * value))


def pull(estimate: dict[str, float], truth: float) -> float:
    return (estimate["mean"] - truth) / estimate["sigma"]


def read_column(table: Path, column: str) -> dict[tuple[str, int], float]:
    """By detector and PID."""
    with table.open(encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return {(row["detector"], int(row["pid"])): float(row[column]) for row in rows}


class Result:
    """An output folder, valid until the next run. Arrays follow the rows of gains.csv."""

    def __init__(self, folder: Path, truth: Path) -> None:
        self.folder = folder
        self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_text("utf-8"))
        gains = read_column(folder / "gains.csv", "gain")
        true_gains = read_column(truth, "gain")
        self.rows = list(gains)
        self.gain: Floats = np.array(list(gains.values()))
        self.sigma: Floats = np.array(list(read_column(folder / "gains.csv", "sigma").values()))
        self.truth: Floats = np.array([true_gains[row] for row in self.rows])
        self.pulls: Floats = (self.gain - self.truth) / self.sigma
        self.errors: Floats = self.gain / self.truth - 1
        self.widths: Floats = self.sigma / self.truth
        self.detectors: dict[str, Any] = {
            name: detector
            for band in self.summary["bands"].values()
            for name, detector in band["detectors"].items()
        }

    def g0(self, band: str = "030") -> dict[str, float]:
        estimate: dict[str, float] = self.summary["bands"][band]["g0"]
        return estimate

    def g0_pull(self, band: str = "030") -> float:
        names = self.summary["bands"][band]["detectors"]
        return pull(self.g0(band), self.truth[[name in names for name, _ in self.rows]].mean())

    def drift_errors(self) -> Floats:
        """Fractional errors less each detector's mean one, which g0's error dominates."""
        by_detector = self.errors.reshape(len(self.detectors), -1)
        return np.ravel(by_detector - by_detector.mean(axis=1, keepdims=True))

    def drift_pulls(self) -> Floats:
        """(mean − truth)/σ of gain/mean gain − 1, from the first chain's own draws."""
        truth = self.truth.reshape(len(self.detectors), -1)
        pids = np.array([pid for _, pid in self.rows[: truth.shape[1]]])
        pulls = []
        for number, gains in enumerate(truth):
            parts = []
            for segment in sorted(self.folder.glob("chain_01/*.h5")):
                with h5py.File(segment, "r") as file:
                    parts.append(file[f"detector_{number:03}/drift"][:])
            draws = np.concatenate(parts)[self.summary["burn_in"]:, pids - pids[0]]
            pulls.append((draws.mean(0) - (gains / gains.mean() - 1)) / draws.std(0, ddof=1))
        return np.concatenate(pulls)

    def setup(self, series: str) -> Floats:
        """A series of setup.h5, as detectors × PIDs."""
        with h5py.File(self.folder / "setup.h5", "r") as file:
            return np.array([detector[series][:] for name, detector in file["setup"].items()
                             if name.startswith("detector_")])

    def jumps(self) -> list[tuple[str, dict[str, Any]]]:
        return [(name, jump) for name, own in self.detectors.items() for jump in own["jumps"]]


class Pipeline:
    """One Java process that serves all runs, in one folder."""

    def __init__(self, launcher: Path, folder: Path, effort: float) -> None:
        self.folder = folder
        self.effort = effort
        self.process = subprocess.Popen(
            [str(launcher)],
            env={**os.environ, "GAINSMITH_MAIN": str(HERE / "CommandLoop.java")},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def seeds(self, count: int, first: int = 1) -> range:
        return range(first, first + max(min(2, count), round(count * self.effort)))

    def command(self, *words: object) -> None:
        assert self.process.stdin and self.process.stdout
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        status, _, message = self.process.stdout.readline().partition(" ")
        if status == "2":
            raise Refused(message)
        if status != "0":
            raise RuntimeError(f"{words} ended with status {status}: {message}")

    def simulate(self, seed: int, mission: str) -> "Simulation":
        """The mission file's text, but for its seed."""
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        (self.folder / "mission.toml").write_text(f"seed = {seed}\n{mission}", "utf-8")
        return Simulation(self, seed)

    def close(self) -> None:
        self.process.communicate()


@dataclass(frozen=True)
class Simulation:
    """The latest mission. Its runs share the reduced data."""

    pipeline: Pipeline
    seed: int

    def run(
        self, tables: str = "", draws: int = 200, bands: Sequence[str] = ("030",), band: str = ""
    ) -> Result:
        """Runs one chain, with these further tables and these further lines in each band."""
        folder = self.pipeline.folder
        burn_in = max(20, draws // 10)
        text = (
            f"chain = {{seed = {self.seed}, chains = 1, samples = {burn_in + draws},"
            f" burn_in = {burn_in}}}\noutput = {{maps = false}}\n{tables}\n"
        )
        for name in bands:
            text += f'[[band]]\nname = "{name}"\nsimulation = "mission.toml"\n{band}\n'
        (folder / "run.toml").write_text(text, "utf-8")
        self.pipeline.command("run", folder / "run.toml", "--overwrite", "--threads", 1)
        return Result(folder / "out", folder / "out" / "truth.csv")


def prior_sigma0(drift_rms: float, alpha: float, pids: int) -> float:
    """The σ0 whose draws have this expected rms."""
    frequencies = np.arange(1, pids) / (2 * pids)
    return drift_rms / float(np.sqrt(np.sum(frequencies**alpha) / pids))


def fixed_prior(sigma0: float, alpha: float, more: str = "find_jumps = false") -> str:
    return f"[gain]\nprior = {{sigma0 = {sigma0}, alpha = {alpha}}}\n{more}\n"
