"""Repeats the validation of BeyondPlanck VII on simulations, and exits with 1 if a criterion fails.

Figures, measurements and every run's folder go to the output folder.
"""

import argparse
import os
import sys
from pathlib import Path
from typing import Callable

import gains
import jumps
import mixing
import quadrupole
import ranks
import stripes
from findings import Findings
from lab import HERE, Lab

STUDIES: dict[str, Callable[[Lab, Findings], None]] = {
    "gains": gains.with_known_sky,
    "mixing": mixing.with_known_sky,
    "ranks": ranks.study,
    "stripes": stripes.study,
    "jumps": jumps.study,
    "quadrupole": quadrupole.with_known_sky,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="validation/paper/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(STUDIES)}; by default all")
    parser.add_argument("--small", action="store_true", help="run miniatures, as CI does")
    parser.add_argument("--output", type=Path, help="by default validation/paper/out")
    parser.add_argument("--resume", action="store_true", help="keep the samples already drawn")
    parser.add_argument("--threads", type=int, default=1, help="by default 1")
    arguments = parser.parse_args()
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
    lab = Lab(folder, arguments.small, arguments.resume, arguments.threads)
    failed = []
    try:
        for name in arguments.names or STUDIES:
            print(name, flush=True)
            findings = Findings(name, folder)
            STUDIES[name](lab, findings)
            text = "\n".join(map(str, findings.measurements))
            print(text, flush=True)
            (folder / f"{name}.txt").write_text(text + "\n", encoding="utf-8")
            if any(measurement.failed for measurement in findings.measurements):
                failed.append(name)
    finally:
        lab.close()
    verdict = f"FAILED: {', '.join(failed)}" if failed else "Every criterion is met"
    print(f"{verdict}. Took {sum(os.times()[:4]):.0f} CPU-seconds; figures are in {folder}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
