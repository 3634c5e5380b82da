"""How each pass shares its work between two cores, and the memory that it holds."""

import json
import tempfile
from pathlib import Path
from typing import Iterator

from harness.figures import Figure
from missions import FOLDER, run_file, samples_per_pid
from product import gainsmith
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
            figure = Figure(name, alone[phase] / shared[phase] / 2)
            yield figure if phase == "sampling" else Figure(name, figure.value, LEAST_EFFICIENCY)


def memory() -> Iterator[Figure]:
    """The maps are coarse here, since their own sums grow until the scan has covered the sky."""
    with CHECKOUT.stages(run_file("rings", "coarse")) as stage:
        heaps = stage("heap-of-maps")
    half, whole = heaps[len(heaps) // 2], heaps[-1]
    name = f"The maps' pass holds {half / 1e6:.0f} MB after 48 PIDs, {whole / 1e6:.0f} after 96"
    growth = (whole - half) / (48 * samples_per_pid("rings"))
    yield Figure(f"{name}; bytes for each further sample", growth, most=0.5)
