package org.gainsmith.chain;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.Origin;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.io.Json;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;

/** Lays out summary.json. Its keys are a promise to users' scripts. */
public final class SummaryJson {
  private static final int VERSION = 1;

  /** Quantities with a place of their own; the rest go under "other". */
  private static final Set<String> PLACED =
      Set.of(
          ArrayNames.G0,
          ArrayNames.MEAN_GAIN,
          ArrayNames.SOLAR_DIPOLE,
          ArrayNames.AMPLITUDE,
          ArrayNames.QUADRUPOLE,
          ArrayNames.TIME_LAG,
          ArrayNames.PRIOR_SIGMA0,
          ArrayNames.PRIOR_ALPHA,
          ArrayNames.JUMP_SIZE,
          ArrayNames.JUMP_PID,
          ArrayNames.PRIOR_WHITE,
          ArrayNames.PRIOR_LINE_RMS,
          ArrayNames.POSSIBLE_JUMP_SIZE,
          ArrayNames.POSSIBLE_JUMP_PID,
          ArrayNames.REDUCED_CHI_SQUARE,
          ArrayNames.RIDGE_ACCEPTED,
          ArrayNames.CG_ITERATIONS);

  private SummaryJson() {}

  static ObjectNode of(Results results) {
    StoredRun run = results.run();
    ObjectNode json = Json.object().put("format_version", VERSION);
    Verdict verdict = results.verdict();
    json.put("converged", verdict.converged()).put("verdict", verdict.headline());
    verdict.advice().forEach(json.putArray("advice")::add);
    run.warnings().forEach(json.putArray("warnings")::add);
    putCounts(json, run);
    ObjectNode bands = json.putObject("bands");
    for (BandInfo band : run.description().bands()) {
      bands.set(band.name(), band(results, band));
    }
    results.dipole().ifPresent(dipole -> json.set("solar_dipole", dipole(dipole)));
    for (Series mode : results.series(ArrayNames.QUADRUPOLE)) {
      json.withObjectProperty("quadrupole_K").set(mode.label(), estimate(mode.estimate()));
    }
    for (Series series : results.series(ArrayNames.REDUCED_CHI_SQUARE)) {
      Json.put(json, "reduced_chi_square", series.estimate().mean());
    }
    for (Series series : results.series(ArrayNames.RIDGE_ACCEPTED)) {
      Json.put(json, "ridge_acceptance", series.estimate().mean());
    }
    for (Quantity quantity : run.description().quantities()) {
      if (!PLACED.contains(quantity.name())) {
        ObjectNode other = json.withObjectProperty("other").putObject(quantity.name());
        results.series(quantity.name()).forEach(s -> other.set(s.label(), estimate(s.estimate())));
      }
    }
    ObjectNode timings = json.putObject("timings_seconds");
    run.status().ifPresent(s -> s.timingsSeconds().forEach((k, v) -> Json.put(timings, k, v)));
    json.putNull(Origin.KEY);
    run.status()
        .flatMap(RunStatus::origin)
        .ifPresent(origin -> origin.entries().forEach(json.putObject(Origin.KEY)::put));
    json.put("fingerprint", run.description().fingerprint()).put("fits", verdict.fits());
    results.checks().all().stream().map(ChecksFile::summary).forEach(json.putArray("checks")::add);
    return json;
  }

  /** The burn-in that a summary states; zero if there is none that can be read. */
  public static int burnIn(Path file) {
    try {
      return Json.read(file).path("burn_in").asInt();
    } catch (IOException absentOrDamaged) {
      return 0;
    }
  }

  private static void putCounts(ObjectNode json, StoredRun run) {
    json.put("draws", run.kept()).put("chains", run.chains()).put("burn_in", run.skipped());
    ArrayNode samples = json.putArray("samples_per_chain");
    for (int chain = 0; chain < run.chains(); chain++) {
      samples.add(run.samples(chain));
    }
    Optional<RunStatus> status = run.status();
    json.put("ranks", status.map(RunStatus::ranks).orElse(null));
    json.put("threads", status.map(RunStatus::threads).orElse(null));
    json.put("resumed_at", status.map(RunStatus::resumedAt).orElse(null));
  }

  private static ObjectNode band(Results results, BandInfo band) {
    RunDescription description = results.run().description();
    ObjectNode json = Json.object();
    json.set("g0", estimate(results.g0(description.bands().indexOf(band))));
    json.put("pids", band.pids().length);
    ObjectNode amplitudes = json.putObject("amplitudes");
    String prefix = band.name() + "/";
    for (Series series : results.series(ArrayNames.AMPLITUDE)) {
      if (series.label().startsWith(prefix)) {
        amplitudes.set(series.label().substring(prefix.length()), estimate(series.estimate()));
      }
    }
    ObjectNode detectors = json.putObject("detectors");
    for (DetectorInfo detector : description.detectors()) {
      if (detector.band().equals(band)) {
        detectors.set(detector.name(), detector(results, detector));
      }
    }
    return json;
  }

  private static ObjectNode detector(Results results, DetectorInfo detector) {
    boolean used = results.gains(detector.number()).isPresent();
    Map<PidStatus, Integer> counts = results.statusCounts(detector);
    ObjectNode json = Json.object().put("used", used);
    json.put("accepted_pids", used ? counts.getOrDefault(PidStatus.ACCEPTED, 0) : 0);
    ObjectNode rejected = json.putObject("rejected_pids");
    counts.remove(PidStatus.ACCEPTED);
    counts.forEach((status, n) -> rejected.put(status.name().toLowerCase(Locale.ROOT), n));
    for (String name :
        List.of(ArrayNames.MEAN_GAIN, ArrayNames.PRIOR_SIGMA0, ArrayNames.PRIOR_ALPHA)) {
      results.series(name, detector).ifPresent(s -> json.set(name, estimate(s.estimate())));
    }
    results
        .series(ArrayNames.CG_ITERATIONS, detector)
        .ifPresent(series -> Json.put(json, "cg_iterations", series.estimate().mean()));
    ArrayNode jumps = json.putArray("jumps");
    for (Results.Jump jump : results.jumps(detector)) {
      jumps.addObject().put("pid", jump.pid()).set("size", estimate(jump.size()));
    }
    results
        .series(ArrayNames.TIME_LAG, detector)
        .ifPresent(lag -> json.set("time_lag_seconds", estimate(lag.estimate())));
    results
        .series(ArrayNames.PRIOR_WHITE, detector)
        .ifPresent(white -> json.set(ArrayNames.PRIOR_WHITE, estimate(white.estimate())));
    putFindings(json, results.findings(detector));
    return json;
  }

  private static void putFindings(ObjectNode json, GainFindings findings) {
    ArrayNode jumps = json.putArray("possible_jumps");
    for (GainFindings.PossibleJump jump : findings.possibleJumps()) {
      jumps
          .addObject()
          .put("pid", jump.pid())
          .put("probability", jump.probability())
          .set("size", estimate(jump.size()));
    }
    ArrayNode excursions = json.putArray("excursions");
    for (GainFindings.Excursion excursion : findings.excursions()) {
      excursions
          .addObject()
          .put("first_pid", excursion.firstPid())
          .put("last_pid", excursion.lastPid());
    }
    ArrayNode periods = json.putArray("periods");
    for (GainFindings.Period period : findings.periods()) {
      periods.addObject().put("pids", period.pids()).set("rms", estimate(period.rms()));
    }
  }

  private static ObjectNode dipole(SolarDipole dipole) {
    ObjectNode json = Json.object();
    json.set("amplitude_uK", estimate(dipole.amplitudeMicroK().estimate()));
    json.set("longitude_deg", estimate(dipole.longitudeDegrees().estimate()));
    json.set("latitude_deg", estimate(dipole.latitudeDegrees().estimate()));
    return json;
  }

  private static ObjectNode estimate(Estimate estimate) {
    ObjectNode json = Json.object();
    Json.put(json, "mean", estimate.mean());
    Json.put(json, "sigma", estimate.sigma());
    Json.put(json, "ess", estimate.ess());
    Json.put(json, "rhat", estimate.rhat());
    Json.put(json, "ess_tail", estimate.tailEss());
    Json.put(json, "mcse", estimate.mcse());
    Json.put(json, "tau", estimate.tau());
    return json;
  }
}
