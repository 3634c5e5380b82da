"""Whether map mode's errors are as large as its error bars say, when the given map is wrong."""

from dataclasses import dataclass, field
from typing import Iterator

import healpy as hp
import numpy as np
from astropy.io import fits

from error_bars import near_one
from harness.correlation import autocorrelation, tau
from harness.figures import Figure
from harness.output import Output
from harness.pulls import Array, rms
from pipeline import Pipeline

# Without refine a coarse map tests the same algebra as a fine one, in far less time.
COARSE_NSIDE = 4
WRONG_BY = "i_uK = 3, qu_uK = 2"
DETAILED_MISSION = """
    scan = {pids = 4400, pid_seconds = 60, length_scatter = 0}
    sky = {nside = 256, max_multipole = 700}
    band = [{name = "030", nside = 256, noise_scale = 0.04}]
    """


def mission(map_error: str, sky_nside: int = 16) -> str:
    """A year that is about as deep as LFI's 30 GHz. With no error it hands out no map."""
    return f"""
        scan = {{pids = 365, pid_seconds = 60}}
        sky = {{nside = {sky_nside}, masked_excess = 0.3}}
        band = [{{name = "030", nside = {sky_nside}, sample_rate_hz = 2, noise_scale = 0.02}}]
        {f"map_error = {{{map_error}}}" if map_error else ""}
        """


def map_mode(refine: bool, nside: int) -> str:
    return f"sky = {{mode = 'map', nside = {nside}, refine = {str(refine).lower()}}}"


def sky_chi_square(result: Output) -> float:
    """χ²/ν of the exported Q and U about the true ones, under the exported covariance."""
    maps = hp.read_map(result.map_file("qu"), (0, 1))
    true = hp.ud_grade(hp.read_map(result.map_file("true_sky"), (1, 2)), hp.get_nside(maps)).ravel()
    found = maps.ravel()
    seen = found > hp.UNSEEN / 2
    covariance = fits.getdata(result.map_file("qu_covariance"))[np.ix_(seen, seen)]
    error = (found - true)[seen].astype(float)
    return float(error @ np.linalg.solve(covariance.astype(float), error) / seen.sum())


@dataclass
class Tally:
    """The results of one way to run many missions."""

    name: str
    gains: list[Array] = field(default_factory=list)
    drifts: list[Array] = field(default_factory=list)
    g0: list[float] = field(default_factory=list)
    chi_squares: list[float] = field(default_factory=list)

    def add(self, result: Output, judge_sky: bool) -> None:
        self.gains.append(result.pulls[result.accepted])
        self.drifts.append(result.drift_pulls()[result.accepted])
        self.g0.append(result.g0_pull())
        if judge_sky:
            self.chi_squares.append(sky_chi_square(result))

    def figures(self, pipeline: Pipeline) -> Iterator[Figure]:
        yield near_one(pipeline, f"gains, {len(self.gains)} × {self.name}", self.gains, 0.1)
        yield near_one(pipeline, f"drifts, {self.name}", self.drifts, 0.1)
        yield Figure(f"rms pull of g0, {self.name}", rms(self.g0))
        if self.chi_squares:
            # Each has 300 or more degrees of freedom, so this bound is over 4 σ of their mean.
            tolerance = 0.35 / np.sqrt(len(self.chi_squares))
            mean = float(np.mean(self.chi_squares))
            yield Figure(f"χ²/ν of Q and U, {self.name}", mean, 1 - tolerance, 1 + tolerance)


def coarse_map_error(pipeline: Pipeline) -> Iterator[Figure]:
    """The given map's error is no finer than the sampled map. All else is as by default."""
    tallies = {refine: Tally("refined" if refine else "sampled") for refine in (False, True)}
    for seed in pipeline.seeds(100, first=70_000):
        simulation = pipeline.simulate(seed, mission(f"{WRONG_BY}, nside = {COARSE_NSIDE}"))
        for refine, tally in tallies.items():
            tally.add(simulation.run(map_mode(refine, COARSE_NSIDE)), judge_sky=True)
    for tally in tallies.values():
        yield from tally.figures(pipeline)


def fine_map_error(pipeline: Pipeline) -> Iterator[Figure]:
    """With refine at nside 8, in turn from no map and from one that is wrong at all scales."""
    tally = Tally("refined")
    for seed in pipeline.seeds(100, first=80_000):
        error = f"{WRONG_BY}, max_multipole = 95" if seed % 2 else ""
        simulation = pipeline.simulate(seed, mission(error, sky_nside=32))
        tally.add(simulation.run(map_mode(True, 8)), judge_sky=bool(error))
    *pulls, chi_square = tally.figures(pipeline)
    yield from pulls
    # The covariance leaves out the fine map's own uncertainty.
    yield chi_square.known_shortfall(most=max(1.13, chi_square.most))


def detailed_sky(pipeline: Pipeline) -> Iterator[Figure]:
    """With refine from no map, on a CMB with detail down to nside 256 and overlapping rings."""
    pulls, drifts, errors, true_sky_errors = [], [], [], []
    # One mission's rms pull is mostly that of its g0, and passes 1.4 once in nine times.
    for seed in pipeline.seeds(3, first=90_000):
        simulation = pipeline.simulate(seed, DETAILED_MISSION)
        true_sky_errors.append(rms(simulation.run().errors))
        result = simulation.run(map_mode(True, 16), draws=600)
        pulls.append(rms(result.pulls))
        drifts.append(rms(result.drift_pulls()))
        errors.append(rms(result.errors))
        yield Figure(f"rms pull, seed {seed}", pulls[-1])
        yield from mixing(result)
    yield Figure("rms pull", rms(pulls), most=1.4).known_shortfall(most=1.5)
    yield Figure("rms pull of drifts", rms(drifts), most=1.4)
    yield Figure("rms error over that under the true sky", rms(errors) / rms(true_sky_errors),
                 most=1.5)


def mixing(result: Output) -> Iterator[Figure]:
    yield Figure("correlation length of g0", tau(autocorrelation(result.draws("g0")))[0], most=3)
    every = max(1, len(result.pids) // 200)
    gains = np.hstack([result.gain_draws(i)[:, ::every] for i in range(len(result.detectors))])
    lengths = tau(autocorrelation(gains))
    longest = float(np.quantile(lengths, 0.95))
    yield Figure("the same of single gains, 95th percentile", longest, most=3)
