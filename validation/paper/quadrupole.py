"""The degeneracy between the dipole's calibration and the polarisation quadrupole.

Along a scan, an EE quadrupole looks much like the dipole, with opposite signs in a horn's two
detectors. It therefore trades against the mismatch of their gains.
"""

import math
from pathlib import Path

import numpy as np
from scipy import stats

import map_mode
import missions
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array, rms
from lab import Lab, Settings, merged
from maps import mode_maps, write_stokes

MODES = 5
PRIOR_SIGMA_UK = math.sqrt(2 * math.pi * 0.0308827 / 6)
TRUTH_UK = PRIOR_SIGMA_UK * np.random.default_rng(1).standard_normal(MODES)
MAX_CHI_SQUARE = stats.chi2.isf(0.001, MODES)
# Independent draws would give about 0.3.
MIN_CORRELATION = 0.5
HARMONICS = 2
DAYS_PER_YEAR = 365.25

FREE, SAMPLED, PAPER = "no prior", "prior and data", "prior alone"
MAP_SETTINGS = {FREE: "off", SAMPLED: "sample", PAPER: "prior"}


def with_known_sky(lab: Lab, findings: Findings) -> None:
    """Five templates with flat priors stand for the quadrupole without its prior."""
    nside = 16
    mission = with_quadrupole(missions.miniature(lab.sized(1000, 150), 120, nside, lab.sized(4, 2)))
    length = lab.sized(missions.chain_of(2100, 100), missions.chain_of(320, 20))
    templates = write_templates(lab.prepare("quadrupole/templates"), nside)
    models: dict[str, Settings] = {
        FREE: {"band": {"template": templates}},
        SAMPLED: {"sky": {"quadrupole": "sample"}},
        PAPER: {"sky": {"quadrupole": "prior"}},
    }
    chains = {
        name: lab.run("quadrupole/" + name.replace(" ", "-"), mission, {**length, **model})
        for name, model in models.items()
    }
    modes = {name: 1e6 * chains[name].draws("quadrupole") for name in (SAMPLED, PAPER)}
    judge(chains, {FREE: chains[FREE].draws("amplitude")[:, -MODES:], **modes}, findings)


def in_map_mode(lab: Lab, findings: Findings) -> None:
    chains = {name: map_chain(lab, key) for name, key in MAP_SETTINGS.items()}
    modes = {name: 1e6 * chain.draws("quadrupole") for name, chain in chains.items()}
    judge(chains, modes, findings)


def map_chain(lab: Lab, setting: str) -> Output:
    changes = {"sky": {"quadrupole": setting}}
    return map_mode.calibrate(lab, f"map-quadrupole/{setting}", cmb_mission(lab), changes)


def cmb_mission(lab: Lab) -> Settings:
    """The CMB alone, as in the paper, on the whole sky: there the quadrupole is well defined."""
    mission = merged(with_quadrupole(map_mode.mission_of(lab)), {"sky": {"masked_fraction": 0}})
    detectors = [{"name": name, "foreground_scale": 0} for name in ("27M", "27S", "28M", "28S")]
    return {**mission, "band": [{**mission["band"][0], "detector": detectors}]}


def with_quadrupole(mission: Settings) -> Settings:
    return merged(mission, {"sky": {"quadrupole_uK": TRUTH_UK.tolist()}})


def write_templates(folder: Path, nside: int) -> list[Settings]:
    """Each has an amplitude of 1 µK."""
    templates = []
    for mode, stokes in enumerate(mode_maps(nside, 2, "E")):
        write_stokes(folder / f"mode_{mode}.fits", stokes)
        templates.append({"name": f"mode_{mode}", "map": f"../{folder.name}/mode_{mode}.fits"})
    return templates


def judge(chains: dict[str, Output], modes_uk: dict[str, Array], findings: Findings) -> None:
    mismatches = {name: mismatch(chain) for name, chain in chains.items()}
    correlation = {}
    for name, draws in modes_uk.items():
        covariance = np.cov(draws.T)
        widest = math.sqrt(np.linalg.eigvalsh(covariance)[-1])
        findings.note(f"{name}: σ of the worst mode, µK", widest)
        findings.note(f"{name}: σ of the gain mismatch, %", 100 * spread(mismatches[name]))
        correlation[name] = canonical(draws, mismatches[name])[0]
        findings.note(f"{name}: correlation of the two", correlation[name])
        if name != PAPER:
            offset = TRUTH_UK - draws.mean(axis=0)
            chi_square = offset @ np.linalg.solve(covariance, offset)
            findings.require(f"{name}: χ² of the true modes", chi_square, high=MAX_CHI_SQUARE)

    findings.require("correlation without the prior", correlation[FREE], low=MIN_CORRELATION)
    findings.require(
        "σ of the gain mismatch, with the prior over without",
        spread(mismatches[SAMPLED]) / spread(mismatches[FREE]),
        high=1,
    )
    shift = (chains[PAPER].mean_gains - chains[SAMPLED].mean_gains) / chains[SAMPLED].sigma_gains
    findings.require("rms shift of the gains between the prior's two uses, σ", rms(shift), high=0.5)
    plot(modes_uk, mismatches, findings)


def mismatch(chain: Output) -> Array:
    """ln(g_M/g_S) of each horn, less the truth: its mean and yearly harmonics, as draws × terms."""
    years = chain.pids / chain.pids.size * missions.PAPER["scan"]["span_days"] / DAYS_PER_YEAR
    phases = 2 * np.pi * np.outer(years, np.arange(1, HARMONICS + 1))
    basis = np.linalg.qr(np.column_stack([np.ones(years.size), np.cos(phases), np.sin(phases)]))[0]
    errors = [
        np.log(chain.gain_draws(i) / truth) @ basis / math.sqrt(years.size)
        for i, truth in enumerate(chain.true_gains)
    ]
    return np.hstack([main - side for main, side in zip(errors[::2], errors[1::2])])


def spread(terms: Array) -> float:
    """The rms over time and horns of the mismatch that these terms make up."""
    return math.sqrt(terms.var(axis=0).mean() * (1 + 2 * HARMONICS))


def canonical(first: Array, second: Array) -> tuple[float, Array, Array]:
    """The highest correlation between a mix of each set of columns, and the two unit mixes."""
    (q1, r1), (q2, r2) = (np.linalg.qr(draws - draws.mean(axis=0)) for draws in (first, second))
    left, values, right = np.linalg.svd(q1.T @ q2)
    mix1, mix2 = np.linalg.solve(r1, left[:, 0]), np.linalg.solve(r2, right[0])
    return float(values[0]), mix1 / np.linalg.norm(mix1), mix2 / np.linalg.norm(mix2)


def plot(modes_uk: dict[str, Array], mismatches: dict[str, Array], findings: Findings) -> None:
    _, mode, term = canonical(modes_uk[FREE], mismatches[FREE])
    figure, axes = panels(1, len(modes_uk), 2.2, sharex=True, sharey=True)
    for axis, (name, draws) in zip(axes[0], modes_uk.items()):
        axis.plot(draws @ mode, 100 * mismatches[name] @ term, ".", markersize=1.5)
        axis.plot(TRUTH_UK @ mode, 0, "+", color="C3", markersize=12)
        axis.set(title=name, xlabel="most degenerate quadrupole mode, µK")
    axes[0, 0].set_ylabel("error of the gain mismatch, %")
    findings.save(figure)
