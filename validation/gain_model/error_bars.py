"""Whether errors are as large as the error bars say, with a third of the sky masked."""

from typing import Any, Iterator

import numpy as np

from drifts import Survey
from harness.figures import Figure
from harness.pulls import Array, pull, rms_with_error
from pipeline import Pipeline, fixed_prior, prior_sigma0

SOLAR_DIPOLE_UK = 3362.08
PIDS = 60
ALPHA = -2.0
SIGMA0 = prior_sigma0(0.01, ALPHA, PIDS)

# Each design's keys for [scan] and [[band]].
DESIGNS = {
    "4 detectors, 4 Hz, a year, a gap": ("gaps = '21-25'", "sample_rate_hz = 4"),
    "1 detector, 32.5 Hz, a year": ("span_days = 365", "detectors = '27M'"),
    "6 detectors, 1 Hz, two years": ("span_days = 730", "preset = 'lfi44', sample_rate_hz = 1"),
    "2 detectors, 7.3 Hz, half a year": (
        "span_days = 182",
        "preset = 'lfi70', sample_rate_hz = 7.3, detectors = ['18M', '23S']",
    ),
}


def mission(scan: str, band: str) -> str:
    return f"""
        scan = {{pids = {PIDS}, pid_seconds = 70, {scan}}}
        sky = {{nside = 8, masked_fraction = 0.333, masked_excess = 0.3}}
        drift = {{sigma0 = {SIGMA0}, alpha = {ALPHA}}}
        band = [{{name = "030", nside = 16, noise_scale = 0.05, {band}}}]
        """


def near_one(
    pipeline: Pipeline, name: str, pulls: list[Array] | list[float], tolerance: float
) -> Figure:
    """With fewer seeds than the full number, the tolerance grows as the statistical error does."""
    value, error = rms_with_error(pulls)
    tolerance /= np.sqrt(min(1, pipeline.effort))
    return Figure(f"rms pull of {name}", value, 1 - tolerance, 1 + tolerance, error)


def coverage(pipeline: Pipeline) -> Iterator[Figure]:
    """Under the true prior. All gains of a simulation share g0's error, hence the many seeds."""
    gains, g0, dipole = [], [], []
    for number, (name, design) in enumerate(DESIGNS.items()):
        drifts = []
        for seed in pipeline.seeds(250, first=10_000 * number):
            result = pipeline.simulate(seed, mission(*design)).run(fixed_prior(SIGMA0, ALPHA))
            gains.append(result.pulls)
            drifts.append(result.drift_pulls())
            g0.append(result.g0_pull())
            dipole.append(pull(result.summary["solar_dipole"]["amplitude_uK"], SOLAR_DIPOLE_UK))
        yield near_one(pipeline, f"drifts: {name}", drifts, 0.05)
    yield near_one(pipeline, f"gains, all {len(gains)} simulations", gains, 0.05)
    yield near_one(pipeline, "g0", g0, 0.07)
    yield near_one(pipeline, "the Solar dipole's amplitude", dipole, 0.07)


def coverage_by_default(pipeline: Pipeline) -> Iterator[Figure]:
    """With nothing given: the prior is learnt, the noise fitted, and jumps are searched for."""
    missions = {}
    for seed in pipeline.seeds(100, first=50_000):
        alpha = np.random.default_rng(seed).uniform(-3.5, -1)
        missions[seed] = Survey(365, drift_rms=0.01, alpha=alpha, noise_scale=0.03).mission()
    yield from by_default(pipeline, "365 PIDs, α across its hyperprior", missions)


def coverage_with_little_data(pipeline: Pipeline) -> Iterator[Figure]:
    """The same with too few PIDs to learn the prior well."""
    text = mission("gaps = '21-25'", "sample_rate_hz = 2, detectors = ['27M', '28S']")
    missions = dict.fromkeys(pipeline.seeds(300, first=50_000), text)
    yield from by_default(pipeline, f"{PIDS} PIDs", missions)


def by_default(pipeline: Pipeline, name: str, missions: dict[int, str]) -> Iterator[Figure]:
    """The drifts' and the gains' rms pulls, and the false findings, of missions given by seed."""
    gains, drifts = [], []
    detectors: list[dict[str, Any]] = []
    for seed, text in missions.items():
        result = pipeline.simulate(seed, text).run(band="noise = 'fit'")
        gains.append(result.pulls)
        drifts.append(result.drift_pulls())
        detectors += result.detector_summaries.values()
    yield near_one(pipeline, f"drifts: {name}", drifts, 0.05)
    yield near_one(pipeline, f"gains: {name}", gains, 0.1)
    false_jumps = sum(len(detector["jumps"]) for detector in detectors)
    yield Figure(f"false jumps in {len(missions)} simulations: {name}", false_jumps, most=0)
    for finding in ("possible_jumps", "excursions", "periods"):
        count = len([detector for detector in detectors if detector[finding]])
        yield Figure(f"detectors with false {finding}, of {len(detectors)}: {name}", count)
