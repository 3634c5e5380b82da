"""Measures Gainsmith's speed against the first release and a NumPy baseline.

Prints each figure with its bounds, and exits with status 1 if one fails. Nothing else should run
meanwhile. docs/evidence/speed.md gives the method.
"""

import argparse
import sys
from typing import Callable, Iterator

from against_baseline import baseline, drift
from against_release import LFI_PIDS, agreement, chain, default_run, passes, sweeps
from efficiency import efficiency, memory, sky_efficiency
from harness.figures import Figure, Scoreboard
from map_mode import long_chain, map_draws, map_mode
from missions import FIXED_PRIOR, SCANS, hours
from product import gainsmith
from quaternions import prepare_quaternions, quaternions
from sides import CHECKOUT, release
from whole_runs import lfi, rerun, scaling

Part = Callable[[], Iterator[Figure]]


def prepare() -> Iterator[Figure]:
    """Does ahead what the other parts would do untimed: building, simulating, starting chains."""
    for scan in SCANS:
        hours(scan)
    prepare_quaternions()
    for side in (CHECKOUT, release()):
        for pids, prior in ((44_000, FIXED_PRIOR), (LFI_PIDS, FIXED_PRIOR), (LFI_PIDS, "")):
            with side.stages(chain(side, pids, prior)) as stage:
                stage("sweeps")
    with CHECKOUT.stages(long_chain()) as stage:
        stage("sweeps")
    yield from ()


def main() -> int:
    timed: list[Part] = [passes, sweeps, default_run, efficiency, baseline, drift, scaling, rerun]
    timed += [quaternions, map_mode, sky_efficiency, map_draws, lfi]
    parts = {part.__name__: part for part in (prepare, agreement, memory, *timed)}
    parser = argparse.ArgumentParser("validation/performance/run", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    gainsmith("--version")  # Any build happens now, and is not timed.
    scoreboard = Scoreboard()
    for name in chosen:
        print(name, flush=True)
        for figure in parts[name]():
            scoreboard.add(name, figure)
    return scoreboard.conclude()


if __name__ == "__main__":
    sys.exit(main())
