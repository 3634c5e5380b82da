"""Checks the gain model on simulated missions, through the whole of `gainsmith run`.

Prints each figure with its bounds, and exits with status 1 if any lies outside them.
docs/evidence/accuracy.md describes the checks.
"""

import argparse
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

import calibration
import drifts
import error_bars
import noise_fits
from pipeline import HERE, Figure, Pipeline

Check = Callable[[Pipeline], Iterator[Figure]]
ALL: list[Check] = [
    error_bars.coverage,
    error_bars.coverage_by_default,
    error_bars.coverage_with_little_data,
    drifts.learnt_prior,
    drifts.learnt_prior_at_scale,
    drifts.learnt_prior_of_faint_drifts,
    drifts.jumps,
    drifts.false_jumps,
    drifts.smoothers,
    calibration.calibrators,
    calibration.spans,
    calibration.bands,
    noise_fits.noise,
]
CHECKS = {check.__name__: check for check in ALL}


def describe(figure: Figure) -> str:
    value = f"{figure.value:.4g}" + ("" if math.isnan(figure.error) else f" ± {figure.error:.3f}")
    bounds = [f"{sign} {bound:g}" for sign, bound in (("≥", figure.least), ("≤", figure.most))
              if math.isfinite(bound)]
    verdict = "" if not bounds else "pass" if figure.passes else "FAIL"
    return f"  {verdict:4}  {figure.name:68} {value:16} {', '.join(bounds)}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="validation/gain_model/run", description=__doc__)
    parser.add_argument("checks", nargs="*", help=f"by default all: {', '.join(CHECKS)}")
    parser.add_argument("--effort", type=float, default=1,
                        help="multiplies the numbers of seeds; the bounds are meant for 1 or more")
    parser.add_argument("--launcher", type=Path, default=HERE.parents[1] / "tools" / "gainsmith")
    options = parser.parse_args()
    for name in set(options.checks) - set(CHECKS):
        parser.error(f"there is no check {name}")

    failures = 0
    with tempfile.TemporaryDirectory(prefix="gain-model-") as folder:
        pipeline = Pipeline(options.launcher, Path(folder), options.effort)
        try:
            for name in options.checks or CHECKS:
                start = time.monotonic()
                print(f"{name}: {CHECKS[name].__doc__}", flush=True)
                for figure in CHECKS[name](pipeline):
                    print(describe(figure), flush=True)
                    failures += not figure.passes
                print(f"  took {time.monotonic() - start:.0f} s", flush=True)
        finally:
            pipeline.close()
    print(f"{failures} figures lie outside their bounds" if failures else "All pass")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
