#!/usr/bin/env python3
"""Kills runs with SIGKILL at random moments, and checks that every one ends with the same gains.

Each round starts a small mission in an empty folder, and is killed and started again until it
finishes. Moments are uniform over the length of an unbroken run, so kills land in the start-up, the
reduction, the sampling, the checkpoints, the results and the maps. With several ranks, one of them
is killed. Passes if each round's gains.csv is byte for byte that of the unbroken run.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAUNCHER = ROOT / "tools" / "gainsmith"
PATIENCE_SECONDS = 30
SAMPLES = 300
MISSION = """\
scan = { pids = 120, pid_seconds = 180, gaps = ["41-45"] }
sky = { nside = 16 }
band = [{ preset = "lfi30", sample_rate_hz = 8, nside = 32, noise_scale = 0.03 }]
jump = [{ pid = 80, size = 0.02, detectors = ["28M"] }]
"""
RUN_FILE = f"""\
[chain]
samples = {SAMPLES}
checkpoint_every = 10

[[band]]
name = "030"
simulation = "mission.toml"
"""


def members(session: int) -> list[int]:
    """The live processes of a run that this script started in a session of its own."""
    listing = subprocess.run(
        ["ps", "-o", "pid=,stat=", "-s", str(session)], capture_output=True, text=True, check=False
    )
    rows = [line.split() for line in listing.stdout.splitlines()]
    return [int(pid) for pid, state in rows if not state.startswith("Z")]


def phase(output: Path, log: str) -> str:
    """What a run was doing when it died."""
    if f"Sampling: {SAMPLES}/" in log or "already hold" in log:
        return "results or maps"
    if any(output.glob("chain_*/*.partial")):
        return "checkpoint"
    if "Sampling" in log:
        return "sampling"
    return "reduction or setup" if "chains of" in log else "start-up"


def attempt(command: list[str], output: Path, seconds: float | None, rng: random.Random) -> str:
    """Runs once, and kills one process after that long. Returns the phase, or "" if it finished."""
    with tempfile.TemporaryFile("w+") as log:
        run = subprocess.Popen(
            [*command, "--output", str(output)], stdout=log, stderr=log, start_new_session=True
        )
        killed = False
        try:
            run.wait(seconds)
        except subprocess.TimeoutExpired:
            try:
                os.kill(rng.choice(members(run.pid) or [run.pid]), signal.SIGKILL)
                killed = True
            except ProcessLookupError:
                pass  # It ended by itself just then.
        deadline = time.monotonic() + PATIENCE_SECONDS
        while run.poll() is None or members(run.pid):
            if time.monotonic() > deadline:
                os.killpg(run.pid, signal.SIGKILL)
                sys.exit(f"FAIL: ranks were still running {PATIENCE_SECONDS} s after a kill")
            time.sleep(0.05)
        log.seek(0)
        text = log.read()
    if "warning" in text or (run.returncode != 0 and not killed):
        sys.exit(f"FAIL: exit status {run.returncode}\n{text}")
    return phase(output, text) if run.returncode != 0 else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    subprocess.run([LAUNCHER, "--version"], check=True)  # Builds, outside the timed run.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "mission.toml").write_text(MISSION)
        (folder / "run.toml").write_text(RUN_FILE)
        command = [str(LAUNCHER), "run", str(folder / "run.toml"), "--ranks", str(options.ranks)]
        start = time.monotonic()
        attempt(command, folder / "unbroken", None, rng)
        length = time.monotonic() - start
        expected = (folder / "unbroken" / "gains.csv").read_bytes()

        kills: Counter[str] = Counter()
        rounds = 0
        while kills.total() < options.kills:
            rounds += 1
            output = folder / f"round_{rounds}"
            while True:
                moment = rng.uniform(0, length) if kills.total() < options.kills else None
                during = attempt(command, output, moment, rng)
                if not during:
                    break
                kills[during] += 1
            if (output / "gains.csv").read_bytes() != expected:
                sys.exit(f"FAIL: round {rounds} ended with another gains.csv")
            print(f"round {rounds}: identical; {kills.total()} kills so far", flush=True)
    print(f"PASS: {kills.total()} kills in {rounds} rounds on {options.ranks} rank(s)")
    for during, count in kills.most_common():
        print(f"  {count:3d} during {during}")


if __name__ == "__main__":
    main()
