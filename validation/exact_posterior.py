#!/usr/bin/env python3
"""Checks whole runs against a posterior that shares no code with Gainsmith.

For each case, healpy and NumPy simulate a mission with a third of the sky masked, flagged glitches
and gaps, and write it as Commander3 files. The posterior comes from dense algebra on the same 1 s
averages, with their exact noise covariance. `tools/gainsmith run` passes if its means lie within
0.3 sigma rms of it, its median width within 10 %, and g0's ESS is above half the draws.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import healpy as hp
import numpy as np
from numpy.typing import NDArray
from scipy import fft, linalg

Array = NDArray[np.float64]

LAUNCHER = Path(__file__).resolve().parent.parent / "tools" / "gainsmith"
T_CMB_K = 2.72548
LIGHT_M_PER_S = 299792458.0
FREQUENCY_GHZ = 44.1
NSIDE = 32
NOISE_K_ROOT_S, KNEE_HZ, NOISE_SLOPE = 4e-6, 0.08, -1.1
PRIOR_SIGMA0, PRIOR_SLOPE = 5e-5, -2.5
SOLAR_BETA = 3362.08e-6 / T_CMB_K * hp.ang2vec(264.021, 48.253, lonlat=True)
TO_GALACTIC = hp.Rotator(coord="EG").mat
RUN_FILE = f"""\
[[band]]
name = "044"
filelist = "filelist.txt"
frequency_ghz = {FREQUENCY_GHZ}
sky_map = "sky.fits"
mask = "mask.fits"

[gain.prior]
sigma0 = {PRIOR_SIGMA0}
alpha = {PRIOR_SLOPE}

[output]
maps = false
"""


@dataclass(frozen=True)
class Case:
    detectors: int
    rate_hz: float
    span_years: float
    pids: int
    pid_seconds: float


CASES = {
    "half-year": Case(4, 32.5079365, 0.5, 80, 150),
    "one-detector": Case(1, 10, 0.5, 100, 300),
    "fast": Case(3, 78.7692308, 1, 70, 120),
    "two-years": Case(7, 46.5454545, 2, 90, 120),
    "slow": Case(2, 1.5, 1.14, 150, 240),
}


def dipole_kelvin(beta: Array, directions: Array) -> Array:
    half_x = 0.0479924 * FREQUENCY_GHZ / T_CMB_K / 2
    along = directions @ beta
    doppler = np.sqrt(1 - beta @ beta) / (1 - along) - 1
    return np.asarray(T_CMB_K * (doppler + (half_x / np.tanh(half_x) - 1) * along**2))


def write_sky(folder: Path, rng: np.random.Generator) -> tuple[Array, Array]:
    """Returns an IQU sky in K, with a bright Galactic plane, and the mask that hides it."""
    height = hp.pix2vec(NSIDE, np.arange(12 * NSIDE**2))[2]
    sky = rng.normal(size=(3, height.size)) * [[2e-4], [2e-5], [2e-5]]
    sky = np.array([hp.smoothing(stokes, fwhm=0.07) for stokes in sky])
    sky[0] += 2e-3 * np.exp(-((height / 0.1) ** 2))
    mask = 1.0 * (abs(height) > 1 / 3)
    hp.write_map(folder / "sky.fits", sky, column_units="K_CMB", dtype=np.float64)
    hp.write_map(folder / "mask.fits", mask, dtype=np.float32)
    return sky, mask


def drift_modes(count: int) -> tuple[Array, Array]:
    """The DCT-II modes but the constant one, as rows, and their prior standard deviations."""
    modes = fft.dct(np.eye(count), axis=0, norm="ortho")[1:]
    return modes, PRIOR_SIGMA0 * (np.arange(1, count) / (2 * count)) ** (PRIOR_SLOPE / 2)


def scan(years: float, spin: Array) -> tuple[Array, Array]:
    """Directions on a circle 85 degrees from the anti-Sun, and the orbital velocity in m/s."""
    phase = 2 * np.pi * years
    axis = TO_GALACTIC @ [np.cos(phase), np.sin(phase), 0.1 * np.sin(2 * phase)]
    axis /= np.linalg.norm(axis)
    forward = TO_GALACTIC @ [-np.sin(phase), np.cos(phase), 0]
    circle = np.outer(np.cos(spin), forward) + np.outer(np.sin(spin), np.cross(axis, forward))
    return np.sin(np.radians(85)) * circle + np.cos(np.radians(85)) * axis, 29780 * forward


def whitener(good: Array, block: int, spectrum: Array) -> Array:
    """The matrix that averages good samples in blocks, removes the offset and whitens."""
    member = np.arange(good.size) // block == np.arange(good.size // block)[:, None]
    average = (member * good)[(member @ good) > 0]
    average /= average.sum(axis=1, keepdims=True)
    length = fft.next_fast_len(2 * good.size, real=True)
    lags = fft.irfft(spectrum)[: good.size]
    kernel = np.r_[lags, np.zeros(length - 2 * good.size + 1), lags[:0:-1]]
    spread = fft.irfft(fft.rfft(average, length) * fft.rfft(kernel), length)[:, : good.size]
    steps = np.diff(np.eye(len(average)), axis=0)
    factor = linalg.cholesky(steps @ (spread @ average.T) @ steps.T, lower=True)
    return np.asarray(linalg.solve_triangular(factor, steps, lower=True) @ average)


def simulate(case: Case, folder: Path, rng: np.random.Generator) -> tuple[Array, list[int]]:
    """Writes the files. Returns the listed PIDs, and by detector and PID the Gram matrix of
    the fixed signal, the sky, the Solar dipole's three components and the data."""
    sky, mask = write_sky(folder, rng)
    modes, spread = drift_modes(case.pids)
    means = rng.uniform(0.02, 0.08, case.detectors)
    drifts = rng.normal(size=(case.detectors, case.pids - 1)) * spread @ modes
    count = round(case.pid_seconds * case.rate_hz)
    sigma_k = NOISE_K_ROOT_S * np.sqrt(case.rate_hz)
    frequencies = fft.rfftfreq(fft.next_fast_len(4 * count, real=True) * 2, 1 / case.rate_hz)
    spectrum = sigma_k**2 * np.r_[0, 1 + (frequencies[1:] / KNEE_HZ) ** NOISE_SLOPE]
    pids = [pid for pid in range(1, case.pids + 1) if not 30 <= pid < 35]
    grams = np.zeros((case.detectors, case.pids, 6, 6))
    with h5py.File(folder / "tod.h5", "w") as file:
        file["common/fsamp"], file["common/nside"] = [case.rate_hz], [NSIDE]
        file["common/npsi"] = [4096]
        file["common/det"] = np.bytes_(",".join(f"d{d}" for d in range(case.detectors)))
        for pid in pids:
            spin = 2 * np.pi * (np.arange(count) / case.rate_hz / 59.9 + rng.uniform())
            pointing, velocity = scan(case.span_years * pid / case.pids, spin)
            pixels = hp.vec2pix(NSIDE, *pointing.T)
            centres = np.transpose(hp.pix2vec(NSIDE, pixels))
            fixed = dipole_kelvin(SOLAR_BETA + velocity / LIGHT_M_PER_S, centres)
            fixed -= T_CMB_K * centres @ SOLAR_BETA
            flagged = rng.uniform(size=count) < 0.01
            whiten = whitener(mask[pixels] * ~flagged, round(case.rate_hz), spectrum)
            group = file.create_group(f"{pid:06d}")
            group["common/ntod"], group["common/vsun"] = [count], velocity
            for d, mean in enumerate(means):
                psi = (spin + 0.8 * d) % (2 * np.pi)
                seen = np.sum(sky[:, pixels] * [psi**0, np.cos(2 * psi), np.sin(2 * psi)], axis=0)
                signal = fixed + (1.3 - 0.295 * mask[pixels]) * seen
                signal += 0.999 * T_CMB_K * centres @ SOLAR_BETA
                white = fft.rfft(rng.normal(size=2 * len(spectrum) - 2))
                noise = fft.irfft(white * np.sqrt(spectrum))[:count] + rng.normal(0, 0.01)
                tod = mean * ((1 + drifts[d, pid - 1]) * signal + noise + flagged)
                group[f"d{d}/tod"], group[f"d{d}/flag"] = np.float32(tod), flagged * 2**14
                group[f"d{d}/pix"], group[f"d{d}/psi"] = pixels, psi
                group[f"d{d}/scalars"] = [mean, sigma_k, KNEE_HZ, NOISE_SLOPE]
                columns = whiten @ np.c_[fixed, seen, T_CMB_K * centres, tod] / mean
                grams[d, pid - 1] = columns.T @ columns
    rows = [str(len(pids))] + [f'{pid} "tod.h5" 1 0 0' for pid in pids]
    (folder / "filelist.txt").write_text("\n".join(rows) + "\n")
    (folder / "run.toml").write_text(RUN_FILE)
    return grams, pids


def posterior(grams: Array) -> tuple[Array, Array]:
    """Each gain's mean and width: the peak of the posterior over gains and amplitudes, found by
    Gauss-Newton steps, and the Gaussian about it."""
    detectors, pids = grams.shape[:2]
    grams = grams.reshape(-1, 6, 6)
    modes, spread = drift_modes(pids)
    amplitudes = np.r_[1, 1, SOLAR_BETA]
    overlap = grams[:, :5].transpose(0, 2, 1) @ amplitudes
    means = overlap[:, 5].reshape(detectors, -1).sum(1)
    means /= (overlap[:, :5] @ amplitudes).reshape(detectors, -1).sum(1)
    prior = np.kron(np.diag(means**-2), (modes.T / spread**2) @ modes)
    gains = np.repeat(means, pids)
    for _ in range(8):
        overlap = grams[:, :5].transpose(0, 2, 1) @ amplitudes
        residual = grams[:, :5, 5] - gains[:, None] * overlap[:, :5]
        cross = gains[:, None] * overlap[:, 1:5]
        hessian = np.block(
            [
                [prior + np.diag(overlap[:, :5] @ amplitudes), cross],
                [cross.T, np.tensordot(gains**2, grams[:, 1:5, 1:5], 1)],
            ]
        )
        covariance = np.linalg.inv(hessian)
        step = covariance @ np.r_[residual @ amplitudes - prior @ gains, gains @ residual[:, 1:]]
        gains += step[:-4]
        amplitudes[1:] += step[-4:]
    return gains.reshape(detectors, -1), np.sqrt(np.diag(covariance)[:-4]).reshape(detectors, -1)


def check(name: str, ranks: int, seed: int) -> bool:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        grams, pids = simulate(CASES[name], folder, np.random.default_rng(seed))
        command = [str(LAUNCHER), "run", str(folder / "run.toml"), "--ranks", str(ranks)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        with open(folder / "out" / "gains.csv", newline="") as table:
            rows = [(float(row["gain"]), float(row["sigma"])) for row in csv.DictReader(table)]
        summary = json.loads((folder / "out" / "summary.json").read_text())
    means, widths = (values[:, np.array(pids) - 1].ravel() for values in posterior(grams))
    gains, sigmas = np.transpose(rows)
    offset = np.sqrt(np.mean(((gains - means) / widths) ** 2))
    width = np.median(sigmas / widths)
    efficiency = summary["bands"]["044"]["g0"]["ess"] / summary["draws"]
    passed = bool(offset < 0.3 and abs(width - 1) < 0.1 and efficiency > 0.5)
    print(
        f"{'PASS' if passed else 'FAIL'} {name}: rms offset {offset:.3f} sigma, "
        f"median width {width:.3f}, ESS of g0 per draw {efficiency:.2f}",
        flush=True,
    )
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", action="append", choices=list(CASES), help="default: all")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    results = [check(name, options.ranks, options.seed) for name in options.case or CASES]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
