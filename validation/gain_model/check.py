"""Checks the gain model on simulated missions, through the whole of `gainsmith run`.

Prints each figure with its bounds, and exits with status 1 if one fails. A known shortfall
misses its bounds and is printed as SHORT; it fails only if it gets worse.
docs/evidence/accuracy.md describes the checks.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

import calibration
import drifts
import error_bars
import fit_checks
import noise_fits
import skies
from harness.figures import Figure, Scoreboard
from harness.process import Gainsmith
from pipeline import Pipeline

Check = Callable[[Pipeline], Iterator[Figure]]
ALL: list[Check] = [
    error_bars.coverage,
    error_bars.coverage_by_default,
    error_bars.coverage_with_little_data,
    drifts.learnt_prior,
    drifts.learnt_prior_at_scale,
    drifts.learnt_prior_of_faint_drifts,
    drifts.jumps,
    drifts.jumps_amid_faint_drifts,
    drifts.jumps_at_scale,
    drifts.false_jumps,
    drifts.smoothers,
    calibration.calibrators,
    calibration.spans,
    calibration.bands,
    noise_fits.noise,
    skies.coarse_map_error,
    skies.fine_map_error,
    skies.detailed_sky,
    fit_checks.false_alarms,
    fit_checks.false_alarms_in_map_mode,
    fit_checks.false_alarms_at_scale,
    fit_checks.smallest_faults,
]
CHECKS = {check.__name__: check for check in ALL}
# What --small runs, and each check's share of its seeds.
SMALL = {
    "coverage": 0.04,
    "coverage_by_default": 0.2,
    "jumps_amid_faint_drifts": 1,
    "false_jumps": 0.1,
    "smoothers": 0.4,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="validation/gain_model/run", description=__doc__)
    parser.add_argument("checks", nargs="*", help=f"by default all: {', '.join(CHECKS)}")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--small", action="store_true", help="some checks on few seeds, as in CI")
    size.add_argument("--effort", type=float, default=1,
                      help="multiplies the numbers of seeds; most bounds are meant for 1 or more")
    parser.add_argument("--launcher", type=Path, help="by default $GAINSMITH or tools/gainsmith")
    options = parser.parse_args()
    known = list(SMALL) if options.small else list(CHECKS)
    for name in set(options.checks) - set(known):
        parser.error(f"there is no check {name}; choose from {', '.join(known)}")
    if not options.effort > 0:
        parser.error("--effort must be above 0")
    return options


def main() -> int:
    options = parse_arguments()
    efforts = SMALL if options.small else dict.fromkeys(CHECKS, options.effort)
    scoreboard = Scoreboard()
    with (
        tempfile.TemporaryDirectory(prefix="gain-model-") as folder,
        Gainsmith(options.small, options.launcher) as gainsmith,
    ):
        for name in options.checks or efforts:
            start = time.monotonic()
            print(f"{name}: {CHECKS[name].__doc__}", flush=True)
            for figure in CHECKS[name](Pipeline(gainsmith, Path(folder), efforts[name])):
                scoreboard.add(name, figure)
            print(f"  took {time.monotonic() - start:.0f} s", flush=True)
    return scoreboard.conclude()


if __name__ == "__main__":
    sys.exit(main())
