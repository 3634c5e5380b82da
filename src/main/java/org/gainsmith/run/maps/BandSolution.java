package org.gainsmith.run.maps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.SkyMap;

/**
 * The gains, noise and signal with which one band's data are calibrated and mapped.
 *
 * @param gains in data units per K, by detector and index among the band's listed PIDs; NaN leaves
 *     that PID out
 * @param noise laid out like the gains
 * @param amplitudes by template name, in K for the Solar dipole and the quadrupole; one that is
 *     absent has its nominal value
 * @param skyCorrection is added to the band's sky maps, if it has any, at their amplitude
 */
public record BandSolution(
    double[][] gains,
    NoiseSpectrum[][] noise,
    Map<String, Double> amplitudes,
    Optional<SkyMap> skyCorrection) {

  /** The numbers sent for each PID: its gain, and its noise's three and its bump's three. */
  private static final int ROW = 7;

  /** The posterior means of the band with this index, whose signal has these templates. */
  public static BandSolution of(Results results, int bandIndex, List<Template> templates) {
    BandInfo band = results.run().description().bands().get(bandIndex);
    List<double[]> gains = new ArrayList<>();
    List<NoiseSpectrum[]> noise = new ArrayList<>();
    for (DetectorInfo detector : results.run().description().detectors()) {
      if (detector.band().name().equals(band.name())) {
        gains.add(meanGains(results, detector));
        noise.add(noiseUsed(results, detector));
      }
    }
    Map<String, Double> amplitudes = new HashMap<>();
    for (Template template : templates) {
      results
          .amplitude(band, template)
          .ifPresent(series -> amplitudes.put(template.name(), series.estimate().mean()));
    }
    return new BandSolution(
        gains.toArray(double[][]::new),
        noise.toArray(NoiseSpectrum[][]::new),
        amplitudes,
        Optional.empty());
  }

  /** Gives every rank the solution that rank 0 has, but for its sky correction. Collective. */
  public static BandSolution share(
      Optional<BandSolution> onRoot, List<Template> templates, int detectors, Communicator world) {
    double[][] gains = new double[detectors][];
    NoiseSpectrum[][] noise = new NoiseSpectrum[detectors][];
    for (int d = 0; d < detectors; d++) {
      int detector = d;
      double[] flat = fromRoot(onRoot.map(solution -> solution.flatten(detector)), world);
      gains[d] = new double[flat.length / ROW];
      noise[d] = new NoiseSpectrum[flat.length / ROW];
      Arrays.setAll(gains[d], i -> flat[ROW * i]);
      Arrays.setAll(noise[d], i -> noiseInRow(flat, ROW * i));
    }
    double[] values =
        fromRoot(
            onRoot.map(own -> templates.stream().mapToDouble(own::amplitude).toArray()), world);
    Map<String, Double> amplitudes = new HashMap<>();
    for (int k = 0; k < values.length; k++) {
      amplitudes.put(templates.get(k).name(), values[k]);
    }
    return new BandSolution(gains, noise, amplitudes, Optional.empty());
  }

  public BandSolution withSkyCorrection(SkyMap map) {
    return new BandSolution(gains, noise, amplitudes, Optional.of(map));
  }

  /** The amplitude of the band's own sky maps. */
  public double givenSkyAmplitude() {
    return amplitudes.getOrDefault("sky", 1.0);
  }

  /** The sky of detectors that were given this map, as their sky template is to be. */
  Optional<SkyMap> sky(Optional<SkyMap> given) {
    return skyCorrection
        .map(change -> given.map(map -> change.plus(givenSkyAmplitude(), map)).orElse(change))
        .or(() -> given);
  }

  double amplitude(Template template) {
    if (template.kind() == Template.Kind.SKY && skyCorrection.isPresent()) {
      return 1;
    }
    double nominal =
        switch (template.kind()) {
          case ORBITAL, SKY, SIDELOBE, SAMPLED_MAP -> 1;
          case SOLAR_DIPOLE -> Dipole.solarKelvin()[template.component()];
          case QUADRUPOLE, EXTRA_MAP, TIME_LAG, MAP_DIRECTION -> 0;
        };
    return amplitudes.getOrDefault(template.name(), nominal);
  }

  private double[] flatten(int detector) {
    double[] flat = new double[ROW * gains[detector].length];
    for (int i = 0; i < gains[detector].length; i++) {
      NoiseSpectrum spectrum = noise[detector][i];
      NoiseBump bump = spectrum.bump();
      double[] row = {
        gains[detector][i],
        spectrum.sigma(),
        spectrum.kneeHz(),
        spectrum.alpha(),
        bump.height(),
        bump.peakHz(),
        bump.widthDecades()
      };
      System.arraycopy(row, 0, flat, ROW * i, ROW);
    }
    return flat;
  }

  private static NoiseSpectrum noiseInRow(double[] flat, int at) {
    NoiseBump bump = NoiseBump.orNone(flat[at + 4], flat[at + 5], flat[at + 6]);
    return new NoiseSpectrum(flat[at + 1], flat[at + 2], flat[at + 3], bump);
  }

  private static double[] fromRoot(Optional<double[]> values, Communicator world) {
    return world.allGather(values.orElse(new double[0]))[0];
  }

  private static double[] meanGains(Results results, DetectorInfo detector) {
    double[] onGrid =
        results.gains(detector.number()).map(GainPosterior::mean).orElse(new double[0]);
    int first = detector.band().firstPid();
    return Arrays.stream(detector.band().pids())
        .mapToDouble(pid -> results.accepted(detector, pid) ? onGrid[pid - first] : Double.NaN)
        .toArray();
  }

  private static NoiseSpectrum[] noiseUsed(Results results, DetectorInfo detector) {
    double[] sigma = results.run().setup(detector, DetectorGrams.NOISE_SIGMA);
    double[] kneeHz = results.run().setup(detector, DetectorGrams.NOISE_KNEE_HZ);
    double[] alpha = results.run().setup(detector, DetectorGrams.NOISE_ALPHA);
    double[] height = results.run().setup(detector, DetectorGrams.BUMP_HEIGHT);
    double[] peakHz = results.run().setup(detector, DetectorGrams.BUMP_PEAK_HZ);
    double[] width = results.run().setup(detector, DetectorGrams.BUMP_WIDTH);
    IntFunction<NoiseBump> bump =
        i -> height.length == 0 ? NoiseBump.NONE : NoiseBump.orNone(height[i], peakHz[i], width[i]);
    return Arrays.stream(detector.band().pids())
        .map(pid -> pid - detector.band().firstPid())
        .mapToObj(i -> new NoiseSpectrum(sigma[i], kneeHz[i], alpha[i], bump.apply(i)))
        .toArray(NoiseSpectrum[]::new);
  }
}
