package org.gainsmith.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.gainsmith.chain.FitChecks;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.checks.BandChecks;
import org.gainsmith.checks.BandFit;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.KnownDipole;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.maps.SampledSky;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.LinearSky;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Dipole;

/** Checks the posterior means of complete chains against the Gram matrices, on one rank. */
record CheckPhase(RunSettings settings, Results results) {
  /** Makes the checks of every band, and stores them with the results. */
  void run(List<ReducedBand> reduced, Optional<LinearSky> sky) {
    List<Check> checks = new ArrayList<>();
    for (int b = 0; b < reduced.size(); b++) {
      ReducedBand data = reduced.get(b);
      BandFit fit =
          sky.isEmpty()
              ? fit(b, data, data.templates())
              : mappedFit(b, data, sky.get().bands().get(b));
      checks.addAll(BandChecks.of(fit, reduced.size()));
    }
    results.storeChecks(checks);
  }

  private BandFit mappedFit(int index, ReducedBand data, LinearBand linear) {
    boolean quadrupole = settings.get(ModelKeys.QUADRUPOLE) != ModelKeys.Quadrupole.OFF;
    SampledSky sky = SampledSky.of(results, index, quadrupole).orElseThrow();
    return new MappedFit(data, linear, results.g0(index).mean(), sky)
        .atPoint(fit(index, data, linear.spec().templates()));
  }

  /** The posterior means of the band with this index, and of these templates' amplitudes. */
  private BandFit fit(int index, ReducedBand data, List<Template> templates) {
    BandInfo band = results.run().description().bands().get(index);
    List<BandFit.Detector> detectors = new ArrayList<>();
    BitSet sampled = new BitSet();
    for (DetectorInfo detector : results.run().description().detectors()) {
      Optional<GainPosterior> gains = results.gains(detector.number());
      if (detector.band().name().equals(band.name()) && gains.isPresent()) {
        double[] amplitudes = new double[templates.size()];
        for (int column = 0; column < amplitudes.length; column++) {
          Template template = templates.get(column);
          Optional<Series> series = results.amplitude(detector, template);
          // What has no draws is held at 1: the orbital dipole, and in map mode the maps.
          amplitudes[column] = series.map(found -> found.estimate().mean()).orElse(1.0);
          sampled.set(
              column, template.equals(MappedFit.MAP) || series.filter(Series::varies).isPresent());
        }
        int place = band.detectors().indexOf(detector.name());
        detectors.add(new BandFit.Detector(place, amplitudes, usedGains(detector, gains.get())));
      }
    }
    Estimate g0 = results.g0(index);
    return new BandFit(
        data,
        detectors,
        g0.sigma() > 0 ? Math.abs(g0.sigma() / g0.mean()) : 0,
        sampled,
        settings.samplesSky() ? BandFit.Sky.SAMPLED : BandFit.Sky.FIXED,
        settings.get(ModelKeys.SMOOTHER) != Smoother.NONE,
        knownDipole(band));
  }

  private double[] usedGains(DetectorInfo detector, GainPosterior gains) {
    double[] used = new double[gains.mean().length];
    int first = detector.band().pids()[0];
    Arrays.setAll(used, j -> results.accepted(detector, first + j) ? gains.mean()[j] : Double.NaN);
    return used;
  }

  /** Bands share the chain's dipole, in which the faults of one are diluted by the others. */
  private Optional<KnownDipole> knownDipole(BandInfo band) {
    if (FitChecks.drawsTestTheDipole(results) && results.run().description().bands().size() == 1) {
      return Optional.empty();
    }
    double sigmaKelvin = FitChecks.dipoleSigmaKelvin(results.run(), band);
    return Optional.of(
        settings
            .dipolePrior()
            .map(
                prior ->
                    new KnownDipole(
                        prior.meanKelvin(), Math.hypot(sigmaKelvin, prior.sigmaKelvin())))
            .orElse(new KnownDipole(Dipole.solarKelvin(), sigmaKelvin)));
  }
}
