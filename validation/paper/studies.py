"""Repeats the validation of BeyondPlanck VII on simulations, and exits with 1 if a criterion fails.

Figures, measurements and every run's folder go to the output folder.
"""

import argparse
import os
import sys
from functools import partial
from pathlib import Path
from typing import Callable

import external
import gains
import jumps
import map_mode
import mixing
import quadrupole
import ranks
import stripes
from findings import Findings
from harness.figures import Scoreboard
from harness.process import Gainsmith
from lab import Lab

HERE = Path(__file__).resolve().parent

STUDIES: dict[str, Callable[[Lab, Findings], None]] = {
    "gains": gains.with_known_sky,
    "mixing": mixing.with_known_sky,
    "ranks": ranks.study,
    "stripes": stripes.study,
    "jumps": jumps.study,
    "quadrupole": quadrupole.with_known_sky,
    "map-gains": map_mode.study_gains,
    "map-mixing": map_mode.study_mixing,
    "map-quadrupole": quadrupole.in_map_mode,
    "external": external.study,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="validation/paper/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(STUDIES)}; by default all")
    parser.add_argument("--small", action="store_true", help="run miniatures, as CI does")
    parser.add_argument("--output", type=Path, help="by default validation/paper/out")
    parser.add_argument("--resume", action="store_true", help="keep the samples already drawn")
    parser.add_argument("--threads", type=int, default=1, help="by default 1")
    parser.add_argument(
        "--judge",
        type=Path,
        metavar="FOLDER",
        help="in place of the studies, judge what jobscripts/paper-map-mode.sbatch left here",
    )
    arguments = parser.parse_args()
    for needed in ("mission.toml", "out/summary.json") if arguments.judge else ():
        if not (arguments.judge / needed).is_file():
            parser.error(f"{arguments.judge / needed}: no such file; has the run finished?")
    for name in arguments.names:
        if name not in STUDIES:
            parser.error(f"no study is named {name}; choose from {', '.join(STUDIES)}")
    if arguments.threads < 1:
        parser.error("--threads must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    folder = (arguments.output or HERE / "out").resolve() / ("small" if arguments.small else "full")
    folder.mkdir(parents=True, exist_ok=True)
    chosen = {name: STUDIES[name] for name in arguments.names or STUDIES}
    if arguments.judge:
        chosen = {"map-full-size": partial(map_mode.judge_folder, arguments.judge)}
    scoreboard = Scoreboard()
    with Gainsmith(short_runs=arguments.small) as gainsmith:
        lab = Lab(gainsmith, folder, arguments.small, arguments.resume, arguments.threads)
        for name, study in chosen.items():
            print(name, flush=True)
            findings = Findings(name, folder)
            study(lab, findings)
            for measurement in findings.measurements:
                scoreboard.add(name, measurement)
            text = "".join(f"{measurement}\n" for measurement in findings.measurements)
            (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    print(f"Took {sum(os.times()[:4]):.0f} CPU-seconds; plots are in {folder}")
    return scoreboard.conclude()


if __name__ == "__main__":
    sys.exit(main())
