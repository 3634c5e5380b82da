"""Starts Gainsmith and its Java benchmarks, and measures the processes."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

HOME = Path(__file__).resolve().parents[2]
LAUNCHER = HOME / "tools" / "gainsmith"


@dataclass(frozen=True)
class Usage:
    output: str
    cpu_seconds: float
    wall_seconds: float
    resident_gb: float


def gainsmith(
    *arguments: object, environment: Optional[dict[str, str]] = None, launcher: Path = LAUNCHER
) -> Usage:
    command = [str(word) for word in (launcher, *arguments)]
    start = time.monotonic()
    with subprocess.Popen(
        command,
        env={**os.environ, **(environment or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    wall_seconds = time.monotonic() - start
    return Usage(output, usage.ru_utime + usage.ru_stime, wall_seconds, usage.ru_maxrss / 2**20)


def benchmark(name: str, *arguments: object) -> list[float]:
    """The numbers on the last line that a class under src/benchmark prints."""
    usage = gainsmith(*arguments, environment={"GAINSMITH_MAIN": f"org.gainsmith.{name}"})
    return [float(word) for word in usage.output.splitlines()[-1].split()]


def seconds_until_exists(marker: Path, *arguments: object) -> float:
    """Wall time from starting Gainsmith until it has made a file; the run is then left to end."""
    start = time.monotonic()
    command = [str(word) for word in (LAUNCHER, *arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while not marker.exists() and process.poll() is None:
            time.sleep(0.01)
        seconds = time.monotonic() - start
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed")
    return seconds
