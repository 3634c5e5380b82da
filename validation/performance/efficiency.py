"""How each pass shares its work between two cores, and the memory that it holds."""

import json
import math
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

from harness.figures import Figure
from map_mode import MAP_MODE, fresh_run
from missions import FOLDER, run_file, samples_per_pid
from product import LAUNCHER, gainsmith
from sides import CHECKOUT

PIDS = 1536
SWEEPS = 100
LEAST_EFFICIENCY = 0.85
WORST_EFFICIENCY = 0.7
TURNS = 5
ALONE = "one thread"
LAYOUTS = {ALONE: (1, 1), "two threads": (1, 2), "two ranks": (2, 1)}


def bench(ranks: int, threads: int, *work: object) -> dict[str, float]:
    """The wall seconds of each phase."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        result = Path(folder) / "bench.jsonl"
        gainsmith(
            *("bench", "--ranks", ranks, "--threads", threads, *work),
            *("--warm-up", 3, "--scratch", folder, "--json", result),
        )
        phases = json.loads(result.read_text())["phases"]
    return {name: float(phase["seconds"]) for name, phase in phases.items()}


def efficiencies(
    time_work: Callable[[int, int], dict[str, float]], turns: int, least: float
) -> Iterator[Figure]:
    """The layouts of ranks and threads take turns, and each one's least wall time counts."""
    runs = [
        {name: time_work(*layout) for name, layout in LAYOUTS.items()} for _ in range(turns)
    ]
    for work in runs[0][ALONE]:
        seconds = {layout: [run[layout][work] for run in runs] for layout in LAYOUTS}
        alone = seconds.pop(ALONE)
        for layout, shared in seconds.items():
            name = f"{work} on {layout}, {spread(shared)} against {spread(alone)} s"
            figure = Figure(name, min(alone) / min(shared) / 2, least)
            yield figure.known_shortfall(least=WORST_EFFICIENCY)


def spread(seconds: list[float]) -> str:
    return f"{min(seconds):.1f}–{max(seconds):.1f}" if len(seconds) > 1 else f"{seconds[0]:.1f}"


def pass_seconds(ranks: int, threads: int) -> dict[str, float]:
    """Without loading the sky, which all ranks repeat."""
    seconds = bench(ranks, threads, "--scans", PIDS, "--mapping", "--sweeps", 0)
    return {name: seconds[name] - seconds["loading"] for name in ("reduction", "mapping")}


def sampling_seconds(ranks: int, threads: int) -> dict[str, float]:
    return {"sampling": bench(ranks, threads, "--scans", 0, "--sweeps", SWEEPS)["sampling"]}


def efficiency() -> Iterator[Figure]:
    yield from efficiencies(pass_seconds, TURNS, LEAST_EFFICIENCY)
    yield from efficiencies(sampling_seconds, 1, -math.inf)


def sky_pass_seconds(ranks: int, threads: int) -> dict[str, float]:
    """Wall time between the first and last reports of map mode's first pass; the run then stops."""
    run = (LAUNCHER, "run", fresh_run(MAP_MODE), "--ranks", ranks, "--threads", threads)
    reports = []
    with subprocess.Popen(
        [str(word) for word in run], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout is not None
        for line in process.stdout:
            if share := re.match(r"Round 1: summing .*: (\d+)/100", line):
                reports.append((time.monotonic(), int(share[1])))
                if share[1] == "100":
                    process.terminate()
    if len(reports) < 2:
        raise SystemExit(f"{run} did not report its pass")
    (start, first), (end, last) = reports[0], reports[-1]
    return {"The sky's pass": (end - start) * 100 / (last - first)}


def sky_efficiency() -> Iterator[Figure]:
    yield from efficiencies(sky_pass_seconds, TURNS, LEAST_EFFICIENCY)


def memory() -> Iterator[Figure]:
    """The maps are coarse here, since their own sums grow until the scan has covered the sky."""
    with CHECKOUT.stages(run_file("rings", "coarse")) as stage:
        heaps = stage("heap-of-maps")
    half, whole = heaps[len(heaps) // 2], heaps[-1]
    name = f"The maps' pass holds {half / 1e6:.0f} MB after 48 PIDs, {whole / 1e6:.0f} after 96"
    growth = (whole - half) / (48 * samples_per_pid("rings"))
    yield Figure(f"{name}; bytes for each further sample", growth, most=0.5)
