"""What it costs to sample the sky at nside 16."""

import shutil
from pathlib import Path
from typing import Iterator

from harness.figures import Figure
from missions import FOLDER, long_mission, run_file, write
from product import gainsmith
from sides import CHECKOUT, Side, in_turns, release

MAP_MODE = '[sky]\nmode = "map"\nnside = 16\n'
WHOLE_RUN_TURNS = 2
MOST_GB = 3


def fresh_run(sky: str) -> Path:
    """A run file for a year's 960 hour-long PIDs, whose cache is empty."""
    plain = run_file("year", "plain")
    chain = '[chain]\nchains = 1\nsamples = 200\nburn_in = 50\noutput = "whole"\n'
    shutil.rmtree(plain.with_name("whole"), ignore_errors=True)
    return write(plain.with_name("whole.toml"), chain + sky + plain.read_text())


def whole_run_seconds(side: Side, sky: str) -> float:
    return gainsmith("run", fresh_run(sky), "--threads", 1, launcher=side.launcher).cpu_seconds


def map_mode() -> Iterator[Figure]:
    old = release()
    ours, theirs = in_turns(
        lambda: whole_run_seconds(CHECKOUT, MAP_MODE),
        lambda: whole_run_seconds(old, ""),
        turns=WHOLE_RUN_TURNS,
    )
    name = f"A whole run in map mode, {ours:.0f} against {theirs:.0f} CPU-s under a fixed sky"
    yield Figure(name, ours / theirs, most=2)


def long_chain() -> Path:
    fixed_sky = long_mission(FOLDER / "chain-in-map-mode", 44_000, "")
    return write(fixed_sky.with_name("map.toml"), fixed_sky.read_text() + MAP_MODE)


def map_draws() -> Iterator[Figure]:
    """The process has a heap of 3 GB, and also loads and factors the map's matrix."""
    run = long_chain()
    with CHECKOUT.stages(run, java_options=f"-Xmx{MOST_GB}g") as stage:
        seconds = stage("sweeps")[0]
        resident_gb = stage("peak-resident")[0] / 1e9
    draw = Figure("A draw of 4 × 44,000 PIDs in map mode, CPU-s", seconds, most=0.4)
    yield draw.known_shortfall(most=0.6)
    yield Figure("… resident, GB", resident_gb, most=MOST_GB)
