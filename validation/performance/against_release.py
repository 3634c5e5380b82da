"""Times this checkout and the first release in turns, and compares what they compute."""

import functools
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from harness.figures import Figure
from missions import DETECTORS, FIXED_PRIOR, FOLDER, long_mission, run_file, samples_per_pid
from sides import CHECKOUT, Side, in_turns, release

LFI_PIDS = 44_070
DEFAULT_SWEEPS = 2 * 1000
SWEEP_TURNS = 5
SOLAR_DIPOLE_KELVIN = [-233.2e-6, -2226.4e-6, 2508.5e-6]


class Times(NamedTuple):
    checkout: float
    release: float

    def figure(self, work: str, unit: str, scale: float, most: float = np.inf) -> Figure:
        both = f"{scale * self.checkout:.3g} against {scale * self.release:.3g} {unit}"
        return Figure(f"{work}, {both}", self.checkout / self.release, most=most)


@functools.cache
def time_pass(stage: str, scan: str, model: str) -> Times:
    """Seconds for each PID."""
    settings = run_file(scan, model)
    with CHECKOUT.stages(settings) as ours, release().stages(settings) as theirs:
        return Times(*in_turns(lambda: ours(stage)[0], lambda: theirs(stage)[0]))


def chain(side: Side, pids: int, prior: str) -> Path:
    return long_mission(FOLDER / f"chains-of-{side.name}", pids, prior)


@functools.cache
def time_sweep(pids: int, prior: str) -> Times:
    old = release()
    with CHECKOUT.stages(chain(CHECKOUT, pids, prior)) as ours:
        with old.stages(chain(old, pids, prior)) as theirs:
            timers = (lambda: ours("sweeps")[0], lambda: theirs("sweeps")[0])
            return Times(*in_turns(*timers, turns=SWEEP_TURNS))


def passes() -> Iterator[Figure]:
    for work, stage, scan, model, most, worst in (
        ("The reduction", "reduction", "rings", "plain", 0.6, 0.75),
        ("… fitting the noise", "reduction", "rings", "fit", 0.33, 0.33),
        ("… with beams, sidelobes and the quadrupole", "reduction", "rings", "full", 0.65, 0.65),
        ("… and rings that do not repeat", "reduction", "no-rings", "full", 0.65, 0.65),
        ("The pass for the maps", "maps", "rings", "plain", 0.35, 0.4),
    ):
        times = time_pass(stage, scan, model)
        figure = times.figure(work, "ns per sample", 1e9 / samples_per_pid(scan), most)
        yield figure.known_shortfall(most=worst) if worst > most else figure


def sweeps() -> Iterator[Figure]:
    yield time_sweep(44_000, FIXED_PRIOR).figure("A sweep of 4 × 44,000 PIDs", "s", 1, 0.8)
    yield time_sweep(LFI_PIDS, FIXED_PRIOR).figure("… of 4 × 44,070", "s", 1, 0.65)
    yield time_sweep(LFI_PIDS, "").figure("… learning the prior", "s", 1)


def default_run() -> Iterator[Figure]:
    parts = (
        (LFI_PIDS, time_pass("reduction", "rings", "plain")),
        (LFI_PIDS, time_pass("maps", "rings", "plain")),
        (DEFAULT_SWEEPS, time_sweep(LFI_PIDS, "")),
    )
    total = Times(*(sum(count * times[side] for count, times in parts) for side in (0, 1)))
    yield total.figure("A default run of 30 GHz, from its parts", "CPU-minutes", 1 / 60, 0.5)


def agreement() -> Iterator[Figure]:
    """How far the gains move from the release's, in units of their errors.

    One mission has offsets of kelvins.
    """
    for scan, model, most in (
        ("offset", "plain", 0.02),
        ("offset", "full", 0.02),
        ("no-rings", "full", 0.02),
        ("offset", "fit", 0.1),
    ):
        new, old = (grams(side, scan, model) for side in (CHECKOUT, release()))
        amplitudes = np.zeros(new.shape[-1] - 1)
        amplitudes[:5] = [1, *SOLAR_DIPOLE_KELVIN, 1]
        amplitudes[10:] = 1
        (ours, _), (theirs, weights) = (raw_gains(matrices, amplitudes) for matrices in (new, old))
        moved = (ours - theirs) * np.sqrt(weights)
        name = f"{scan}, {model}"
        yield Figure(f"{name}: most that a PID's gain moves, σ", np.abs(moved).max(), most=most)
        mean = np.sum(moved * np.sqrt(weights)) / np.sqrt(weights.sum())
        yield Figure(f"{name}: move of their weighted mean, σ", abs(mean), most=most)


def grams(side: Side, scan: str, model: str) -> NDArray[np.float64]:
    with side.stages(run_file(scan, model)) as stage:
        packed = np.array(stage("grams"))
    columns = 12 if model == "full" else 6
    rows, across = np.tril_indices(columns)
    triangles = packed.reshape(DETECTORS, -1, len(rows))
    matrices = np.zeros((*triangles.shape[:2], columns, columns))
    matrices[..., rows, across] = matrices[..., across, rows] = triangles
    return matrices


def raw_gains(
    matrices: NDArray[np.float64], amplitudes: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each PID's gain from the whole signal, and its inverse variance."""
    weights = np.einsum("i,...ij,j", amplitudes, matrices[..., :-1, :-1], amplitudes)
    return matrices[..., -1, :-1] @ amplitudes / weights, weights
