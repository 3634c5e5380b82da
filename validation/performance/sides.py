"""This checkout and the first release, each ready to do the stages of a run on request."""

import contextlib
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

from missions import FOLDER, write
from product import HOME

RELEASE_COMMIT = "aa51f7e"
STAGES = Path(__file__).with_name("Stages.java")
RELEASE_NAMES = {
    "import org.gainsmith.run.input.Readings;": "",
    "Readings.FIRST_RELEASE, ": "",
    "org.gainsmith.run.input.": "org.gainsmith.run.reduce.",
    "org.gainsmith.signal.": "org.gainsmith.reduction.",
    "PidSelection": "Selection",
}
# The first three or so go to compiling the code.
TURNS = 8

Stage = Callable[[str], list[float]]


@dataclass(frozen=True)
class Side:
    name: str
    launcher: Path
    source: Path

    @contextlib.contextmanager
    def stages(self, run_file: Path, java_options: str = "") -> Iterator[Stage]:
        """A Java process that answers a stage's name with the numbers that Stages.java gives."""
        environment = {**os.environ, "GAINSMITH_MAIN": str(self.source), "GAINSMITH_CLASSPATH": ""}
        environment["GAINSMITH_JAVA_OPTS"] = java_options
        with subprocess.Popen(
            [self.launcher, run_file],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as process:

            def ask(stage: str) -> list[float]:
                assert process.stdin and process.stdout
                print(stage, file=process.stdin, flush=True)
                answer = process.stdout.readline() or sys.exit(f"{self.name} failed at {stage}")
                return [float(word) for word in answer.split()]

            yield ask


CHECKOUT = Side("checkout", HOME / "tools" / "gainsmith", STAGES)


def release() -> Side:
    """Takes the release from the repository's history; its launcher builds it."""
    folder = FOLDER / RELEASE_COMMIT
    launcher = folder / "tools" / "gainsmith"
    if not launcher.exists():
        command = ["git", "-C", str(HOME), "archive", RELEASE_COMMIT]
        archive = subprocess.run(command, capture_output=True)
        if archive.returncode != 0:
            sys.exit(f"this needs a clone whose history holds the commit {RELEASE_COMMIT}")
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([launcher, "--version"], stdout=subprocess.DEVNULL, check=True)
    source = STAGES.read_text()
    for name, released in RELEASE_NAMES.items():
        source = source.replace(name, released)
    return Side("release", launcher, write(folder / STAGES.name, source))


def in_turns(*timers: Callable[[], float], turns: int = TURNS) -> list[float]:
    """Each one's least time. They take turns, so that a busy spell of the host spares none."""
    times = [[timer() for timer in timers] for _ in range(turns)]
    return [min(column) for column in zip(*times)]
