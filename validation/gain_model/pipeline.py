"""Takes simulated missions through `gainsmith run`, and sets the results beside the truth."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import numpy as np

from harness.output import Output
from harness.process import Gainsmith


@dataclass(frozen=True)
class Pipeline:
    """Serves all runs in one folder. The effort multiplies the numbers of seeds."""

    gainsmith: Gainsmith
    folder: Path
    effort: float

    def seeds(self, count: int, first: int = 1) -> range:
        return range(first, first + max(min(2, count), round(count * self.effort)))

    def simulate(self, seed: int, mission: str) -> "Simulation":
        """The mission file's text, but for its seed."""
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        (self.folder / "mission.toml").write_text(f"seed = {seed}\n{mission}", "utf-8")
        return Simulation(self, seed)


@dataclass(frozen=True)
class Simulation:
    """The latest mission. Its runs share the reduced data."""

    pipeline: Pipeline
    seed: int

    def run(
        self, tables: str = "", draws: int = 200, bands: Sequence[str] = ("030",), band: str = ""
    ) -> Output:
        """Runs one chain, with these further tables and these further lines in each band.

        The draws can be read until the next run.
        """
        folder = self.pipeline.folder
        burn_in = max(20, draws // 10)
        text = (
            f"chain = {{seed = {self.seed}, chains = 1, samples = {burn_in + draws},"
            f" burn_in = {burn_in}}}\noutput = {{maps = false}}\n{tables}\n"
        )
        for name in bands:
            text += f'[[band]]\nname = "{name}"\nsimulation = "mission.toml"\n{band}\n'
        (folder / "run.toml").write_text(text, "utf-8")
        self.pipeline.gainsmith.command("run", folder / "run.toml", "--overwrite", "--threads", 1)
        return Output(folder / "out")


def prior_sigma0(drift_rms: float, alpha: float, pids: int) -> float:
    """The σ0 whose draws have this expected rms."""
    frequencies = np.arange(1, pids) / (2 * pids)
    return drift_rms / float(np.sqrt(np.sum(frequencies**alpha) / pids))


def fixed_prior(sigma0: float, alpha: float, more: str = "find_jumps = false") -> str:
    return f"[gain]\nprior = {{sigma0 = {sigma0}, alpha = {alpha}}}\n{more}\n"
