package org.gainsmith.run.input;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.chain.commander.CommanderChain;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.BandKeys.Noise;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.tod.Scan;

/**
 * The noise that need not be fitted. The first that applies is used: the detector's keys, the
 * band's keys, the Commander chain that the run starts from, the files.
 *
 * @param byHand for each detector
 * @param chain empty unless the mode is auto
 */
record BandNoise(Noise mode, List<Optional<NoiseSpectrum>> byHand, Optional<CommanderChain> chain)
    implements GivenNoise {

  static BandNoise of(
      SettingsTable band,
      List<Optional<SettingsTable>> detectorTables,
      Optional<CommanderChain> chain) {
    Noise mode = band.get(BandKeys.NOISE);
    Optional<NoiseSpectrum> forBand = BandKeys.BAND_NOISE.read(band);
    if (forBand.isPresent() && mode != Noise.AUTO) {
      throw band.problem(BandKeys.NOISE, "cannot be given together with the band's noise_sigma");
    }
    return new BandNoise(
        mode,
        detectorTables.stream()
            .map(table -> table.flatMap(BandKeys.DETECTOR_NOISE::read).or(() -> forBand))
            .toList(),
        mode == Noise.AUTO ? chain : Optional.empty());
  }

  @Override
  public Optional<NoiseSpectrum> of(Scan scan, int detector, int pid) {
    return byHand
        .get(detector)
        .or(() -> inChain(detector, pid))
        .or(() -> mode == Noise.FIT ? Optional.empty() : scan.noise(detector));
  }

  private Optional<NoiseSpectrum> inChain(int detector, int pid) {
    return chain.flatMap(found -> found.noise(detector, pid)).filter(NoiseSpectrum::isUsable);
  }

  boolean fitsTheRest() {
    return mode != Noise.FILES;
  }

  /** Of the values taken from the chain, not of its file, which may be huge and still growing. */
  Optional<String> chainFingerprint(int[] pids) {
    return chain.map(
        found ->
            Digests.ofText(
                IntStream.range(0, byHand.size())
                    .mapToObj(detector -> chainFingerprint(detector, pids))
                    .collect(Collectors.joining())));
  }

  private String chainFingerprint(int detector, int[] pids) {
    return Digests.ofText(
        Arrays.stream(pids)
            .mapToObj(pid -> describe(inChain(detector, pid)))
            .collect(Collectors.joining()));
  }

  /** Text that changes with the settings. */
  String describe() {
    return mode + byHand.stream().map(BandNoise::describe).collect(Collectors.joining());
  }

  private static String describe(Optional<NoiseSpectrum> noise) {
    return noise.map(n -> Digests.exactly(n.sigma(), n.kneeHz(), n.alpha())).orElse("") + ";";
  }
}
