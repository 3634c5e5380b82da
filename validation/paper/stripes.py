"""Correlated-noise maps at 44 GHz under constant, boxcar and Wiener-filtered gains.

A gain error times the dipole is taken for correlated noise, and draws stripes along the scans. The
same mission without drifts has the very same noise, so its map shows what perfect gains would give,
and the difference from it is the stripes alone.
"""

import healpy as hp
import numpy as np

import missions
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array, rms
from lab import Lab, Settings, merged
from maps import read_stokes, show

FWHM_RADIANS = np.radians(5)
DRIFT = {"rms": 0.005, "alpha": -2.0, "annual": 0.005}
CONSTANT = {"prior": {"sigma0": 1e-9, "alpha": -1.0}}
# The boxcar's windows, as fractions of the mission: 4, 17 and 67 days.
WINDOWS = (0.01, 0.04, 0.16)


def study(lab: Lab, findings: Findings) -> None:
    pids = lab.sized(2000, 200)
    mission = missions.miniature(pids, 120, lab.sized(32, 8), lab.sized(8, 2), "lfi44")
    drifting = merged(mission, {"drift": DRIFT})

    def calibrate(name: str, mission: Settings, gain: Settings) -> Output:
        settings = {
            **missions.chain_of(lab.sized(250, 40), lab.sized(50, 10)),
            "gain": {"find_jumps": False, **gain},
            "band": {"name": "044"},
            "output": {"maps": True},
        }
        return lab.run(f"stripes/{name}", mission, settings)

    models: dict[str, Settings] = {"constant": CONSTANT}
    for window in lab.sized(WINDOWS, WINDOWS[-1:]):
        days = round(window * mission["scan"]["span_days"])
        models[f"boxcar-{days}-days"] = {"smoother": "boxcar", "boxcar_pids": round(window * pids)}
    models["wiener"] = {}

    perfect = smoothed_q(calibrate("no-drift", merged(mission, {"drift": {"rms": 0}}), CONSTANT))
    chains = {name: calibrate(name, drifting, gain) for name, gain in models.items()}
    maps = {name: smoothed_q(chain) for name, chain in chains.items()}
    seen = np.isfinite(perfect)
    stripes = {name: rms((values - perfect)[seen]) for name, values in maps.items()}
    findings.note("rms of the Q map under perfect gains, µK", rms(perfect[seen]))
    for name, chain in chains.items():
        findings.note(f"{name}: rms of the Q map, µK", rms(maps[name][seen]))
        findings.note(f"{name}: rms of its stripes, µK", stripes[name])
        error = rms(chain.mean_gains / chain.true_gains - 1)
        findings.note(f"{name}: rms error of the gains, %", 100 * error)

    boxcars = [name for name in models if name.startswith("boxcar")]
    wiener = stripes["wiener"]
    findings.require("stripes, constant over Wiener", stripes["constant"] / wiener, low=2)
    findings.require("stripes, longest boxcar over Wiener", stripes[boxcars[-1]] / wiener, low=1.2)
    findings.note("stripes, best boxcar over Wiener", min(stripes[b] for b in boxcars) / wiener)

    figure, axes = panels(2, 3, 1.6)
    limit = 3 * rms(maps[boxcars[-1]][seen])
    for (top, bottom), name in zip(axes.T, ["constant", boxcars[-1], "wiener"]):
        show(top, maps[name], f"{name}: correlated noise, Q", limit)
        show(bottom, maps[name] - perfect, "less that under perfect gains", limit)
    findings.save(figure)


def smoothed_q(chain: Output) -> Array:
    """In µK. Like the paper's figure, it is smoothed to 5°."""
    stokes = read_stokes(chain.map_file("correlated_noise"))
    smoothed = hp.smoothing(np.nan_to_num(stokes), FWHM_RADIANS, iter=0)
    return np.where(np.isfinite(stokes[1]), smoothed[1], np.nan)
