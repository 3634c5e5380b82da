"""Noise parameters fitted to the data, against the true ones and the posterior that they give."""

from typing import Iterator

import numpy as np

from harness.figures import Figure
from harness.pulls import rms
from pipeline import Pipeline

SIGMA_VOLTS = 0.06 * 10e-6 * np.sqrt(4)


def noise(pipeline: Pipeline) -> Iterator[Figure]:
    """Hour-long PIDs are fitted one by one, and short ones in pools."""
    cases = ((60, 3600, 0.114, -0.92), (120, 600, 0.03, -1.4), (365, 70, 0.114, -0.92))
    for pids, seconds, knee_hz, alpha in cases:
        simulation = pipeline.simulate(
            1,
            f"""
            scan = {{pids = {pids}, pid_seconds = {seconds}}}
            [[band]]
            sample_rate_hz = 4
            nside = 32
            knee_hz = {knee_hz}
            noise_alpha = {alpha}
            detectors = ["A", "B"]
            detector = [{{name = "A", gain = 0.06, noise_uK_sqrt_s = 10}},
                        {{name = "B", gain = 0.06, noise_uK_sqrt_s = 10}}]
            """,
        )
        known = simulation.run(draws=2000)
        fitted = simulation.run(draws=2000, band="noise = 'fit'")
        name = f"PIDs of {seconds} s"
        for series, truth, tolerance in (
            ("noise_sigma", SIGMA_VOLTS, 0.05),
            ("noise_knee_hz", knee_hz, 0.2),
            ("noise_alpha", alpha, 0.1),
        ):
            ratio = float(np.median(fitted.setup(series))) / truth
            yield Figure(f"{name}: median {series}/truth", ratio, 1 - tolerance, 1 + tolerance)
        offset = rms((fitted.mean_gains - known.mean_gains) / known.sigma_gains)
        yield Figure(f"{name}: rms offset from the gains under true noise, in σ", offset, most=0.5)
        width = float(np.median(fitted.sigma_gains / known.sigma_gains))
        yield Figure(f"{name}: median ratio of the widths", width, 0.8, 1.2)
