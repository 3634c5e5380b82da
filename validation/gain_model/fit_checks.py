"""How often the checks on the fit cry out on sound data, and how small a fault each one finds."""

import os
import subprocess
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable, Iterator

import numpy as np

from drifts import Survey
from harness.figures import Figure
from harness.output import Output
from harness.pulls import rms
from pipeline import Pipeline

MOST_FALSE_ALARMS_PERCENT = 2
SOLAR_DIPOLE_UK = 3362.08
LFI_30 = ("27M", "27S", "28M", "28S")
# A year of LFI's 30 GHz band, each day in one PID.
YEAR = Survey(365, noise_scale=0.129 / np.sqrt(24), detectors=LFI_30)
DRAWS = 60
MAP_MODE = "[sky]\nmode = 'map'\nnside = 4\nrefine = true\n"


def failed(result: Output) -> list[str]:
    return [check["name"] for check in result.summary["checks"] if check["status"] != "passed"]


def alarms(result: Output) -> list[str]:
    """The failed checks, and all else that says that the model does not fit."""
    found = failed(result)
    if not found and not result.summary["fits"]:
        found.append("χ² or settling")
    if any("noise parameters do not fit" in text for text in result.summary["warnings"]):
        found.append("noise")
    return found


def alarm_rate(pipeline: Pipeline, name: str, runs: list[list[str]]) -> Figure:
    """With fewer runs than the full number, the bound grows as the statistical error does."""
    counts = Counter(check.lower() for run in runs for check in run)
    which = ", ".join(f"{check} {count}" for check, count in sorted(counts.items())) or "none"
    return Figure(
        f"% of {len(runs)} sound runs with an alarm, {name} ({which})",
        100 * float(np.mean([bool(run) for run in runs])),
        most=MOST_FALSE_ALARMS_PERCENT / np.sqrt(min(1, pipeline.effort)),
    )


def sound_runs(
    pipeline: Pipeline, design: Survey, count: int, map_error: str = "", tables: str = ""
) -> Figure:
    """The prior is learnt. The noise is fitted under odd seeds, and given under even ones."""
    runs = []
    for seed in pipeline.seeds(count, first=1000 * design.pids):
        survey = replace(design, alpha=np.random.default_rng(seed).uniform(-3.5, -1))
        simulation = pipeline.simulate(seed, survey.mission(map_error))
        runs.append(alarms(simulation.run(tables, DRAWS, band="noise = 'fit'" * (seed % 2))))
    return alarm_rate(pipeline, f"{design.pids} PIDs in {design.days:.0f} days", runs)


def false_alarms(pipeline: Pipeline) -> Iterator[Figure]:
    """Whole runs under the true sky."""
    for design, count in ((Survey(60), 400), (Survey(365), 200), (Survey(60, days=2.5), 200)):
        yield sound_runs(pipeline, design, count)


def false_alarms_in_map_mode(pipeline: Pipeline) -> Iterator[Figure]:
    """Whole runs from a map that is wrong by 10 µK, in a way that the sampled map can hold."""
    for pids, count in ((60, 200), (365, 100)):
        error = "map_error = {i_uK = 10, qu_uK = 3, nside = 4}"
        yield sound_runs(pipeline, Survey(pids), count, error, MAP_MODE)


def false_alarms_at_scale(pipeline: Pipeline) -> Iterator[Figure]:
    """The true solution of synthetic Gram matrices, which is a harder case than a chain's mean."""
    program = Path(__file__).with_name("FalseAlarms.java")
    for pids, detectors, count in ((60, 4, 5000), (1000, 4, 1000), (44_000, 2, 400)):
        lines = subprocess.run(
            [str(word) for word in
             (pipeline.gainsmith.launcher, pids, detectors, len(pipeline.seeds(count)))],
            env={**os.environ, "GAINSMITH_MAIN": str(program)},
            stdout=subprocess.PIPE, encoding="utf-8", check=True,
        ).stdout.splitlines()
        yield alarm_rate(pipeline, f"{detectors} × {pids} PIDs", [line.split() for line in lines])


@dataclass(frozen=True)
class Fault:
    """The sizes to try, ascending, and the mission that has the fault at such a size."""

    check: str
    name: str
    sizes: tuple[float, ...]
    mission: Callable[[float], str]


def with_dipole(departure_uk: float) -> str:
    dipole = f"sky = {{solar_dipole_uK = {SOLAR_DIPOLE_UK + departure_uk}, "
    return YEAR.mission().replace("sky = {", dipole)


FAULTS = [
    Fault("sky", "error of the map in I, µK", (2, 3, 4, 6, 8),
          lambda size: YEAR.mission(f"map_error = {{i_uK = {size}, qu_uK = {size * 2 / 3}}}")),
    Fault("time_lag", "time lag, ms", (1.5, 2, 3, 4, 6),
          lambda size: YEAR.mission(f"lag = [{{milliseconds = {size}}}]")),
    Fault("solar_dipole", "departure of the Solar dipole, µK", (20, 24, 28, 32), with_dipole),
    Fault("drifts", "step that is not searched for, %", (0.8, 1.2, 1.6, 2.4, 3.2),
          lambda size: YEAR.mission(f"jump = [{{pid = 200, size = {size / 100}}}]")),
]


def smallest_faults(pipeline: Pipeline) -> Iterator[Figure]:
    """The least size that is found in nine runs of ten, and how wrong the runs are that pass."""
    for fault in FAULTS:
        found_at = np.nan
        for size in fault.sizes:
            found, passing_pulls = [], []
            for seed in pipeline.seeds(10):
                simulation = pipeline.simulate(seed, fault.mission(size))
                result = simulation.run(YEAR.true_prior(), draws=DRAWS)
                found.append(fault.check in failed(result))
                passing_pulls += [] if failed(result) else [result.pulls]
            share = Figure(f"{fault.name} {size}: share found", float(np.mean(found)))
            if passing_pulls:
                pulls = (f"{len(passing_pulls)} runs pass, with pulls of {rms(passing_pulls):.1f}"
                         f" rms and {np.abs(passing_pulls).max():.1f} at worst")
                share = replace(share, name=f"{share.name} ({pulls})")
            yield share
            if share.value >= 0.9:
                found_at = size
                break
        yield Figure(f"smallest {fault.name}", found_at, most=fault.sizes[-1])
