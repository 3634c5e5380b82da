"""The closed loop, in which gains, correlated noise and the map are all sampled, from no sky."""

import math
import tomllib
from pathlib import Path

import healpy as hp
import numpy as np

import gains
import missions
import mixing
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array
from lab import Lab, Settings, merged
from maps import read_stokes, show

MAX_TAU = 3
# The 200 draws of a miniature measure a correlation length only roughly.
MAX_TAU_SMALL = 10
# Bounds the memory that judging a full-size chain takes.
MAX_MAP_VALUES = 1e8


def mission_of(lab: Lab) -> Settings:
    """One turn of the telescope in each PID, which is quick to simulate."""
    return lab.sized(missions.miniature(400, 60, 8), missions.miniature(60, 60, 4, rate_hz=2))


def calibrate(lab: Lab, name: str, mission: Settings, changes: Settings) -> Output:
    length = lab.sized(missions.chain_of(2100, 100), missions.chain_of(220, 20))
    sky = {"mode": "map", "nside": mission["sky"]["nside"]}
    return lab.run(name, mission, merged({**length, "sky": sky}, changes))


def study_gains(lab: Lab, findings: Findings) -> None:
    """The paper's PIDs and depth, with one turn in each PID and a shorter chain."""
    if lab.small:
        mission, name, length = mission_of(lab), "map-mixing/default", {}
    else:
        mission, name = missions.miniature(10_000, 60, 16), "map-gains/default"
        length = missions.chain_of(1200, 200)
    judge(calibrate(lab, name, mission, length), lab.true_sky(name, mission), lab, findings)


def judge_folder(folder: Path, lab: Lab, findings: Findings) -> None:
    """Judges the run in folder/out, of the mission in folder/mission.toml."""
    mission = tomllib.loads((folder / "mission.toml").read_text(encoding="utf-8"))
    judge(Output(folder / "out"), lab.true_sky("judged", mission), lab, findings)


def judge(chain: Output, true_sky: Path, lab: Lab, findings: Findings) -> None:
    truth, solved = read_stokes(true_sky), chain.stokes_solved()
    # The map is held free of a monopole and a dipole, so the sky's own joins the Solar dipole.
    seen = np.where(solved > 0, truth[0], hp.UNSEEN)
    truth[0], _, own_dipole = hp.remove_dipole(seen, fitval=True)
    gains.judge(chain, findings, np.linalg.norm(missions.solar_dipole_uk() + own_dipole))
    mixing.require_short(mixing.correlations(chain), lab.sized(MAX_TAU, MAX_TAU_SMALL), findings)

    whole = solved == 3
    draws = chain.draws("band_000/sky")
    draws = 1e6 * draws[::math.ceil(draws.size / MAX_MAP_VALUES)].astype(float)
    draws = draws.reshape(len(draws), -1, 3).transpose(2, 0, 1)
    findings.note("pixels with I, Q and U solved, %", 100 * whole.mean())
    for stokes, true_map, drawn in zip("IQU", truth, draws):
        squares = gains.mean_squares(true_map[whole], drawn[:, whole])
        gains.require_like_a_draw(f"rms pull of the map's {stokes}", np.sqrt(squares), findings)
    plot(truth, np.where(whole, draws.mean(axis=1), np.nan), findings)


def plot(truth: Array, mean: Array, findings: Findings) -> None:
    figure, axes = panels(2, 3, 1.6)
    for (top, bottom), stokes, found, error in zip(axes.T, "IQU", mean, mean - truth):
        show(top, found, f"{stokes}, posterior mean", np.nanquantile(np.abs(found), 0.99))
        show(bottom, error, "less the truth", 3 * np.nanstd(error))
    findings.save(figure, "sky")


def study_mixing(lab: Lab, findings: Findings) -> None:
    default, without = (
        calibrate(lab, f"map-mixing/{name}", mission_of(lab), {"gain": {"ridge_move": on}})
        for name, on in (("default", True), ("no-ridge", False))
    )
    mixing.compare(default, without, lab.sized(MAX_TAU, MAX_TAU_SMALL), findings)
