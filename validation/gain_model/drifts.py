"""The learnt prior, jumps, and the other smoothers."""

from dataclasses import dataclass
from typing import Iterator

import numpy as np

from harness.figures import Figure
from harness.output import Output
from harness.pulls import Array, pull, rms
from pipeline import Pipeline, fixed_prior, prior_sigma0

STEP = 0.012
# The finder asks for about 6 σ, and more where a rougher drift would explain the step.
CLEAR_SIGMAS = 8


@dataclass(frozen=True)
class Survey:
    """One-minute PIDs, each by default with the noise of an hour of LFI's 30 GHz band."""

    pids: int
    days: float = 365.25
    drift_rms: float = 0.005
    alpha: float = -2.5
    noise_scale: float = 0.129
    detectors: tuple[str, ...] = ("27M", "28S")
    shapes: str = "trend = 0"

    def mission(self, more: str = "") -> str:
        gap = self.pids // 5
        return f"""
            sky = {{nside = 16}}
            drift = {{rms = {self.drift_rms}, alpha = {self.alpha}, {self.shapes}}}
            {more}
            [scan]
            pids = {self.pids}
            span_days = {self.days}
            pid_seconds = 70
            gaps = "{gap}-{gap + self.pids // 50}"
            [[band]]
            sample_rate_hz = 1
            nside = 16
            noise_scale = {self.noise_scale}
            detectors = {list(self.detectors)}
            """

    def sigma0(self) -> float:
        return prior_sigma0(self.drift_rms, self.alpha, self.pids)

    def true_prior(self, more: str = "find_jumps = false") -> str:
        return fixed_prior(self.sigma0(), self.alpha, more)


FAINT = Survey(365, drift_rms=0.001, noise_scale=0.03)
UNSEEN = Survey(365, drift_rms=0.0002)
# The hyperprior allows for drifts just under the noise, which the true prior knows to be absent.
UNSEEN_RATIOS = (1.55, 2.25, 1.4)


class Errors:
    """Collects one method's results over the seeds."""

    def __init__(self) -> None:
        self.total: list[Array] = []
        self.drift: list[Array] = []
        self.widths: list[Array] = []
        self.pulls: list[Array] = []

    def add(self, result: Output) -> Output:
        self.total.append(result.errors)
        self.drift.append(result.drift_errors())
        self.widths.append(result.widths)
        self.pulls.append(result.pulls)
        return result

    def over(self, other: "Errors", name: str, most: float) -> Iterator[Figure]:
        yield Figure(f"{name}: errors of the gains", rms(self.total) / rms(other.total), most=most)
        yield Figure(f"{name}: of the drifts alone", rms(self.drift) / rms(other.drift), most=most)
        yield Figure(f"{name}: error bars", rms(self.widths) / rms(other.widths), most=most)


def learnt_prior(pipeline: Pipeline) -> Iterator[Figure]:
    """Against the same data under the prior that the drifts came from."""
    surveys = {
        "365 PIDs": (Survey(365), 12),
        "365 PIDs, low noise, α = −1.5": (Survey(365, alpha=-1.5, noise_scale=0.01), 12),
    }
    return against_true_prior(pipeline, surveys)


def learnt_prior_at_scale(pipeline: Pipeline) -> Iterator[Figure]:
    """The same at the sizes of the paper's simulation and of LFI."""
    surveys = {
        "10,000 PIDs": (Survey(10_000, days=417), 2),
        "44,000 PIDs": (Survey(44_000, days=1511, detectors=("27M",)), 1),
    }
    return against_true_prior(pipeline, surveys)


def learnt_prior_of_faint_drifts(pipeline: Pipeline) -> Iterator[Figure]:
    """The same for drifts that the data barely show, or not at all."""
    surveys = {
        "365 PIDs, faint": (FAINT, 8),
        "365 PIDs, unseen": (UNSEEN, 8),
    }
    return against_true_prior(pipeline, surveys)


def against_true_prior(
    pipeline: Pipeline, surveys: dict[str, tuple[Survey, int]]
) -> Iterator[Figure]:
    """Each survey comes with its number of seeds."""
    for name, (survey, seeds) in surveys.items():
        learnt, true = Errors(), Errors()
        shares = []
        for seed in pipeline.seeds(seeds):
            simulation = pipeline.simulate(seed, survey.mission())
            true.add(simulation.run(survey.true_prior()))
            result = learnt.add(simulation.run(draws=1000))
            for detector in result.detector_summaries.values():
                for key in ("prior_sigma0", "prior_alpha"):
                    shares.append(detector[key]["ess"] / result.summary["draws"])
        yield Figure(f"{name}: least ESS/draws of σ0 and α", min(shares), least=0.1)
        yield Figure(f"{name}: their median", float(np.median(shares)))
        for ratio, worst in zip(learnt.over(true, f"{name}, learnt/true", 1.2), UNSEEN_RATIOS):
            yield ratio.known_shortfall(most=worst) if survey == UNSEEN else ratio


def jumps(pipeline: Pipeline) -> Iterator[Figure]:
    """A step of 1.2 % in one detector, against the same data without it."""
    return against_no_jump(pipeline, "365 PIDs", Survey(365, noise_scale=0.03), 12)


def jumps_amid_faint_drifts(pipeline: Pipeline) -> Iterator[Figure]:
    """The same for drifts that the data barely show."""
    return against_no_jump(pipeline, "365 PIDs, faint", FAINT, 12)


def jumps_at_scale(pipeline: Pipeline) -> Iterator[Figure]:
    """The same at the size of the paper's simulation."""
    return against_no_jump(pipeline, "10,000 PIDs", Survey(10_000, 417, detectors=("27M",)), 3)


def against_no_jump(pipeline: Pipeline, name: str, survey: Survey, seeds: int) -> Iterator[Figure]:
    smooth, found, listed, ignored = Errors(), Errors(), Errors(), Errors()
    size_pulls, missed_sigmas, false_jumps = [], [], 0
    for seed in pipeline.seeds(seeds):
        pid = int(np.random.default_rng(seed).uniform(0.25, 0.9) * survey.pids)
        false_jumps += len(smooth.add(pipeline.simulate(seed, survey.mission()).run()).jumps())
        step = f"jump = [{{pid = {pid}, size = {STEP}, detectors = '27M'}}]"
        simulation = pipeline.simulate(seed, survey.mission(step))
        reported = found.add(simulation.run()).jumps()
        near = [jump for detector, jump in reported
                if detector == "27M" and abs(jump["pid"] - pid) < survey.pids / 100]
        size_pulls += [pull(jump["size"], STEP) for jump in near]
        false_jumps += len(reported) - len(near)
        listing = f"[[band.detector]]\nname = '27M'\njumps = [{pid}]"
        told = listed.add(simulation.run("gain = {find_jumps = false}", band=listing))
        if not near:
            missed_sigmas.append(pull(told.jumps()[0][1]["size"], 0))
        ignored.add(simulation.run(survey.true_prior()))
    yield from found.over(smooth, f"{name}, found/no jump", 1.5)
    yield from listed.over(smooth, f"{name}, listed/no jump", 1.5)
    yield Figure(f"{name}: missed jumps, of {len(found.total)}", len(missed_sigmas))
    clearest = max(missed_sigmas, default=0)
    yield Figure(f"{name}: the clearest missed, in σ once listed", clearest, most=CLEAR_SIGMAS)
    yield Figure(f"{name}: false jumps", false_jumps, most=0)
    size = Figure(f"{name}: worst pull of a size", np.abs(size_pulls).max(), most=3.5)
    yield size.known_shortfall(most=4.6) if survey == FAINT else size
    yield Figure(f"{name}: worst pull of a gain", np.abs(found.pulls).max(), most=5)
    yield Figure(f"{name}: the same, jump ignored", np.abs(ignored.pulls).max())


def false_jumps(pipeline: Pipeline) -> Iterator[Figure]:
    """Smooth data, also of shapes that the prior does not describe."""
    four = ("27M", "27S", "28M", "28S")
    surveys = {
        "no drift": Survey(500, drift_rms=0, detectors=four),
        "α = −1.5, low noise": Survey(500, alpha=-1.5, noise_scale=0.01, detectors=four),
        "α = −3.5, low noise": Survey(500, alpha=-3.5, noise_scale=0.01, detectors=four),
        "yearly wave and trend": Survey(
            500, days=1511, noise_scale=0.03, detectors=four, shapes="annual = 0.02, trend = 0.05"
        ),
    }
    for name, survey in surveys.items():
        seeds = pipeline.seeds(20)
        results = (pipeline.simulate(seed, survey.mission()).run(draws=10) for seed in seeds)
        count = sum(len(result.jumps()) for result in results)
        yield Figure(f"{name}: jumps in {4 * len(seeds)} detectors", count, most=0)


def smoothers(pipeline: Pipeline) -> Iterator[Figure]:
    """Errors of the drifts, with a jump in the data."""
    survey = Survey(1000, noise_scale=0.06)
    settings = {
        "wiener": "",
        "none": "gain = {smoother = 'none'}",
        "boxcar": "gain = {smoother = 'boxcar', boxcar_pids = 30}",
        "blind": "gain = {smoother = 'boxcar', boxcar_pids = 30, find_jumps = false}",
    }
    errors = {name: Errors() for name in settings}
    for seed in pipeline.seeds(5):
        simulation = pipeline.simulate(seed, survey.mission("jump = [{pid = 700, size = 0.03}]"))
        for name, tables in settings.items():
            errors[name].add(simulation.run(tables))
    size = {name: rms(method.drift) for name, method in errors.items()}
    yield Figure("boxcar/Wiener", size["boxcar"] / size["wiener"], least=1)
    yield Figure("none/boxcar", size["none"] / size["boxcar"], least=2)
    yield Figure("boxcar across the jump/stopping at it", size["blind"] / size["boxcar"], least=1.2)
    yield Figure("worst pull with no smoother", np.abs(errors["none"].pulls).max(), most=5)
