"""How whole runs grow with the mission, how soon one starts again, and one of LFI's size."""

import json
import os
import re
import tempfile
from pathlib import Path
from typing import Iterator

from against_release import SWEEP_TURNS, chain
from harness.figures import Figure
from missions import FIXED_PRIOR, FOLDER, NO_MAPS, long_mission, write
from product import HOME, benchmark, gainsmith, seconds_until_exists
from sides import CHECKOUT, in_turns

SIZES = (4_400, 44_000)


def scratch() -> "tempfile.TemporaryDirectory[str]":
    FOLDER.mkdir(parents=True, exist_ok=True)
    return tempfile.TemporaryDirectory(dir=FOLDER)


def scaling() -> Iterator[Figure]:
    with scratch() as folder:
        runs = [long_mission(Path(folder) / "whole", pids, FIXED_PRIOR) for pids in SIZES]
        few, many = (
            gainsmith("run", run, "--samples", 200, "--threads", 1).cpu_seconds for run in runs
        )
        name = f"44,000 over 4,400 PIDs: a run of 200 draws, {many:.1f} over {few:.1f} CPU-s"
        yield Figure(name, many / few, most=12)

        runs = [long_mission(Path(folder) / "heap", pids, FIXED_PRIOR) for pids in SIZES]
        few, many = (benchmark("benchmark.ReductionMemory", run)[0] / 1e6 for run in runs)
        result_mb = sum(file.stat().st_size for file in runs[1].parent.glob("cache/*/*")) / 1e6
        name = f"… the reduction's heap, {many:.0f} and {few:.0f} MB: its growth over the result"
        yield Figure(name, (many - few) / result_mb, most=1)

    short, long = (chain(CHECKOUT, pids, FIXED_PRIOR) for pids in SIZES)
    with CHECKOUT.stages(short) as of_few, CHECKOUT.stages(long) as of_many:
        # The short chain takes several turns at a time, or Java would not have compiled it.
        few, many = in_turns(
            lambda: min(of_few("sweeps")[0] for _ in range(SWEEP_TURNS)),
            lambda: of_many("sweeps")[0],
            turns=SWEEP_TURNS,
        )
    name = f"… one sweep, {many:.3f} over {few:.4f} CPU-s"
    yield Figure(name, many / few, most=12).known_shortfall(most=14)


def rerun() -> Iterator[Figure]:
    band = '[[band]]\nname = "030"\nsimulation = "mission.toml"\n'
    seconds = []
    with scratch() as folder:
        write(Path(folder) / "mission.toml", (HOME / "inputs/demo/mission.toml").read_text())
        for seed, prior in ((1, ""), (2, ""), (3, FIXED_PRIOR)):
            keys = f'output = "out{seed}"\ncache = "cache"\nseed = {seed}\nsamples = 120\n'
            run = write(Path(folder) / "run.toml", "[chain]\n" + keys + NO_MAPS + prior + band)
            setup = run.with_name(f"out{seed}") / "setup.h5"
            seconds.append(seconds_until_exists(setup, "run", run))
    yield Figure("Seconds until the demo samples again, with another seed", seconds[1], most=3)
    yield Figure("… with another prior", seconds[2], most=3)


def lfi() -> Iterator[Figure]:
    """All of LFI from the cache: 1,000 draws under a fixed prior, which must end with -Xmx4g."""
    with scratch() as folder:
        run = long_mission(Path(folder), 44_000, FIXED_PRIOR, ("30", "44", "70"))
        benchmark("benchmark.ReductionMemory", run, os.cpu_count())
        log = Path(folder) / "collections.log"
        heap = {"GAINSMITH_JAVA_OPTS": f"-Xmx4g -Xlog:gc:file={log}"}
        usage = gainsmith("run", run, "--samples", 1000, environment=heap)
        live_mb = max(map(int, re.findall(r"Pause Full .*->(\d+)M", log.read_text())))
        timings = json.loads((run.parent / "fixed/summary.json").read_text())["timings_seconds"]
    yield Figure("All of LFI, CPU-s", usage.cpu_seconds)
    yield Figure("… live heap, GB", live_mb / 1024)
    yield Figure("… resident, GB", usage.resident_gb)
    for phase, seconds in timings.items():
        yield Figure(f"… {phase}, s", seconds)
