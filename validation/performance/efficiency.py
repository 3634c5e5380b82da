"""How each pass shares its work between two cores, and the memory that it holds."""

import json
import math
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Iterator

from harness.figures import Figure
from map_mode import MAP_MODE, fresh_run
from missions import FOLDER, run_file, samples_per_pid
from product import LAUNCHER, gainsmith
from sides import CHECKOUT

PIDS = 1536
SWEEPS = 100
LEAST_EFFICIENCY = 0.85


def bench(ranks: int, threads: int) -> dict[str, float]:
    """The wall seconds of each phase. The passes' are without loading the sky, which all repeat."""
    with tempfile.TemporaryDirectory(dir=FOLDER) as folder:
        result = Path(folder) / "bench.jsonl"
        gainsmith(
            *("bench", "--ranks", ranks, "--threads", threads, "--scans", PIDS, "--mapping"),
            *("--sweeps", SWEEPS, "--warm-up", 3, "--scratch", folder, "--json", result),
        )
        phases = json.loads(result.read_text())["phases"]
    seconds = {name: float(phase["seconds"]) for name, phase in phases.items()}
    for name in ("reduction", "mapping"):
        seconds[name] -= seconds["loading"]
    return seconds


def efficiency() -> Iterator[Figure]:
    FOLDER.mkdir(parents=True, exist_ok=True)
    alone = bench(1, 1)
    for layout, shared in (("two threads", bench(1, 2)), ("two ranks", bench(2, 1))):
        for phase in ("reduction", "mapping", "sampling"):
            name = f"{phase} on {layout}, {shared[phase]:.1f} against {alone[phase]:.1f} s"
            share = alone[phase] / shared[phase] / 2
            figure = Figure(name, share, -math.inf if phase == "sampling" else LEAST_EFFICIENCY)
            yield figure.known_shortfall(least=0.6) if layout == "two ranks" else figure


def sky_pass_seconds(ranks: int, threads: int) -> float:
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
    return (end - start) * 100 / (last - first)


def sky_efficiency() -> Iterator[Figure]:
    alone = sky_pass_seconds(1, 1)
    for layout, ranks, threads in (("two threads", 1, 2), ("two ranks", 2, 1)):
        shared = sky_pass_seconds(ranks, threads)
        name = f"The sky's pass on {layout}, {shared:.1f} against {alone:.1f} s"
        yield Figure(name, alone / shared / 2, LEAST_EFFICIENCY).known_shortfall(least=0.65)


def memory() -> Iterator[Figure]:
    """The maps are coarse here, since their own sums grow until the scan has covered the sky."""
    with CHECKOUT.stages(run_file("rings", "coarse")) as stage:
        heaps = stage("heap-of-maps")
    half, whole = heaps[len(heaps) // 2], heaps[-1]
    name = f"The maps' pass holds {half / 1e6:.0f} MB after 48 PIDs, {whole / 1e6:.0f} after 96"
    growth = (whole - half) / (48 * samples_per_pid("rings"))
    yield Figure(f"{name}; bytes for each further sample", growth, most=0.5)
