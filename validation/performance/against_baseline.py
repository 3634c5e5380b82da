"""Times Gainsmith and the conventional method, in NumPy and Numba, in turns."""

import contextlib
import csv
import itertools
import os
import time
from pathlib import Path
from typing import Callable, Iterator

import numpy as np

import baseline_drift
import baseline_reduction
from harness.figures import Figure
from missions import FOLDER, hours, run_file, samples_per_pid
from product import benchmark
from sides import CHECKOUT, in_turns

ROUNDS = 3
DRIFT_TURNS = 2
DRIFT_TOLERANCE_SIGMAS = 1e-3


def fastest(work: Callable[[], object], rounds: int) -> float:
    def timed() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(timed() for _ in range(rounds))


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def baseline() -> Iterator[Figure]:
    data = hours("rings")
    theirs = baseline_reduction.Baseline(data / "band_030", 28.4)
    check_baseline_gains(theirs, data / "truth.csv")
    with CHECKOUT.stages(run_file("rings", "plain")) as ours:
        our_ns, their_ns = in_turns(
            lambda: 1e9 * ours("reduction")[0] / samples_per_pid("rings"),
            lambda: 1e9 * fastest(theirs.reduce, 1) / theirs.samples,
        )
    name = f"The reduction, {our_ns:.1f} against {their_ns:.1f} ns per sample; times as fast"
    yield Figure(name, their_ns / our_ns, least=6).known_shortfall(least=2)


def check_baseline_gains(baseline: baseline_reduction.Baseline, truth_file: Path) -> None:
    """A baseline that is fast and wrong would be no measure."""
    with truth_file.open() as lines:
        truth = {(r["detector"], int(r["pid"])): float(r["gain"]) for r in csv.DictReader(lines)}
    grams = baseline.reduce()
    errors = [baseline_reduction.total_signal_gain(grams[key]) / truth[key] - 1 for key in grams]
    if abs(np.mean(errors)) > 0.005 or np.std(errors) > 0.03:
        raise SystemExit(f"the baseline's gains are off by {np.mean(errors)} ± {np.std(errors)}")


def drift() -> Iterator[Figure]:
    FOLDER.mkdir(parents=True, exist_ok=True)
    for sigma0 in (1e-4, 4e-3):
        with one_core():
            yield drift_figure(FOLDER / "drift.bin", sigma0)


def drift_figure(file: Path, sigma0: float) -> Figure:
    system = baseline_drift.DriftSystem(sigma0)
    rhs = system.right_hand_side()

    def our_draw(rounds: int) -> list[float]:
        np.array([system.weights, system.projections, rhs], "<f8").tofile(file)
        return benchmark("sampler.drift.DriftTiming", file, sigma0, baseline_drift.ALPHA, rounds)

    our_iterations = our_draw(1)[1]
    start, solution, exact = np.fromfile(file, "<f8").reshape(3, -1)
    # The baseline is told the answer, and stops the moment that it is as accurate as we are.
    our_error = system.error_sigmas(solution, exact)
    allowed = max(our_error, DRIFT_TOLERANCE_SIGMAS)
    iterates = itertools.islice(system.iterates(start, rhs), 100_000)
    needed = next(i for i, x in enumerate(iterates, 1) if system.error_sigmas(x, exact) <= allowed)

    def draw() -> None:
        next(itertools.islice(system.iterates(start, system.right_hand_side()), needed - 1, None))

    their_rounds = ROUNDS if needed < 1000 else 1
    ours, theirs = in_turns(
        lambda: our_draw(ROUNDS)[0], lambda: fastest(draw, their_rounds), turns=DRIFT_TURNS
    )
    name = (
        f"One δg draw at σ0 = {sigma0:g} to {our_error:.1g} σ, {1e3 * ours:.1f} ms in"
        f" {our_iterations:.0f} iterations against {1e3 * theirs:.0f} in {needed}; times as fast"
    )
    return Figure(name, theirs / ours, least=20)
