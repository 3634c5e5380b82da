"""Correlation lengths of g0, the Solar dipole and PIDs' gains, with the ridge move and without.

They are estimated here, independently of Gainsmith's own diagnostics.
"""

import numpy as np

import missions
from findings import Findings, panels
from harness.correlation import autocorrelation, tau
from harness.output import Output
from harness.pulls import Array
from lab import Lab

MAX_TAU_KNOWN_SKY = 2
PIDS_PER_DETECTOR = 50
LAGS_SHOWN = 40
GAINS = "single-PID gains"


def with_known_sky(lab: Lab, findings: Findings) -> None:
    compare(missions.known_sky(lab), missions.known_sky(lab, False), MAX_TAU_KNOWN_SKY, findings)


def compare(default: Output, without: Output, max_tau: float, findings: Findings) -> None:
    on, off = correlations(default), correlations(without)
    require_short(on, max_tau, findings)
    for name, rho in off.items():
        findings.note(f"τ of {name}, without the ridge move", slowest(rho))
    findings.note("the same, median", np.median(tau(off[GAINS])))

    figure, axes = panels(1, len(on), sharey=True)
    for axis, name in zip(axes[0], on):
        for rho, label in (on[name], "with the ridge move"), (off[name], "without"):
            axis.plot(rho[:LAGS_SHOWN].mean(axis=1), label=f"{label}: τ = {slowest(rho):.1f}")
        axis.axhline(0, color="grey", linewidth=0.5)
        axis.set(title=name, xlabel="lag, samples")
        axis.legend()
    axes[0, 0].set_ylabel("autocorrelation")
    findings.save(figure)


def require_short(found: dict[str, Array], max_tau: float, findings: Findings) -> None:
    for name, rho in found.items():
        findings.require(f"τ of {name}", slowest(rho), high=max_tau)
    findings.note("the same, median", np.median(tau(found[GAINS])))


def correlations(chain: Output) -> dict[str, Array]:
    """Autocorrelation functions, as lags × series."""
    chosen = np.linspace(0, chain.pids.size - 1, PIDS_PER_DETECTOR).astype(int)
    series = {
        "g0": chain.draws("g0"),
        "the Solar dipole": np.linalg.norm(chain.draws("solar_dipole"), axis=1, keepdims=True),
        GAINS: np.hstack(
            [chain.gain_draws(i)[:, chosen] for i in range(len(chain.detectors))]
        ),
    }
    return {name: autocorrelation(draws) for name, draws in series.items()}


def slowest(rho: Array) -> float:
    """Of many series the 95th percentile is taken: their maximum would be the estimator's noise."""
    return float(np.quantile(tau(rho), 0.95))
