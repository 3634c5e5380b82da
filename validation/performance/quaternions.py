"""Times the reduction of litebird_sim's and TOAST's files, whose pointing is in quaternions."""

import contextlib
import functools
import shutil
from pathlib import Path
from typing import Iterator

import simulator_files
from harness.figures import Figure
from missions import FOLDER, write
from sides import CHECKOUT, Stage, in_turns

FILES = FOLDER / "quaternions"
WRITERS = {"litebird_sim": simulator_files.write_litebird, "TOAST": simulator_files.write_toast}
# Hours of data, by the number of detectors. The last two differ only in that number.
HOURS = {4: 24, 20: 2, 200: 2}
# Java is still compiling until about then, which would flatter the ratio if it counted.
UNTIMED_SAMPLES = 40_000_000
MOST_NANOSECONDS = 80


def run_file(simulator: str, detectors: int) -> Path:
    """Writes the data, unless an earlier call has."""
    if not (FILES / "mask.fits").exists():
        FILES.mkdir(parents=True, exist_ok=True)
        simulator_files.write_sky(FILES)
    name = f"{simulator}-{detectors}"
    path = FILES / f"{name}.toml"
    if not path.exists():
        shutil.rmtree(FILES / name, ignore_errors=True)
        WRITERS[simulator](FILES / name, detectors, HOURS[detectors])
    band = f'[[band]]\nname = "060"\nfiles = "{name}"\nvelocity = "moving"\n'
    return write(path, band + 'sky_map = "sky.fits"\nmask = "mask.fits"\n')


def prepare_quaternions() -> None:
    for simulator in WRITERS:
        for detectors in HOURS:
            run_file(simulator, detectors)


def reduce(stage: Stage) -> float:
    return stage("reduction")[0]


def seconds_per_pid(simulator: str) -> dict[int, float]:
    """By the number of detectors."""
    with contextlib.ExitStack() as stack:
        timers = []
        for detectors, hours in HOURS.items():
            stage = stack.enter_context(CHECKOUT.stages(run_file(simulator, detectors)))
            timers.append(functools.partial(reduce, stage))
            for _ in range(0, UNTIMED_SAMPLES, detectors * hours * simulator_files.SAMPLES):
                reduce(stage)
        seconds = in_turns(*timers)
    return dict(zip(HOURS, seconds))


def quaternions() -> Iterator[Figure]:
    for simulator in WRITERS:
        seconds = seconds_per_pid(simulator)
        for detectors in HOURS:
            yield Figure(
                f"The reduction of {detectors} detectors of {simulator}, in ns per sample",
                1e9 * seconds[detectors] / (detectors * simulator_files.SAMPLES),
                most=MOST_NANOSECONDS,
            )
        yield Figure("… the time for 200 over that for 20", seconds[200] / seconds[20], most=12)
