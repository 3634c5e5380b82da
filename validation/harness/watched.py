"""One start of `gainsmith run`, whose progress is followed, and which can be killed."""

import os
import random
import re
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

START_UP, INPUTS, RESULTS = "start-up", "inputs and recovery", "results"
PATIENCE_SECONDS = 600
# After one rank has died, the others must end within this time.
HALT_SECONDS = 30


class Entered(NamedTuple):
    phase: str
    seconds: float


def phase_after(line: str) -> str:
    """The phase that a line of progress shows the run to be in; empty for any other line."""
    if re.match(r"\d+ chains? of ", line):
        return INPUTS
    if line.startswith("The chains already hold"):
        return RESULTS
    progress = re.match(r"(.+): (\d+)/(\d+)", line)
    if not progress:
        return ""
    task, done, total = progress.groups()
    if done != total:
        return task
    return RESULTS if task == "Sampling" else f"after {task}"


class Watched:
    """The run has a session of its own, which tells its processes from all others."""

    def __init__(self, command: list[str]) -> None:
        self._start = time.monotonic()
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                         encoding="utf-8", start_new_session=True)
        self.lines: list[str] = []
        self.phases = [Entered(START_UP, 0.0)]
        self._changed = threading.Condition()
        self._ended = False
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        assert self._process.stdout
        for line in self._process.stdout:
            with self._changed:
                self.lines.append(line.rstrip())
                if phase_after(line) not in ("", self.phases[-1].phase):
                    self.phases.append(Entered(phase_after(line), self.seconds()))
                self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def await_any(self, phases: list[str]) -> None:
        """Waits until the run is in one of these phases, or has ended."""
        with self._changed:
            self._changed.wait_for(lambda: self._ended or self.phases[-1].phase in phases,
                                   PATIENCE_SECONDS)

    def kill_one_rank(self, rng: random.Random) -> bool:
        """Returns whether there was still a process to kill."""
        try:
            os.kill(rng.choice(self._processes()), signal.SIGKILL)
        except (IndexError, ProcessLookupError):
            return False
        return True

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Holds every rank still, unless the run has ended."""
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGCONT)

    def finish(self, seconds: float = PATIENCE_SECONDS) -> int:
        """Waits until every rank has ended, and returns the exit status."""
        with self._changed:
            if not self._changed.wait_for(lambda: self._ended, seconds):
                os.killpg(self._process.pid, signal.SIGKILL)
                raise SystemExit(f"FAIL: ranks still ran after {seconds} s\n{self.text()}")
        return self._process.wait()

    def text(self) -> str:
        return "\n".join(self.lines)

    def _processes(self) -> list[int]:
        """Rank 0, and the ranks that it started."""
        if self._process.poll() is not None:
            return []
        found = [self._process.pid]
        try:
            for thread in os.listdir(f"/proc/{found[0]}/task"):
                with open(f"/proc/{found[0]}/task/{thread}/children", encoding="ascii") as file:
                    found += map(int, file.read().split())
        except OSError:
            pass  # That thread ended just then.
        return found
