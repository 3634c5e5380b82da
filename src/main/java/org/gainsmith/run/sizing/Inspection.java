package org.gainsmith.run.sizing;

import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapSize;
import org.gainsmith.run.mapmode.SkyTrial;
import org.gainsmith.signal.Template;
import org.gainsmith.tod.ScanSource;

/** Tells what a run's data hold and what the run will need. It writes nothing that stays. */
public final class Inspection {
  private final RunSettings settings;
  private final Consumer<String> out;
  private final List<BandSurvey> bands;

  /** Reads a few PIDs of each band; {@code out} is given the lines to show. */
  public Inspection(RunSettings settings, Consumer<String> out) {
    this.settings = settings;
    this.out = out;
    bands =
        BandInputs.open(settings, Map.of(), new SingleRank()).bands().stream()
            .map(band -> new BandSurvey(band, settings.get(ModelKeys.SKY_NSIDE)))
            .toList();
  }

  public void showData() {
    for (BandSurvey survey : bands) {
      ScanSource source = survey.band.source();
      int[] pids = source.pids();
      say("Band %s", survey.band.name());
      say(
          "  PIDs       %d listed from %d to %d; %d missing, %d excluded",
          pids.length,
          pids[0],
          pids[pids.length - 1],
          survey.gridLength() - pids.length,
          pids.length - survey.usedPids);
      Optional<String> files = survey.band.filesRemark();
      files.ifPresent(remark -> say("  Data       %s", remark));
      String pointing = files.isPresent() ? "exact" : "nside " + source.nside();
      say("  Pointing   %s at %.6g Hz", pointing, source.sampleRateHz());
      say(
          "  Templates  %s",
          String.join(", ", survey.band.templates().stream().map(Template::name).toList()));
      if (survey.usedPids > 0) {
        showSurveyed(survey);
      }
      out.accept("");
    }
  }

  private void showSurveyed(BandSurvey survey) {
    ScanSource source = survey.band.source();
    var counts = survey.sampleCounts;
    say("  From %d PIDs spread over the data:", counts.getCount());
    say(
        "  Samples    %d to %d in a PID (%s on average); about %.2g in all",
        counts.getMin(),
        counts.getMax(),
        duration(counts.getAverage() / source.sampleRateHz()),
        survey.samples());
    var days = survey.startMjds;
    if (PidTimes.isDate(days.getMin()) && PidTimes.isDate(days.getMax())) {
      say("  Span       %.1f days from MJD %.1f", days.getMax() - days.getMin(), days.getMin());
    } else if (days.getCount() > 0) {
      say(
          "  Span       unknown: the times %.10g to %.10g are no MJDs",
          days.getMin(), days.getMax());
    }
    var speeds = survey.speedsMetresPerSecond;
    say("  Orbit      %.1f to %.1f km/s", speeds.getMin() / 1e3, speeds.getMax() / 1e3);
    say("  Detector      PIDs with data  Flagged   Noise stated by the data (first PID)");
    for (int d = 0; d < survey.detectors.size(); d++) {
      BandSurvey.Tally tally = survey.detectors.get(d);
      say(
          "  %-16s %11d %7.1f%%   %s",
          source.detectors().get(d),
          tally.pidsWithData,
          100.0 * (double) tally.flagged / (double) Math.max(1, tally.samples),
          tally
              .firstNoise
              .map(
                  n ->
                      text(
                          "sigma %.3g, knee %.3g Hz, alpha %.2f", n.sigma(), n.kneeHz(), n.alpha()))
              .orElse("none"));
    }
  }

  /** Tries each phase for {@code trialSeconds}, and scales that to jobs of the given shapes. */
  public void showNeeds(List<Integer> rankCounts, int threads, double trialSeconds) {
    int longest = bands.stream().mapToInt(BandSurvey::gridLength).max().orElseThrow();
    Forecast forecast =
        new Forecast(
            settings,
            bands,
            bands.stream().map(survey -> Probe.reduce(survey.band, trialSeconds)).toList(),
            MapTrial.wanted(settings)
                ? bands.stream()
                    .map(survey -> Probe.map(settings, survey.band, trialSeconds))
                    .toList()
                : List.of(),
            Probe.sample(settings.driftPrior().isEmpty(), longest, trialSeconds),
            skyForecast(trialSeconds));
    say(
        "Estimates for %d chain(s) of %d samples, from short trials on this machine",
        settings.get(ChainKeys.CHAINS), settings.get(ChainKeys.SAMPLES));
    say(
        "  Disk       %s for the chains and tables, %s for maps and calibrated data, %s for the cache; %s is free",
        size(forecast.chainBytes()),
        size(forecast.productBytes()),
        size(forecast.cacheBytes()),
        size(freeBytes()));
    say(
        "  Ranks  Threads  Memory per rank    Reduction     Sampling      Mapping%s",
        forecast.sky().isPresent() ? "  Finding the sky" : "");
    for (int ranks : rankCounts) {
      say(
          "  %5d %8d %16s %12s %12s %12s%s",
          ranks,
          threads,
          size(forecast.memoryBytes(ranks, threads)),
          duration(forecast.reductionSeconds(ranks, threads)),
          duration(forecast.samplingSeconds(ranks, threads)),
          duration(forecast.mappingSeconds(ranks, threads)),
          forecast.sky().isPresent()
              ? text(" %16s", duration(forecast.skySeconds(ranks, threads)))
              : "");
    }
    say("  The times assume a core for every thread, an empty cache and disks that keep up.");
    if (forecast.sky().isPresent()) {
      describe(forecast.sky().get());
    } else if (settings.samplesSky()) {
      say(
          "  Map mode holds %.2g blocks of data. Their cost is a typical one, not tried here, and"
              + " leaves out the warm-up.",
          forecast.heldBlocks());
    }
  }

  /** Present if the run draws from map mode's linearised model. */
  Optional<SkyForecast> skyForecast(double trialSeconds) {
    return settings
        .get(ModelKeys.SKY_NSIDE)
        .filter(nside -> nside <= ModelKeys.MAX_LINEAR_NSIDE)
        .map(
            nside ->
                new SkyForecast(
                    bands.stream()
                        .map(
                            b ->
                                new SkyForecast.Band(
                                    b,
                                    MapSize.of(b.band, nside),
                                    SkyTrial.of(b.band, nside, trialSeconds)))
                        .toList(),
                    settings.get(ModelKeys.SKY_REFINE),
                    Probe.factorSecondsPerCube()));
  }

  private void describe(SkyForecast sky) {
    say("  Finding the sky is taken to need %d rounds, which is typical.", sky.rounds());
    for (SkyForecast.Band band : sky.bands()) {
      say(
          "  The map of band %s has up to %.0f unknowns, and a normal matrix of %s.",
          band.survey().band.name(), band.size().unknowns(), size(band.size().matrixBytes()));
    }
  }

  private double freeBytes() {
    File folder = settings.output().toAbsolutePath().toFile();
    while (!folder.exists() && folder.getParentFile() != null) {
      folder = folder.getParentFile();
    }
    return (double) folder.getUsableSpace();
  }

  private static String size(double bytes) {
    return bytes < 1e9 ? text("%.1f MB", bytes / 1e6) : text("%.1f GB", bytes / 1e9);
  }

  private static String duration(double seconds) {
    if (seconds < 100) {
      return text("%.1f s", seconds);
    }
    return seconds < 6000 ? text("%.1f min", seconds / 60) : text("%.1f h", seconds / 3600);
  }

  private void say(String format, Object... values) {
    out.accept(text(format, values));
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
