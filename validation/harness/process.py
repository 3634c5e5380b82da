"""One Java process that serves all of a study's commands."""

import os
import subprocess
from pathlib import Path
from typing import Optional

HERE = Path(__file__).resolve().parent
HOME = HERE.parents[1]
BAD_INPUT = "2"


class Refused(Exception):
    """A command ended with status 2."""


class Gainsmith:
    """The launcher is $GAINSMITH, or this checkout's. It is started by the first command."""

    def __init__(self, short_runs: bool = False, launcher: Optional[Path] = None) -> None:
        self.launcher = launcher or os.environ.get("GAINSMITH", HOME / "tools" / "gainsmith")
        # Miniatures end before the optimising compiler has paid for itself.
        self._java_options = "-XX:TieredStopAtLevel=1 " if short_runs else ""
        self._process: Optional["subprocess.Popen[str]"] = None

    def __enter__(self) -> "Gainsmith":
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.communicate()

    def command(self, *words: object) -> None:
        self._process = self._process or self._start()
        assert self._process.stdin and self._process.stdout
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        status, _, message = self._process.stdout.readline().partition(" ")
        if status == BAD_INPUT:
            raise Refused(message)
        if status != "0":
            raise RuntimeError(f"{words} ended with status {status or 'unknown'}: {message}")

    def _start(self) -> "subprocess.Popen[str]":
        java_options = self._java_options + os.environ.get("GAINSMITH_JAVA_OPTS", "")
        return subprocess.Popen(
            [str(self.launcher)],
            env={
                **os.environ,
                "GAINSMITH_MAIN": str(HERE / "CommandLoop.java"),
                "GAINSMITH_JAVA_OPTS": java_options,
            },
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
