"""What sets g0: the calibrators, the span of the data, and several bands in one run."""

from typing import Iterator

from drifts import Survey
from harness.figures import Figure
from harness.output import Output
from harness.process import Refused
from harness.pulls import rms
from pipeline import Pipeline

BANDS = ("030", "044", "070")
LFI = """
    scan = {pids = 365, pid_seconds = 70}
    sky = {nside = 16}
    band = [
      {preset = "lfi30", sample_rate_hz = 1, nside = 16, noise_scale = 0.03},
      {preset = "lfi44", sample_rate_hz = 1, nside = 16, noise_scale = 0.03},
      {preset = "lfi70", sample_rate_hz = 1, nside = 16, noise_scale = 0.03}]
    """


def warns_of_span(result: Output) -> bool:
    return any("too short" in warning for warning in result.summary["warnings"])


def calibrators(pipeline: Pipeline) -> Iterator[Figure]:
    """Each calibrator over the paper's 417 days, and the paper's step over other spans."""
    cases = (("orbital", 417), ("total", 417), ("paper", 417), ("paper", 365), ("paper", 182))
    for calibrator, days in cases:
        survey = Survey(120, days=days, noise_scale=0.02)
        tables = survey.true_prior(f"calibrator = '{calibrator}'")
        pulls, widths, stops = [], [], 0
        for seed in pipeline.seeds(20):
            try:
                result = pipeline.simulate(seed, survey.mission()).run(tables, draws=500)
            except Refused as refusal:
                if "diverges" not in str(refusal):
                    raise
                stops += 1
                continue
            pulls.append(result.g0_pull())
            widths.append(result.g0()["sigma"] / result.g0()["mean"])
        name = f"{calibrator}, {days} days"
        if calibrator == "paper":
            share = stops / (stops + len(pulls))
            yield Figure(f"{name}: share that stop as divergent", share, days < 365, days < 365)
        if pulls:
            yield Figure(f"{name}: rms pull of g0", rms(pulls), most=1.5)
            yield Figure(f"{name}: σ of g0, in %", 100 * rms(widths))


def spans(pipeline: Pipeline) -> Iterator[Figure]:
    """The default settings must warn of a short span, and keep honest errors at any."""
    for days, short in ((7, True), (30, True), (91, False), (182, False)):
        survey = Survey(120, days=days, noise_scale=0.02)
        pulls, shares, warned = [], [], []
        for seed in pipeline.seeds(20):
            result = pipeline.simulate(seed, survey.mission()).run(draws=500)
            pulls.append(result.g0_pull())
            shares.append(result.g0()["ess"] / result.summary["draws"])
            warned.append(warns_of_span(result))
        yield Figure(f"{days} days: share warned", sum(warned) / len(warned), short, short)
        yield Figure(f"{days} days: rms pull of g0", rms(pulls), most=1.5)
        yield Figure(f"{days} days: mean ESS/draws of g0", sum(shares) / len(shares))


def bands(pipeline: Pipeline) -> Iterator[Figure]:
    """LFI's 22 radiometers over a year, with learnt priors: each band alone, and all together."""
    simulation = pipeline.simulate(1, LFI)
    alone = {band: simulation.run(draws=1000, bands=[band]).g0(band)["sigma"] for band in BANDS}
    joint = simulation.run(draws=1000, bands=BANDS)
    for band in BANDS:
        g0 = joint.g0(band)
        yield Figure(f"{band}: σ of g0, joint/alone", g0["sigma"] / alone[band], most=0.95)
        yield Figure(f"{band}: ESS/draws of g0", g0["ess"] / joint.summary["draws"], least=0.5)
        yield Figure(f"{band}: pull of g0", joint.g0_pull(band), -3.5, 3.5)
    outside = simulation.run("solar_dipole = {sigma_uK = 0.3}", draws=1000, bands=BANDS)
    name = "with the dipole known to 0.3 µK"
    narrowing = max(outside.g0(band)["sigma"] / joint.g0(band)["sigma"] for band in BANDS)
    yield Figure(f"{name}: largest σ of g0, over the joint one", narrowing, most=0.95)
    share = min(outside.g0(band)["ess"] for band in BANDS) / outside.summary["draws"]
    yield Figure(f"{name}: least ESS/draws of g0", share, least=0.5)
