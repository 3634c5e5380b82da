#!/usr/bin/python3
"""Breaks runs in every phase, and checks that they lose nothing and change no bit.

Kills: each trial starts a small mission in an empty folder. For each phase in turn, one rank gets
SIGKILL at a random moment of it, and the same command is started again.

Full disks: the run writes to a small tmpfs. In one trial that fills up as each phase begins, and in
another it is sized so that each kind of file in turn is the first that does not fit. Each failure
must be one line that names the file and the cause.

Passes if no finished checkpoint is ever lost or written again, and every trial ends with the draws,
checkpoints, setup, tables and maps of an unbroken run. It needs h5py and user namespaces.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from harness import bits
from harness.watched import HALT_SECONDS, Watched

LAUNCHER = os.environ.get("GAINSMITH", str(Path(__file__).resolve().parents[1] / "tools/gainsmith"))
PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")
AMPLE_PAGES = 100_000
MISSION = """\
scan = { pids = 40, pid_seconds = 120, gaps = ["11-12"] }
sky = { nside = 4 }
band = [{ detectors = ["27M", "27S"], sample_rate_hz = 2, nside = 4, noise_scale = 0.01 }]
jump = [{ pid = 24, size = 0.03, detectors = ["27S"] }]
"""
RUN_FILE = """\
chain = {{ samples = 24, burn_in = 4, checkpoint_every = 4 }}
sky = {{ {sky} }}
band = [{{ name = "030", filelist = "data/band_030/filelist.txt", frequency_ghz = 28.4, \
pencil_beams = true, mask = "data/band_030/mask.fits", {band} }}]
"""
# The keys of the sky and of the band. From no map, refining takes many rounds and refits the noise.
GIVEN_MAP = 'sky_map = "data/band_030/sky.fits"'
SKIES = {
    "refine": ('mode = "map", nside = 2, refine = true', 'noise = "fit"'),
    "map": ('mode = "map", nside = 2', GIVEN_MAP),
    "known": ('mode = "known"', GIVEN_MAP),
}


def kind(path: Path) -> str:
    """Files of one kind are written by the same code."""
    if len(path.parts) > 1 and path.parts[1].startswith("sky-"):
        return "cache/sky/"
    if len(path.parts) > 1:
        return re.sub(r"_\d+$", "", path.parts[0]) + "/"
    return path.name


def pages(path: Path) -> int:
    return -(-path.stat().st_size // PAGE_BYTES)


class Trial:
    """An unbroken run, and the checks that hold broken ones to it."""

    def __init__(self, folder: Path, ranks: int) -> None:
        self.output = folder / "disk" / "out"
        self._command = [LAUNCHER, "run", str(folder / "run.toml"), "--output", str(self.output),
                         "--ranks", str(ranks), "--threads", "1"]
        self._finished: dict[Path, tuple[int, bytes]] = {}
        run = self.start()
        if run.finish() != 0:
            sys.exit(f"FAIL: the unbroken run\n{run.text()}")
        self.phase_seconds: dict[str, float] = {}
        ends = [entered.seconds for entered in run.phases[1:]] + [run.seconds()]
        for (phase, start), end in zip(run.phases, ends):
            self.phase_seconds.setdefault(phase, end - start)
        self._warnings = {line for line in run.lines if "warning" in line}
        self._expected = bits.contents(self.output)
        files = sorted((path for path in self.output.rglob("*") if path.is_file()),
                       key=lambda path: path.stat().st_mtime_ns)
        self.written = [(path.relative_to(self.output), pages(path)) for path in files]
        shutil.rmtree(self.output)

    def start(self) -> Watched:
        return Watched(self._command)

    def check_after(self, run: Watched) -> None:
        """No checkpoint that any start of this run finished has changed, and none was damaged."""
        now = {path: (path.stat().st_mtime_ns, path.read_bytes())
               for path in self.output.glob("chain_*/*.h5")}
        lost = [path for path, state in self._finished.items() if now.get(path) != state]
        warnings = {line for line in run.lines if "warning" in line and "MB free" not in line}
        if lost or warnings - self._warnings:
            sys.exit(f"FAIL: a new warning, or lost checkpoints: {lost}\n{run.text()}")
        self._finished = now

    def end_run(self) -> None:
        changed = bits.differences(bits.contents(self.output), self._expected)
        if changed:
            sys.exit(f"FAIL: {len(changed)} things differ from the unbroken run: {changed[:8]}")
        shutil.rmtree(self.output)
        self._finished = {}


def without_round(phase: str) -> str:
    """Refining repeats its phases, and their kills are counted together."""
    return re.sub(r"Round \d+: ", "", phase)


def one_of_each(phases: list[str], rng: random.Random) -> list[int]:
    """The places of the phases, in order, with a random round for each that refining repeats."""
    places: dict[str, list[int]] = {}
    for place, phase in enumerate(phases):
        places.setdefault(without_round(phase), []).append(place)
    return sorted(rng.choice(rounds) for rounds in places.values())


def kill_often(
    trial: Trial, wanted: int, minutes: float, rng: random.Random
) -> Counter[tuple[str, str]]:
    """Returns the kills by the run's phase, and by the kind of file that it left half written."""
    kills: Counter[tuple[str, str]] = Counter()
    phases = list(trial.phase_seconds)
    deadline = time.monotonic() + 60 * minutes
    while kills.total() < wanted and time.monotonic() < deadline:
        # A resumed run skips what is done, so a phase that comes later serves as well.
        targets = [i for i in one_of_each(phases, rng) for _ in range(rng.choice([0, 1, 1, 2]))]
        status = -1
        while status != 0:
            run = trial.start()
            killed = False
            if targets and kills.total() < wanted:
                run.await_any(phases[targets.pop(0):])
                time.sleep(rng.uniform(0, trial.phase_seconds.get(run.phases[-1].phase, 0)))
                killed = run.kill_one_rank(rng)
            status = run.finish(HALT_SECONDS) if killed else run.finish()
            if status != 0 and not killed:
                sys.exit(f"FAIL: exit status {status}\n{run.text()}")
            trial.check_after(run)
            if status != 0:
                kills[without_round(run.phases[-1].phase), being_written(trial.output, run)] += 1
        trial.end_run()
        print(f"a run ended with the same bits; {kills.total()} kills so far", flush=True)
    return kills


def being_written(output: Path, run: Watched) -> str:
    """Names the kind of file that this start left half written, if any."""
    for path in output.rglob("*.partial"):
        if path.stat().st_mtime > time.time() - run.seconds():
            return kind(path.relative_to(output).with_suffix(""))
    return ""


def leave_free(disk: Path, free_pages: int) -> None:
    state = os.statvfs(disk)
    size = max(1, state.f_blocks - state.f_bfree + free_pages) * PAGE_BYTES
    subprocess.run(["mount", "-o", f"remount,size={size}", disk], check=True)


def file_that_did_not_fit(trial: Trial, run: Watched) -> Path | None:
    """Waits for a run on a full disk, and checks how it ended. None if it needed no more room."""
    status = run.finish()
    trial.check_after(run)
    if status == 0:
        return None
    errors = [line for line in run.lines if re.match(r"gainsmith: (?!warning)|\tat ", line)]
    clear = re.fullmatch(r"gainsmith: .*cannot write (.+): No space left on device.*",
                         "\n".join(errors))
    if status != 1 or not clear or any(trial.output.rglob("*.partial")):
        sys.exit(f"FAIL: status {status} on a full disk, or a file left\n{run.text()}")
    return Path(clear[1]).relative_to(trial.output)


def fill_in_each_phase(trial: Trial, rng: random.Random) -> int:
    """Returns the number of starts that a full disk stopped."""
    disk = trial.output.parent
    every = list(trial.phase_seconds)
    phases = [every[place] for place in one_of_each(every, rng)]
    stops = 0
    while True:
        leave_free(disk, AMPLE_PAGES)
        run = trial.start()
        run.await_any(phases)
        with run.paused():
            phase = run.phases[-1].phase
            if phase in phases:
                leave_free(disk, 0)
                phases = phases[phases.index(phase) + 1:]
        failed = file_that_did_not_fit(trial, run)
        if failed is None:
            trial.end_run()
            return stops
        stops += 1
        print(f"  full from '{phase}' on: cannot write {kind(failed)}", flush=True)


def fill_at_the_report(trial: Trial) -> list[str]:
    """The room that was spared for files that come and go may have let the last one through."""
    report = trial.output / "report.html"
    room = pages(report) // 2
    report.unlink()
    leave_free(trial.output.parent, room)
    failed = file_that_did_not_fit(trial, trial.start())
    leave_free(trial.output.parent, AMPLE_PAGES)
    if file_that_did_not_fit(trial, trial.start()) or not report.exists():
        sys.exit("FAIL: the run did not resume")
    return [kind(failed)] if failed else []


def fill_at_each_kind(trial: Trial) -> list[str]:
    """Returns the kinds of file that a full disk stopped."""
    stopped: list[str] = []
    spare_pages = 0
    while True:
        leave_free(trial.output.parent, room_until_next_kind(trial, stopped) + spare_pages)
        failed = file_that_did_not_fit(trial, trial.start())
        if failed is None:
            stopped += [] if "report.html" in stopped else fill_at_the_report(trial)
            trial.end_run()
            return stopped
        # A resume writes some files again, and needs room for both copies.
        spare_pages = 2 * spare_pages + 1 if kind(failed) in stopped else 0
        if kind(failed) not in stopped:
            stopped.append(kind(failed))


def fill_the_disk(trial: Trial, rng: random.Random) -> None:
    subprocess.run(["mount", "-t", "tmpfs", "none", trial.output.parent], check=True)
    try:
        stops = fill_in_each_phase(trial, rng)
        kinds = fill_at_each_kind(trial)
    finally:
        subprocess.run(["umount", trial.output.parent], check=True)
    missed = {"cache/", "setup.h5", "chain/", "maps/", "report.html"} - set(kinds)
    if missed:
        sys.exit(f"FAIL: the disk was never full for {sorted(missed)}")
    print(f"A full disk changed no bit, in {stops} phases and for each of", ", ".join(kinds))


def room_until_next_kind(trial: Trial, stopped: list[str]) -> int:
    """Pages for the files still to come, but for the last page of the first one of a new kind."""
    present = Counter(kind(path.relative_to(trial.output))
                      for path in trial.output.rglob("*") if path.is_file())
    room = 0
    for path, size in trial.written:
        present[kind(path)] -= 1
        if present[kind(path)] < 0:
            room += size
            if kind(path) not in stopped and size > 0:
                return room - 1
    return room + AMPLE_PAGES


def prepare(folder: Path, sky: str) -> None:
    (folder / "mission.toml").write_text(MISSION)
    (folder / "run.toml").write_text(RUN_FILE.format(sky=SKIES[sky][0], band=SKIES[sky][1]))
    (folder / "tmp").mkdir()
    subprocess.run([LAUNCHER, "simulate", folder / "mission.toml", "--output", folder / "data"],
                   check=True, stdout=subprocess.DEVNULL)
    # Starts are most of the work. They are quicker from an archive of the classes that a run loads.
    options = (f"-XX:TieredStopAtLevel=1 -Djava.io.tmpdir={folder}/tmp -Xlog:disable "
               + os.environ.get("GAINSMITH_JAVA_OPTS", ""))
    os.environ["GAINSMITH_JAVA_OPTS"] = f"{options} -XX:ArchiveClassesAtExit={folder}/classes"
    subprocess.run([LAUNCHER, "run", folder / "run.toml"], check=True, stdout=subprocess.DEVNULL)
    os.environ["GAINSMITH_JAVA_OPTS"] = f"{options} -XX:SharedArchiveFile={folder}/classes"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--minutes", type=float, default=float("inf"),
                        help="start no further run after this long")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sky", choices=SKIES, default="refine")
    parser.add_argument("--no-full-disk", action="store_true", help="only kill")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.no_full_disk and not options.inside:
        # Mounting needs no root in a namespace of our own.
        os.execvp("unshare", ["unshare", "-rm", sys.executable, *sys.argv, "--inside"])

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare(folder, options.sky)
        trial = Trial(folder, options.ranks)
        if options.sky == "refine" and not any("Round 3" in p for p in trial.phase_seconds):
            sys.exit("FAIL: the mission leaves nothing to refine")
        rng = random.Random(options.seed)
        kills = kill_often(trial, options.kills, options.minutes, rng)
        print(f"{kills.total()} kills on {options.ranks} rank(s) lost nothing and changed no bit")
        for phase in dict.fromkeys(map(without_round, trial.phase_seconds)):
            during = {left: count for (name, left), count in kills.items() if name == phase}
            print(f"  {sum(during.values()):3d} {phase}",
                  *(f"({count} while writing {left})" for left, count in during.items() if left))
        if not options.no_full_disk:
            fill_the_disk(trial, rng)
    print("PASS")


if __name__ == "__main__":
    main()
