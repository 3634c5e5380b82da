"""Measures Gainsmith against its speed targets and the baseline, and prints a Markdown table."""

import argparse
import contextlib
import csv
import functools
import itertools
import json
import os
import re
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import numpy as np

import baseline_drift
import baseline_reduction
from product import HOME, Usage, benchmark, gainsmith, seconds_until_exists

ROUNDS = 5
TURNS = 3
DRIFT_TOLERANCE_SIGMAS = 1e-3
FIXED_PRIOR = "[gain.prior]\nsigma0 = 1e-4\nalpha = -2.5\n"
NO_MAPS = "[output]\nmaps = false\n"
HOUR_LONG_PIDS = """
scan = { pids = 96, span_days = 4, pid_seconds = 3600, length_scatter = 0.1 }
sky = { nside = 512 }
[[band]]
preset = "lfi30"
beam_spill = 0.001
sidelobe_fraction = 0.001
"""


class Row(NamedTuple):
    work: str
    gainsmith: str
    baseline: str = ""
    ratio: str = ""
    target: str = ""


def judged(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def fastest(work: Callable[[], object], rounds: int) -> float:
    def timed() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(timed() for _ in range(rounds))


def in_turns(ours: Callable[[], float], theirs: Callable[[], float]) -> tuple[float, float]:
    """Each side's least time. They take turns, so that a busy spell of the host spares neither."""
    times = [(ours(), theirs()) for _ in range(TURNS)]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def reduction(folder: Path) -> Iterator[Row]:
    data = folder / "hours"
    gainsmith("simulate", write(folder / "hours.toml", HOUR_LONG_PIDS), "--output", data)
    baseline = baseline_reduction.Baseline(data / "band_030", 28.4)
    check_baseline_gains(baseline, data / "truth.csv")
    full = (data / "run.toml").read_text()
    plain = "".join(
        line for line in full.splitlines(True) if not line.startswith(("beam_", "sidelobes"))
    )

    def row(work: str, settings: str, program: str = "ReductionTiming") -> Row:
        seconds = benchmark(program, write(data / "timed.toml", settings), ROUNDS)[0]
        return Row(work, f"{1e9 * seconds / baseline.samples:.1f} ns per sample")

    with one_core():
        ours, theirs = in_turns(
            lambda: benchmark("ReductionTiming", write(data / "timed.toml", plain), ROUNDS)[0],
            lambda: fastest(baseline.reduce, ROUNDS),
        )
        yield Row(
            "Reduction: dipoles and sky",
            f"{1e9 * ours / baseline.samples:.1f} ns per sample",
            f"{1e9 * theirs / baseline.samples:.1f} ns",
            f"{theirs / ours:.1f}",
            judged("ratio ≥ 6", theirs >= 6 * ours),
        )
        yield row("… and EE quadrupole, beam and sidelobes", full + '[sky]\nquadrupole = "sample"')
        yield row("… dipoles and sky, fitting the noise", plain + 'noise = "fit"')
        yield row("The pass for the output maps, loading the sky included", plain, "MapTiming")


def check_baseline_gains(baseline: baseline_reduction.Baseline, truth_file: Path) -> None:
    """A baseline that is fast and wrong would be no measure."""
    with truth_file.open() as lines:
        truth = {(r["detector"], int(r["pid"])): float(r["gain"]) for r in csv.DictReader(lines)}
    grams = baseline.reduce()
    errors = [baseline_reduction.total_signal_gain(grams[key]) / truth[key] - 1 for key in grams]
    if abs(np.mean(errors)) > 0.005 or np.std(errors) > 0.03:
        raise SystemExit(f"the baseline's gains are off by {np.mean(errors)} ± {np.std(errors)}")


def drift(folder: Path) -> Iterator[Row]:
    for sigma0 in (1e-4, 4e-3):
        with one_core():
            yield drift_row(folder / "drift.bin", sigma0)


def drift_row(file: Path, sigma0: float) -> Row:
    system = baseline_drift.DriftSystem(sigma0)
    rhs = system.right_hand_side()

    def our_draw(rounds: int) -> list[float]:
        np.array([system.weights, system.projections, rhs], "<f8").tofile(file)
        return benchmark("DriftTiming", file, sigma0, baseline_drift.ALPHA, rounds)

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
    ours, theirs = in_turns(lambda: our_draw(ROUNDS)[0], lambda: fastest(draw, their_rounds))
    return Row(
        f"One δg draw, σ0 = {sigma0:g}",
        f"{1e3 * ours:.1f} ms, {our_iterations:.0f} iterations, error {our_error:.1g} σ",
        f"{1e3 * theirs:.0f} ms, {needed} iterations",
        f"{theirs / ours:.0f}",
        judged("ratio ≥ 20", theirs >= 20 * ours),
    )


def long_mission(folder: Path, pids: int, prior: str, bands: tuple[str, ...] = ("30",)) -> Path:
    """A run file for four years of one-minute PIDs, each as sensitive as an hour of LFI's."""
    mission = f"scan = {{ pids = {pids}, span_days = 1461, pid_seconds = 60 }}\n"
    mission += "drift = { sigma0 = 1e-6, annual = 0.01 }\n"
    run = '[chain]\nchains = 1\nburn_in = 10\ncache = "cache"\n' + NO_MAPS + prior
    for band in bands:
        mission += f'[[band]]\npreset = "lfi{band}"\nsample_rate_hz = 1\nnside = 32\n'
        mission += "noise_scale = 0.13\n"
        run += f'[[band]]\nname = "0{band}"\nsimulation = "mission.toml"\n'
    # Three long gaps and many short ones.
    gaps = [f'"{pids * k // 5}-{pids * k // 5 + pids * k // 400}"' for k in (1, 2, 4)]
    gaps += [str(pid) for pid in range(7, pids, 97)]
    mission = mission.replace(" }", f", gaps = [{', '.join(gaps)}] }}", 1)
    own = folder / f"{pids}-{'-'.join(bands)}"
    write(own / "mission.toml", mission)
    return write(own / "run.toml", run)


@functools.cache
def reduce_once(run_file: Path) -> float:
    """Fills the run's cache, and returns the most heap that was in use, in MB."""
    return benchmark("ReductionMemory", run_file)[0] / 1e6


def sample(run_file: Path, samples: int) -> Usage:
    return gainsmith("run", run_file, "--samples", samples, "--threads", 1, "--overwrite")


@functools.cache
def seconds_per_sweep(folder: Path, pids: int, prior: str) -> float:
    """The difference of two whole runs, so it includes writing the draws and summarising them."""
    run_file = long_mission(folder, pids, prior)
    reduce_once(run_file)
    # A run's fixed cost varies by a second or two, which must be small beside the difference.
    few, more = 50 * 44_070 // pids, 400 * 44_070 // pids
    return (sample(run_file, few + more).cpu_seconds - sample(run_file, few).cpu_seconds) / more


def sweep(folder: Path) -> Iterator[Row]:
    def fixed_row(work: str, pids: int) -> Row:
        seconds = seconds_per_sweep(folder, pids, FIXED_PRIOR)
        return Row(work, f"{seconds:.3f} CPU-s", target=judged("< 0.15 s", seconds < 0.15))

    yield fixed_row("One sweep, 44,000 PIDs × 4, fixed prior", 44_000)
    fixed = seconds_per_sweep(folder, 44_000, FIXED_PRIOR)
    learnt = seconds_per_sweep(folder, 44_000, "")
    yield Row(
        "… learnt prior",
        f"{learnt:.3f} CPU-s",
        ratio=f"{learnt / fixed:.1f} × fixed",
        target=judged("ratio ≤ 3", learnt <= 3 * fixed),
    )
    yield fixed_row("… fixed prior, 44,070 PIDs, an awkward length for the FFT", 44_070)


def scaling(folder: Path) -> Iterator[Row]:
    sizes = (4_400, 44_000)
    few, many = (
        sample(long_mission(folder / "afresh", pids, FIXED_PRIOR), 200).cpu_seconds
        for pids in sizes
    )
    yield Row(
        "4,400 and 44,000 PIDs: a whole run of 200 draws",
        f"{few:.1f} and {many:.1f} CPU-s",
        ratio=f"{many / few:.1f}",
        target=judged("ratio ≤ 12", many <= 12 * few),
    )
    few, many = (seconds_per_sweep(folder, pids, FIXED_PRIOR) for pids in sizes)
    yield Row(
        "… one sweep",
        f"{few:.4f} and {many:.3f} CPU-s",
        ratio=f"{many / few:.1f}",
        target=judged("ratio ≤ 12", many <= 12 * few),
    )
    run_files = [long_mission(folder, pids, FIXED_PRIOR) for pids in sizes]
    few, many = map(reduce_once, run_files)
    result_mb = sum(file.stat().st_size for file in run_files[1].parent.glob("cache/*/*")) / 1e6
    yield Row(
        "… live heap of the reduction",
        f"{few:.0f} and {many:.0f} MB",
        target=judged(f"grows less than the {result_mb:.0f} MB result", many - few < result_mb),
    )


def rerun(folder: Path) -> Iterator[Row]:
    write(folder / "demo" / "mission.toml", (HOME / "inputs/demo/mission.toml").read_text())
    band = '[[band]]\nname = "030"\nsimulation = "mission.toml"\n'
    seconds = []
    for seed, prior in ((1, ""), (2, ""), (3, FIXED_PRIOR)):
        chain = f'[chain]\noutput = "out{seed}"\ncache = "cache"\nseed = {seed}\nsamples = 120\n'
        run_file = write(folder / "demo" / "run.toml", chain + NO_MAPS + prior + band)
        setup = run_file.with_name(f"out{seed}") / "setup.h5"
        seconds.append(seconds_until_exists(setup, "run", run_file))
    yield Row(
        "Demo from the cache, until sampling begins",
        f"{seconds[1]:.1f} s with another seed, {seconds[2]:.1f} s with another prior",
        target=judged("< 3 s", max(seconds[1:]) < 3),
    )


def lfi(folder: Path) -> Iterator[Row]:
    run_file = long_mission(folder, 44_000, FIXED_PRIOR, ("30", "44", "70"))
    benchmark("ReductionMemory", run_file, os.cpu_count())
    log = folder / "collections.log"
    heap = {"GAINSMITH_JAVA_OPTS": f"-Xmx4g -Xlog:gc:file={log}"}
    usage = gainsmith("run", run_file, "--samples", 1000, "--overwrite", environment=heap)
    live_mb = max(map(int, re.findall(r"Pause Full .*->(\d+)M", log.read_text())))
    yield Row(
        "All of LFI from the cache, 1,000 draws, fixed prior",
        f"{usage.wall_seconds:.0f} s, {usage.cpu_seconds:.0f} CPU-s, "
        f"{live_mb / 1024:.1f} GB of live heap, {usage.resident_gb:.1f} GB resident",
        target="ends with -Xmx4g: met",  # Otherwise the run has failed, and so has this program.
    )
    timings = json.loads((run_file.parent / "out/summary.json").read_text())["timings_seconds"]
    yield Row("… by phase", ", ".join(f"{name} {s:.0f} s" for name, s in timings.items()))


def main() -> None:
    parts = {part.__name__: part for part in (reduction, drift, sweep, scaling, rerun, lfi)}
    parser = argparse.ArgumentParser("validation/performance/run", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    gainsmith("--version")  # Any build happens now, and is not timed.
    print("| Work | Gainsmith | Baseline | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=HOME / "target") as folder:
        for name in chosen:
            for row in parts[name](Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
