"""Gain jumps: found and modelled, or left to the Wiener filter as in the paper."""

from typing import Sequence

import numpy as np

import missions
from findings import Findings, panels
from gains import MAX_PULL
from harness.figures import Figure
from harness.output import Output
from harness.pulls import pull, rms
from lab import Lab, Settings, merged

# The detector, the time as a fraction of the mission, and the size.
JUMPS = (("27M", 0.30, 0.012), ("27M", 0.75, -0.006), ("28S", 0.42, -0.02))
# A step δ in noise σ is misplaced by over this many times (σ/δ)² PIDs about once in 1,000 times.
MAX_MISPLACEMENT = 40
MAX_ERROR_RATIO = 1.5
# The search accepts a jump from about 6 σ on. In the full study it misses the one of this size.
MISSED = -0.006
# How much is drawn on each side of a jump, as a fraction of the mission.
NEAR = 0.01


def study(lab: Lab, findings: Findings) -> None:
    pids = lab.sized(10_000, 200)
    smooth = missions.miniature(pids, 120, 16, rate_hz=2)
    jumps = [(name, round(time * pids), size) for name, time, size in JUMPS]
    tables = [{"detectors": [name], "pid": pid, "size": size} for name, pid, size in jumps]
    jumping = merged(smooth, {"jump": tables})

    def calibrate(
        name: str, mission: Settings, gain: Settings, detectors: Sequence[Settings] = ()
    ) -> Output:
        length = lab.sized(missions.chain_of(300, 100), missions.chain_of(120, 20))
        band = {"detector": detectors} if detectors else {}
        return lab.run(f"jumps/{name}", mission, {**length, "gain": gain, "band": band})

    reference = calibrate("smooth-data", smooth, {})
    listed = [
        {"name": name, "jumps": [pid for detector, pid, _ in jumps if detector == name]}
        for name in sorted({name for name, _, _ in jumps})
    ]
    chains = {
        "jumps listed": calibrate("listed", jumping, {"find_jumps": False}, listed),
        "jumps searched for": calibrate("searched", jumping, {}),
        "learnt prior alone": calibrate("learnt", jumping, {"find_jumps": False}),
    }
    if not lab.small:
        loose = {"find_jumps": False, "prior": {"preset": "paper"}}
        chains["paper's prior alone"] = calibrate("paper", jumping, loose)

    findings.require("jumps found in smooth data", len(reference.jumps()), 0, 0)
    judge_found(chains["jumps searched for"], chains["jumps listed"], jumps, lab, findings)
    for name, chain in chains.items():
        ratio = f"{name}: rms error over that of smooth data", error(chain) / error(reference)
        if name.startswith("jumps"):
            findings.require(*ratio, high=MAX_ERROR_RATIO)
        else:
            findings.note(*ratio)
        findings.note(f"{name}: largest |pull|", np.abs(chain.pulls).max())
    plot(chains, jumps, findings)


def judge_found(
    searched: Output, listed: Output, jumps: list[tuple[str, int, float]], lab: Lab,
    findings: Findings,
) -> None:
    sizes = {(name, jump["pid"]): jump["size"] for name, jump in listed.jumps()}
    unmatched = searched.jumps()
    for name, pid, size in jumps:
        label, known = f"{name}, {100 * size:+.1f} %", sizes[name, pid]
        findings.note(f"{label}, listed: σ of the size, %", 100 * known["sigma"])
        findings.require(f"{label}, listed: pull of it", pull(known, size), -MAX_PULL, MAX_PULL)

        i = listed.detectors.index(name)
        noise = listed.setup("raw_sigma")[i, pid - 1] / listed.true_mean_gains[i]
        reach = 1 + MAX_MISPLACEMENT * (noise / size) ** 2
        near = [jump for own, jump in unmatched if own == name and abs(jump["pid"] - pid) <= reach]
        found = Figure(f"{label}: times found", len(near), 1, 1)
        known_miss = size == MISSED and not lab.small
        findings.measurements.append(found.known_shortfall(least=0) if known_miss else found)
        for jump in near:
            unmatched.remove((name, jump))
            findings.note(f"{label}: PIDs off", abs(jump["pid"] - pid))
            size_pull = pull(jump["size"], size)
            findings.require(f"{label}: pull of the size", size_pull, -MAX_PULL, MAX_PULL)
    findings.require("false jumps", len(unmatched), 0, 0)


def error(chain: Output) -> float:
    """Of g/g0, because the error of g0 is common to all PIDs and would hide the jumps'."""
    scale = chain.true_gains.mean() / chain.mean_gains.mean()
    return rms(scale * chain.mean_gains / chain.true_gains - 1)


def plot(
    chains: dict[str, Output], jumps: list[tuple[str, int, float]], findings: Findings
) -> None:
    figure, axes = panels(1, len(jumps), 2.2)
    first = next(iter(chains.values()))
    for axis, (detector, pid, _) in zip(axes[0], jumps):
        i = first.detectors.index(detector)
        near = np.abs(first.pids - pid) <= max(10, NEAR * first.pids.size)
        pids = first.pids[near]
        axis.plot(pids, 1e3 * first.setup("raw_gain")[i, near], ".", color="0.7", markersize=2)
        axis.plot(pids, 1e3 * first.true_gains[i, near], "k", lw=2.5, label="truth", zorder=7.5)
        for layer, (name, chain) in enumerate(chains.items()):
            axis.plot(pids, 1e3 * chain.mean_gains[i, near], lw=1, label=name, zorder=9 - layer)
        axis.set(title=detector, xlabel="PID")
    axes[0, 0].set_ylabel("gain, mV/K")
    axes[0, 0].legend(fontsize=6, loc="upper left")
    findings.save(figure)
