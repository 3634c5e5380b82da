"""The paper's simulation: is the pull, (mean − truth)/σ, a unit Gaussian? The paper's ε is −pull.

Neighbouring PIDs share their errors, and all share that of g0, so the rms pull scatters far more
than the number of PIDs suggests. If the posterior is right, the truth is like one more draw. So
each draw is scored as if it were the truth, and the truth's score must lie among theirs.
"""

from typing import SupportsFloat

import numpy as np
from scipy import stats

import missions
from findings import Findings, panels
from harness.output import Output
from harness.pulls import Array, pulls_of_draws, rms
from lab import Lab

# A two-sided test at this many σ fails by chance once in 2,000 times.
MAX_PULL = 3.5
# The truth falls outside these quantiles of 2,000 independent draws once in 350 times.
QUANTILES = (0.001, 0.999)
# The PIDs of the paper's trace plots, as fractions of the mission.
TRACED = (0.0349, 0.9847, 0.4298, 0.1993)


def with_known_sky(lab: Lab, findings: Findings) -> None:
    chain = missions.known_sky(lab)
    judge(chain, findings, np.linalg.norm(missions.solar_dipole_uk()))
    raw, sigma = chain.setup("raw_gain"), chain.setup("raw_sigma")
    # Each PID's own estimate rests on the fitted sky, and so shares the error of g0. Beyond that
    # they are independent, which makes them the sharp test of the noise weighting.
    scale = chain.mean_gains.mean() / chain.true_gains.mean()
    pulls = ((raw - scale * chain.true_gains) / sigma)[chain.accepted]
    margin = MAX_PULL / np.sqrt(2 * pulls.size)
    findings.require("rms pull of each PID's own estimate", rms(pulls), 1 - margin, 1 + margin)


def judge(chain: Output, findings: Findings, true_dipole_uk: SupportsFloat) -> None:
    g0, true_g0 = chain.draws("g0")[:, 0], chain.true_mean_gains.mean()
    dipole = 1e6 * np.linalg.norm(chain.draws("solar_dipole"), axis=1)
    for name, draws, truth in ("g0", g0, true_g0), ("the Solar dipole", dipole, true_dipole_uk):
        pull = float(pulls_of_draws(draws, float(truth)))
        findings.require(f"pull of {name}", pull, -MAX_PULL, MAX_PULL)

    total, shape, relative, traces = [], [], [], []
    for i, truth in enumerate(chain.true_gains):
        trace = chain.gain_trace(i)
        traces.append(trace[:, traced_index(chain, i)].copy())
        draws = trace[chain.burn_in:]
        total.append(mean_squares(truth, draws))
        truth, draws = truth / true_g0, draws / g0[:, None]
        shape.append(mean_squares(truth, draws))
        relative.append(pulls_of_draws(draws, truth))
    for name, squares in ("g", total), ("g/g0", shape):
        require_like_a_draw(f"rms pull of {name}", np.sqrt(np.mean(squares, axis=0)), findings)

    findings.note("PIDs within 2 σ, %", 100 * np.mean(np.abs(chain.pulls) < 2))
    findings.note("largest |pull|", np.abs(chain.pulls).max())
    findings.note("σ of g0, %", 100 * g0.std() / true_g0)
    findings.note("σ of the Solar dipole, µK", dipole.std())
    findings.note("rms error of the gains, %", 100 * rms(chain.errors))
    plot(chain, traces, {"g": chain.pulls, "g/g0": np.array(relative)}, findings)


def require_like_a_draw(name: str, scores: Array, findings: Findings) -> None:
    findings.require(name, scores[0], *np.quantile(scores[1:], QUANTILES))


def mean_squares(truth: Array, draws: Array) -> Array:
    """The mean square pull over PIDs or pixels: for the truth, then for each draw in its place."""
    scored = np.vstack([truth, draws])
    return np.asarray(np.mean(((scored - scored.mean(axis=0)) / scored.std(axis=0)) ** 2, axis=1))


def traced_index(chain: Output, detector: int) -> int:
    return max(0, round(TRACED[detector % len(TRACED)] * chain.pids.size) - 1)


def plot(chain: Output, traces: list[Array], pulls: dict[str, Array], findings: Findings) -> None:
    figure, axes = panels(len(traces), 3, 1.4, sharex="col", width_ratios=[2, 2, 1])
    edges = np.linspace(-4, 4, 33)
    for i, (left, middle, right) in enumerate(axes):
        index = traced_index(chain, i)
        left.plot(1e3 * traces[i], linewidth=0.3)
        left.axhline(1e3 * chain.true_gains[i, index], color="C3")
        left.axvline(chain.burn_in, color="grey", linestyle=":")
        left.set(title=f"{chain.detectors[i]}, PID {chain.pids[index]}", ylabel="gain, mV/K")
        middle.axhspan(-2, 2, color="0.92")
        for name, pull in pulls.items():
            middle.plot(chain.pids, pull[i], linewidth=0.7, label=f"of {name}")
            right.stairs(np.histogram(pull[i], edges, density=True)[0], edges)
        middle.set(ylabel="pull", ylim=(-4, 4))
        right.plot(edges, stats.norm.pdf(edges), color="black", linewidth=0.7)
    axes[0, 1].legend(loc="lower center", bbox_to_anchor=(0.5, 0.95), ncols=2)
    for axis, label in zip(axes[-1], ["sample (red: the truth)", "PID", "pull"]):
        axis.set_xlabel(label)
    findings.save(figure)
