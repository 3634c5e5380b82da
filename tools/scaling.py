#!/usr/bin/env python3
"""Turns the lines of `gainsmith bench --json` into a table, a plot and a cost model.

It needs Python 3.10, and Matplotlib for the plot. On P ranks in groups of G, with D detectors of
N PIDs, latency λ and bandwidth β, the model takes the fastest G in

    reduction = loading + t·⌈N/P⌉
    detector  = w·(a/G + b) + λ·(S·log₂G + E·(G − 1)) + V·(G − 1)/(G²β)     or w, if G = 1
    sweep     = ⌈D/⌊P/G⌋⌉·detector + sums over all ranks + (P − 1)·λ + 4ND/β + storing

t and w are the CPU times of one PID's reduction and of one detector's sweep on one rank. a is the
work that divides, and b the work that each rank of a group repeats. S, E and V count the sums,
all-to-all exchanges and transposed bytes of one detector's sweep. The model leaves out the file
system, which limits a real reduction first; and Java's start, the setup and uneven ranks.
"""

import argparse
import json
import math
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import linear_regression
from typing import Any, Iterable, NoReturn, Optional

FORMAT = 1
MODEL_RANKS = [2**power for power in range(11)]


@dataclass(frozen=True)
class Bench:
    """One benchmark. The sampling's figures are for one sweep; a skipped phase has zeros."""

    ranks: int
    threads: int
    crowded: bool
    group_size: int
    detectors: int
    pids: int
    scans: int
    latency_s: float
    bytes_per_s: float
    heap_bytes: float
    loading_cpu_s: float
    reduction_cpu_s: float
    reduction_s: float
    sweep_s: float
    work_s: float
    storing_s: float
    cpu_s: float
    sums: float
    exchanges: float
    sum_bytes: float
    exchange_bytes: float
    messages: float
    sent_bytes: float

    @property
    def held(self) -> int:
        """The most detectors that one rank works on."""
        return math.ceil(self.detectors / min(self.detectors, self.ranks // self.group_size))

    @property
    def cores(self) -> int:
        return self.ranks * self.threads


def refuse(message: str) -> NoReturn:
    print(f"scaling.py: {message}", file=sys.stderr)
    sys.exit(2)


def parse(line: dict[str, Any]) -> Bench:
    phases = line["phases"]
    sampling = phases.get("sampling", {})
    sweeps = sampling.get("units", 1)
    traffic = sampling.get("traffic", {})

    def per_sweep(field: str, *operations: str) -> float:
        chosen = [counts for name, counts in traffic.items() if name in (operations or traffic)]
        return float(sum(counts[field] for counts in chosen) / sweeps)

    return Bench(
        **{key: int(line[key]) for key in ("ranks", "threads", "group_size", "detectors", "pids")},
        scans=phases.get("reduction", {}).get("units", 0),
        latency_s=line["latency_seconds"],
        bytes_per_s=line["bytes_per_second"],
        heap_bytes=line["heap_bytes"],
        crowded=line["crowded"],
        loading_cpu_s=phases.get("loading", {}).get("cpu_seconds", 0),
        reduction_cpu_s=phases.get("reduction", {}).get("cpu_seconds", 0),
        reduction_s=phases.get("reduction", {}).get("seconds", 0),
        sweep_s=sampling.get("seconds", 0) / sweeps,
        work_s=sampling.get("work_seconds", 0) / sweeps,
        storing_s=line["step_seconds"].get("storing", 0),
        cpu_s=sampling.get("cpu_seconds", 0) / sweeps,
        sums=per_sweep("calls", "sum"),
        exchanges=per_sweep("calls", "exchange"),
        sum_bytes=per_sweep("bytes", "sum"),
        exchange_bytes=per_sweep("bytes", "exchange"),
        messages=per_sweep("messages"),
        sent_bytes=per_sweep("bytes"),
    )


def read(path: Path) -> list[Bench]:
    """The benchmarks in a file, the smallest job first."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeError) as error:
        refuse(f"{path}: {error}")
    benches = []
    for number, text in enumerate(lines, 1):
        if not text.strip():
            continue
        try:
            line = json.loads(text)
            if line["format"] != FORMAT:
                refuse(f"{path}:{number}: has format {line['format']}, and this reads {FORMAT}")
            benches.append(parse(line))
        except (ValueError, LookupError, TypeError, AttributeError):
            refuse(f"{path}:{number}: is not a line of `gainsmith bench --json`")
    if not benches:
        refuse(f"{path}: holds no benchmark")
    sizes = {(bench.detectors, bench.pids) for bench in benches if bench.sweep_s}
    if len(sizes) > 1 or len({bench.scans for bench in benches if bench.scans}) > 1:
        refuse(f"{path}: mixes problems of different sizes; strong scaling needs one")
    return sorted(benches, key=lambda bench: (bench.cores, bench.ranks, bench.group_size))


def efficiency(benches: list[Bench], bench: Bench, time: str) -> float:
    """Core-seconds of the smallest job over those of this one; NaN if that was not measured."""
    if bench.crowded or not getattr(bench, time):
        return math.nan
    base = next(other for other in benches if getattr(other, time))
    return float(getattr(base, time) * base.cores / (getattr(bench, time) * bench.cores))


def rounds(ranks: int) -> int:
    """Messages in a row for a sum: recursive doubling, and two more off a power of two."""
    return ranks.bit_length() - 1 + (2 if ranks & (ranks - 1) else 0)


def sum_messages(ranks: int) -> int:
    core = 1 << (ranks.bit_length() - 1)
    return core * rounds(core) + 2 * (ranks - core)


@dataclass(frozen=True)
class Slicing:
    """What sharing one detector's sweep among a group of ranks costs."""

    divided_work: float
    repeated_work: float
    sums: float
    exchanges: float
    transposed_bytes: float

    @staticmethod
    def fit(base: Bench, team: Bench, sliced: list[Bench]) -> "Slicing":
        """A rank's work is a/G + b times one rank's. From one size G, all that is extra is b."""
        shares = {b.group_size: b.work_s / b.held / (base.work_s / base.held) for b in sliced}
        if len(shares) > 1:
            divided, repeated = linear_regression([1 / g for g in shares], list(shares.values()))
        else:
            divided, repeated = 1, shares[sliced[0].group_size] - 1 / sliced[0].group_size
        last = sliced[-1]
        size = last.group_size
        return Slicing(
            divided_work=max(0, divided),
            repeated_work=max(0, repeated),
            sums=(last.sums - team.sums) / last.held,
            exchanges=last.exchanges / last.held,
            transposed_bytes=last.exchange_bytes / last.detectors * size / (size - 1),
        )


@dataclass(frozen=True)
class Model:
    """The time of one chain on any number of ranks, each with a core. Work is CPU time."""

    base: Bench
    storing_s: float
    team_sums: float
    team_sum_bytes_per_detector: float
    slicing: Optional[Slicing]
    latency_s: float
    bytes_per_s: float
    detectors: int

    @staticmethod
    def fit(benches: list[Bench]) -> Optional["Model"]:
        """Needs one rank and several with groups of one; slices only if a benchmark did."""
        sampled = [b for b in benches if b.cpu_s and b.work_s and b.threads == 1]
        whole = [b for b in sampled if b.group_size == 1]
        if not whole or whole[0].ranks != 1 or whole[-1].ranks == 1:
            return None
        base, team = whole[0], whole[-1]
        sliced = [b for b in sampled if b.group_size > 1]
        network = max(sampled[1:], key=lambda b: (b.ranks > 1, not b.crowded, b.ranks))
        return Model(
            base=base,
            storing_s=min(b.storing_s for b in sampled),
            team_sums=team.sums,
            team_sum_bytes_per_detector=team.sum_bytes / sum_messages(team.ranks) / team.detectors,
            slicing=Slicing.fit(base, team, sliced) if sliced else None,
            latency_s=network.latency_s,
            bytes_per_s=network.bytes_per_s,
            detectors=base.detectors,
        )

    def reduction_s(self, ranks: int) -> float:
        """For as many PIDs as are sampled, of the detectors that the benchmark reduced."""
        if not self.base.reduction_cpu_s:
            return math.nan
        per_pid_s = (self.base.reduction_cpu_s - self.base.loading_cpu_s) / self.base.scans
        return self.base.loading_cpu_s + per_pid_s * math.ceil(self.base.pids / ranks)

    def sweep_s(self, ranks: int, size: int) -> float:
        detector_s = self.base.cpu_s / self.base.detectors
        if size > 1 and (cost := self.slicing):
            detector_s = (
                detector_s * (cost.divided_work / size + cost.repeated_work)
                + (cost.sums * rounds(size) + cost.exchanges * (size - 1)) * self.latency_s
                + cost.transposed_bytes * (size - 1) / size**2 / self.bytes_per_s
            )
        groups = min(self.detectors, ranks // size)
        sums_s = rounds(ranks) * (
            self.team_sums * self.latency_s
            + self.team_sum_bytes_per_detector * self.detectors / self.bytes_per_s
        )
        draw_bytes = 4 * self.base.pids * self.detectors * (groups - 1) / groups
        gather_s = (ranks - 1) * self.latency_s + draw_bytes / self.bytes_per_s
        storing_s = self.storing_s * self.detectors / self.base.detectors
        return math.ceil(self.detectors / groups) * detector_s + sums_s + gather_s + storing_s

    def messages(self, ranks: int, size: int) -> float:
        """Of all ranks in one sweep; a long message counts once."""
        count = self.team_sums * sum_messages(ranks) + ranks - 1
        if size > 1 and (cost := self.slicing):
            count += self.detectors * (
                cost.sums * sum_messages(size) + cost.exchanges * size * (size - 1))
        return count

    def best_group_size(self, ranks: int) -> int:
        sizes = range(1, ranks + 1 if self.slicing else 2)
        return min(sizes, key=lambda size: self.sweep_s(ranks, size))


def print_table(title: str, heads: list[str], rows: Iterable[list[str]]) -> None:
    """In Markdown, with a dash for what was not measured."""
    cells = [heads] + [[cell.replace("nan", "-") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * (width - 1) + ":" for width in widths])
    print(title + "\n")
    for row in cells:
        print("| " + " | ".join(cell.rjust(width) for cell, width in zip(row, widths)) + " |")
    print()


def print_measured(benches: list[Bench]) -> None:
    print_table(
        f"Measured: {max(b.scans for b in benches)} PIDs reduced;"
        f" sweeps of {benches[0].detectors} detectors x {benches[0].pids} PIDs",
        ["Ranks", "Threads", "Group", "Reduction, s", "Efficiency", "Sweep, ms", "Efficiency",
         "Work, ms", "Messages", "kB", "Heap, MiB"],
        ([
            str(b.ranks), str(b.threads), str(b.group_size),
            f"{not b.crowded and b.reduction_s or math.nan:.2f}",
            f"{efficiency(benches, b, 'reduction_s'):.2f}",
            f"{not b.crowded and 1e3 * b.sweep_s or math.nan:.1f}",
            f"{efficiency(benches, b, 'sweep_s'):.2f}",
            f"{1e3 * b.work_s:.0f}", f"{b.messages:.0f}", f"{b.sent_bytes / 1e3:.0f}",
            f"{b.heap_bytes / 2**20:.0f}",
        ] for b in benches),
    )


def print_model(model: Model, sizes: dict[int, int]) -> None:
    print_table(
        f"MODEL, not a measurement: one chain of {model.detectors} detectors x {model.base.pids}"
        f" PIDs; messages of {model.latency_s * 1e6:.0f} us and {model.bytes_per_s / 1e6:.0f} MB/s"
        + (f"; a = {cost.divided_work:.2f}, b = {cost.repeated_work:.2f}"
           if (cost := model.slicing) else "; no benchmark sliced a detector, nor does the model"),
        ["Ranks", "Reduction, s", "Group", "Sweep, ms", "Speed-up", "Messages"],
        ([
            str(ranks), f"{model.reduction_s(ranks):.1f}", str(size),
            f"{1e3 * model.sweep_s(ranks, size):.1f}",
            f"{model.sweep_s(1, 1) / model.sweep_s(ranks, size):.1f}",
            f"{model.messages(ranks, size):.0f}",
        ] for ranks, size in sizes.items()),
    )


def plot(path: Path, benches: list[Bench], model: Optional[Model], sizes: dict[int, int]) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        refuse("--plot needs Matplotlib")
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    most = max([benches[-1].cores, *sizes])
    for axes, time in zip(figure.subplots(1, 2, sharey=True), ("reduction_s", "sweep_s")):
        axes.plot([1, most], [1, most], color="0.8", label="ideal")
        if model:
            seconds = [
                model.sweep_s(ranks, size) if time == "sweep_s" else model.reduction_s(ranks)
                for ranks, size in sizes.items()]
            axes.plot(
                list(sizes), [seconds[0] / each for each in seconds], "--",
                label=f"model, {model.detectors} detectors" if time == "sweep_s" else "model")
        axes.plot(
            [b.cores for b in benches], [b.cores * efficiency(benches, b, time) for b in benches],
            "ko", markersize=4, label="measured")
        axes.set(title="Sampling, one chain" if time == "sweep_s" else "Reduction", xlabel="cores")
        axes.set_xscale("log", base=2)
        axes.set_yscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.legend()
    figure.axes[0].set_ylabel("speed-up")
    try:
        figure.savefig(path, dpi=110)
    except (OSError, ValueError) as error:
        refuse(f"{path}: {error}")


def meets(benches: list[Bench], reduction: float, sampling: float) -> bool:
    """Judges the first job that is larger than the smallest."""
    larger = [bench for bench in benches if bench.cores > benches[0].cores]
    if not larger:
        refuse("--require needs jobs of two sizes")
    passed = True
    for name, time, least in (("reduction", "reduction_s", reduction),
                              ("sampling", "sweep_s", sampling)):
        found = efficiency(benches, larger[0], time)
        passed &= found >= least
        print(f"{'met' if found >= least else 'MISSED'}: the {name}'s efficiency from"
              f" {benches[0].cores} to {larger[0].cores} cores is {found:.3f}, against {least}")
    return passed


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="written by gainsmith bench --json")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="draw the speed-up")
    parser.add_argument("--require", type=positive, nargs=2, metavar=("REDUCTION", "SAMPLING"),
                        help="exit with 1 if the first step up in size is less efficient")
    group = parser.add_argument_group("the model, in place of what was measured")
    group.add_argument("--detectors", type=count, help="that are sampled")
    group.add_argument("--latency-us", type=positive, help="time of a small message")
    group.add_argument("--bandwidth-mb-s", type=positive)
    group.add_argument("--group-size", type=count, help="by default the fastest")
    options = parser.parse_args()

    benches = read(options.file)
    print_measured(benches)
    sizes = {}
    if model := Model.fit(benches):
        model = replace(
            model,
            detectors=options.detectors or model.detectors,
            latency_s=1e-6 * options.latency_us if options.latency_us else model.latency_s,
            bytes_per_s=1e6 * (options.bandwidth_mb_s or 0) or model.bytes_per_s,
        )
        wanted = options.group_size if model.slicing else 1
        sizes = {r: min(r, wanted) if wanted else model.best_group_size(r) for r in MODEL_RANKS}
        print_model(model, sizes)
    else:
        print("No model: it needs sweeps with one thread and groups of 1, on one rank and more.")
    if options.plot:
        plot(options.plot, benches, model, sizes)
    return 0 if not options.require or meets(benches, *options.require) else 1


if __name__ == "__main__":
    sys.exit(main())
