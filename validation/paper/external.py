"""An outside map breaks the degeneracy between the gains and the large-scale polarisation.

A free map lets a mismatch of a horn's two gains pass for polarisation. The gains can at best be as
good as with a known sky, so what counts is how much of the variance beyond that floor is removed.
"""

import math

import healpy as hp
import numpy as np
from scipy import stats

import map_mode
import quadrupole
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array
from lab import Lab
from maps import mode_maps, read_stokes, show, write_stokes

# The outside map's noise on each harmonic coefficient. LFI's own is about twice this, where the
# gains do not interfere.
NOISE_UK = 0.15
MAX_VARIANCE_LEFT = 0.5
FALSE_ALARM = 0.001

ALONE, JOINT = "LFI alone", "with the outside map"


def study(lab: Lab, findings: Findings) -> None:
    mission = quadrupole.cmb_mission(lab)
    nside = mission["sky"]["nside"]
    truth = read_stokes(lab.true_sky("external/sky", mission))
    truth += np.tensordot(quadrupole.TRUTH_UK, mode_maps(nside, 2, "E"), 1)

    coarse = hp.ud_grade(truth, nside // 2)
    sigma = np.full(coarse.shape, NOISE_UK / math.sqrt(hp.nside2pixarea(nside // 2)))
    folder = lab.prepare("external/sky")
    write_stokes(folder / "external.fits", np.random.default_rng(1).normal(coarse, sigma))
    write_stokes(folder / "rms.fits", sigma)
    files = {"external_map": "../sky/external.fits", "external_rms": "../sky/rms.fits"}
    chains = {
        ALONE: quadrupole.map_chain(lab, "off"),
        JOINT: map_mode.calibrate(lab, "external/joint", mission, {"band": files}),
    }
    known = lab.run(
        "external/known-sky",
        {**mission, "sky": {**mission["sky"], "quadrupole_uK": []}},
        {"chain": {"samples": lab.sized(2100, 300)}, "band": {"sky_map": "../sky/sky.fits"}},
    )

    multipoles = lab.sized([2, 3], [2])  # A short chain cannot measure the covariance of more.
    basis = np.concatenate([mode_maps(nside, ell, kind) for ell in multipoles for kind in "EB"])
    errors = {name: mode_errors(chain, truth, basis) for name, chain in chains.items()}
    mismatches = {name: quadrupole.mismatch(chain) for name, chain in chains.items()}
    judge(errors, mismatches, quadrupole.spread(quadrupole.mismatch(known)), findings)
    plot(errors, mismatches, basis, findings)


def mode_errors(chain: Output, truth: Array, basis: Array) -> Array:
    """The coefficients of each draw's Q and U less the truth's, in µK."""
    draws = 1e6 * chain.draws("band_000/sky").astype(float)
    errors = draws.reshape(len(draws), -1, 3).transpose(0, 2, 1) - truth
    whole = chain.stokes_solved() == 3
    design, data = (maps[:, 1:, whole].reshape(len(maps), -1).T for maps in (basis, errors))
    return np.asarray(np.linalg.lstsq(design, data, rcond=None)[0].T)


def judge(
    errors: dict[str, Array], mismatches: dict[str, Array], floor: float, findings: Findings
) -> None:
    findings.note("known sky: σ of the gain mismatch, %", 100 * floor)
    excess = {}
    for name, draws in errors.items():
        spread = quadrupole.spread(mismatches[name])
        excess[name] = spread**2 - floor**2
        covariance, offset = np.cov(draws.T), draws.mean(axis=0)
        findings.note(f"{name}: σ of the gain mismatch, %", 100 * spread)
        findings.note(f"{name}: σ of the worst mode, µK", np.linalg.eigvalsh(covariance)[-1] ** 0.5)
        findings.note(
            f"{name}: correlation of the two", quadrupole.canonical(draws, mismatches[name])[0]
        )
        findings.require(
            f"{name}: χ² of the {offset.size} true modes",
            offset @ np.linalg.solve(covariance, offset),
            high=stats.chi2.isf(FALSE_ALARM, offset.size),
        )
    findings.require("LFI alone: variance beyond the floor, over it", excess[ALONE] / floor**2, 0.2)
    findings.require("share of that left", excess[JOINT] / excess[ALONE], high=MAX_VARIANCE_LEFT)


def plot(
    errors: dict[str, Array], mismatches: dict[str, Array], basis: Array, findings: Findings
) -> None:
    _, mode, term = quadrupole.canonical(errors[ALONE], mismatches[ALONE])
    figure, ((scatter, left, right),) = panels(1, 3, 2.2)
    for name, draws in errors.items():
        scatter.plot(draws @ mode, 100 * mismatches[name] @ term, ".", markersize=1.5, label=name)
    scatter.plot(0, 0, "+", color="black", markersize=12)
    scatter.set_xlabel("error of the most degenerate mode, µK")
    scatter.set_ylabel("error of the gain mismatch, %")
    scatter.legend(markerscale=4)
    variances, modes = np.linalg.eigh(np.cov(errors[ALONE].T))
    worst = np.tensordot(math.sqrt(variances[-1]) * modes[:, -1], basis, 1)
    for axis, stokes, values in zip((left, right), "QU", worst[1:]):
        show(axis, values, f"LFI's worst mode at 1 σ: {stokes}", np.abs(worst).max())
    findings.save(figure)
