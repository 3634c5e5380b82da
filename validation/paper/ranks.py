"""Simulation-based calibration: with truths drawn from the prior, their ranks must be uniform.

Each simulation makes time-ordered data with a mask, flags, 1/f noise and a gap, and goes through a
whole run. g0, Δg and the sky's amplitude have flat priors; their truths come from ranges far wider
than their posteriors.
"""

import math
from collections import defaultdict

import numpy as np
from scipy import stats

import missions
import quadrupole
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array
from lab import Lab, Settings, merged

# The chance that a correct sampler fails one of the two sets of simulations.
FALSE_ALARM = 0.002
PIDS = 96
GAP = range(41, 47)
DETECTORS = ("27M", "27S")
DIPOLE_SIGMA_UK = 5.0
FIXED_PRIOR = {"sigma0": 1e-4, "alpha": -2.5}
# The part of the hyperprior in which gains stay physical; the truths have no white floor.
ALPHAS = (-3.5, -1.0)
DRIFT_RMS = (3e-4, 3e-2)
BINS = 10

Ranks = dict[str, float]


def study(lab: Lab, findings: Findings) -> None:
    for name, simulate in ("fixed", with_fixed_prior), ("learnt", with_learnt_prior):
        found = defaultdict(list)
        simulations = lab.sized(200, 20)
        for seed in range(1, simulations + 1):
            for quantity, value in simulate(lab, seed).items():
                found[quantity].append(value)
        judge(name, {quantity: np.array(values) for quantity, values in found.items()}, findings)


def judge(prior: str, found: dict[str, Array], findings: Findings) -> None:
    """Kolmogorov–Smirnov finds a bias, and χ² of the normal scores a wrong width."""
    scores = {name: stats.norm.ppf(values) for name, values in found.items()}
    p_values = [stats.kstest(values, "uniform").pvalue for values in found.values()]
    for z in scores.values():
        below = stats.chi2.cdf(z @ z, z.size)
        p_values.append(2 * min(below, 1 - below))
    widths = [z.std() for z in scores.values()]
    findings.note(f"{prior} prior: simulations", found["g0"].size)
    findings.require(
        f"{prior} prior: least of {len(p_values)} p-values",
        np.min(p_values),
        low=FALSE_ALARM / 2 / len(p_values),
    )
    findings.note(f"{prior} prior: least spread of the normal scores", min(widths))
    findings.note(f"{prior} prior: greatest", max(widths))

    figure, axes = panels(2, math.ceil(len(found) / 2), 1.3, sharex=True, sharey=True)
    edges = np.linspace(0, 1, BINS + 1)
    for axis, (name, values) in zip(axes.flat, found.items()):
        axis.axhspan(*stats.binom.interval(0.99, values.size, 1 / BINS), color="0.9")
        axis.stairs(np.histogram(values, edges)[0], edges)
        axis.set_title(name)
    figure.supxlabel(f"rank of the truth, {prior} prior (grey: 99 % range)", fontsize=8)
    findings.save(figure, prior)


def with_fixed_prior(lab: Lab, seed: int) -> Ranks:
    random = np.random.default_rng([0, seed])
    modes_uk = quadrupole.PRIOR_SIGMA_UK * random.standard_normal(quadrupole.MODES)
    mission = merged(
        draw_mission(seed, DETECTORS, random),
        {"drift": FIXED_PRIOR, "sky": {"quadrupole_uK": modes_uk.tolist()}},
    )
    model = {"gain": {"prior": FIXED_PRIOR, "find_jumps": False}, "sky": {"quadrupole": "sample"}}
    chain = calibrate(lab, f"ranks/fixed-{seed:03d}", mission, model)
    pairs = truths_and_draws(chain, mission, random)
    true_means, means = chain.true_mean_gains, chain.draws("mean_gain")
    pairs["Δg/g0"] = true_means[0] / true_means.mean(), means[:, 0] / means.mean(axis=1)
    mode = random.integers(quadrupole.MODES)
    pairs["a quadrupole mode"] = modes_uk[mode], 1e6 * chain.draws("quadrupole")[:, mode]
    return {name: rank(truth, draws, random) for name, (truth, draws) in pairs.items()}


def with_learnt_prior(lab: Lab, seed: int) -> Ranks:
    """The default model. There is one detector, since a mission's detectors share σ0 and α."""
    random = np.random.default_rng([1, seed])
    sigma0, alpha = draw_power_law(random)
    mission = merged(
        draw_mission(1000 + seed, DETECTORS[:1], random),
        {"drift": {"sigma0": sigma0, "alpha": alpha}},
    )
    chain = calibrate(lab, f"ranks/learnt-{seed:03d}", mission, {})
    sigmas, alphas = chain.draws("prior_sigma0")[:, 0], chain.draws("prior_alpha")[:, 0]
    pairs = {
        **truths_and_draws(chain, mission, random),
        "σ0": (sigma0, sigmas),
        "α": (alpha, alphas),
    }
    # The draws within the range of the truths follow the posterior under that narrower hyperprior.
    drift_rms = sigmas * rms_per_sigma0(alphas)
    kept = (DRIFT_RMS[0] < drift_rms) & (drift_rms < DRIFT_RMS[1])
    kept &= chain.draws("prior_white")[:, 0] == 0
    return {name: rank(truth, draws[kept], random) for name, (truth, draws) in pairs.items()}


def draw_power_law(random: np.random.Generator) -> tuple[float, float]:
    """σ0 and α from the hyperprior of docs/method/sampler.md, by rejection."""
    while True:
        alpha = random.uniform(*ALPHAS)
        sigma0 = math.exp(random.uniform(*np.log(DRIFT_RMS))) / rms_per_sigma0(np.array([alpha]))[0]
        slowest = sigma0 * math.sqrt((2 * PIDS) ** -alpha / PIDS)
        density = slowest / (slowest + 1e-3) / (1 + (slowest / 5e-2) ** 2)
        if random.uniform() < density * math.exp(1.5 * (alpha - ALPHAS[1])):
            return sigma0, alpha


def rms_per_sigma0(alphas: Array) -> Array:
    frequencies = np.arange(1, PIDS) / (2 * PIDS)
    return np.asarray(np.sqrt(np.sum(frequencies ** alphas[:, None], axis=1) / PIDS))


def draw_mission(seed: int, detectors: tuple[str, ...], random: np.random.Generator) -> Settings:
    offset_uk = DIPOLE_SIGMA_UK * random.standard_normal(3)
    x, y, z = missions.solar_dipole_uk() + offset_uk
    sky = {
        "amplitude": random.uniform(0.9, 1.1),
        "solar_dipole_uK": math.hypot(x, y, z),
        "solar_longitude_deg": math.degrees(math.atan2(y, x)),
        "solar_latitude_deg": math.degrees(math.atan2(z, math.hypot(x, y))),
    }
    mission = merged(missions.miniature(PIDS, 120, 8, rate_hz=2), {"seed": seed, "sky": sky})
    mission["band"][0]["detectors"] = list(detectors)
    mission["band"][0]["noise_scale"] *= 3
    mission["band"][0]["detector"] = [
        {"name": name, "gain": random.uniform(0.04, 0.08)} for name in detectors
    ]
    return mission


def calibrate(lab: Lab, name: str, mission: Settings, model: Settings) -> Output:
    common = {
        "chain": {"samples": lab.sized(330, 110), "burn_in": 30, "seed": mission["seed"]},
        "solar_dipole": {"sigma_uK": DIPOLE_SIGMA_UK},
        "band": {"exclude_pids": list(GAP)},
    }
    return lab.run(name, mission, {**common, **model})


def truths_and_draws(
    chain: Output, mission: Settings, random: np.random.Generator
) -> dict[str, tuple[float, Array]]:
    sky = mission["sky"]
    dipole = missions.solar_dipole_uk(
        sky["solar_dipole_uK"], sky["solar_longitude_deg"], sky["solar_latitude_deg"]
    )
    truth, draws = chain.true_gains[0], chain.gain_draws(0)
    axis, pid = random.integers(3), random.integers(PIDS)
    in_gap = GAP[len(GAP) // 2] - 1
    return {
        "g0": (chain.true_mean_gains.mean(), chain.draws("g0")[:, 0]),
        "a dipole component": (dipole[axis], 1e6 * chain.draws("solar_dipole")[:, axis]),
        "sky amplitude": (sky["amplitude"], chain.draws("amplitude")[:, 0]),
        "gain of a PID": (truth[pid], draws[:, pid]),
        "gain in the gap": (truth[in_gap], draws[:, in_gap]),
        "drift's roughness": (np.diff(truth).std(), np.diff(draws).std(axis=1)),
    }


def rank(truth: float, draws: Array, random: np.random.Generator) -> float:
    """Uniform from 0 to 1 for any number of draws; thinning makes them nearly independent."""
    thinned = draws[::3]
    return float((np.sum(thinned < truth) + random.uniform()) / (thinned.size + 1))
