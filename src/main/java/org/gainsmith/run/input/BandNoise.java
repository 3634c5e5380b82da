package org.gainsmith.run.input;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.chain.commander.BumpFormula;
import org.gainsmith.chain.commander.CommanderChain;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.BandKeys.Noise;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.run.input.Corrections.Correction;
import org.gainsmith.tod.Scan;

/**
 * The noise that need not be fitted. The first that applies is used: the detector's keys, the
 * band's keys, the Commander chain that the run starts from, the files.
 *
 * @param byHand for each detector
 * @param chain empty unless the mode is auto
 * @param formula how the chain's bumps are read; empty if they are dropped, as by release 0.1.0
 * @param fittedBumps by detector, for PIDs whose other parameters are fitted
 */
record BandNoise(
    Noise mode,
    List<Optional<NoiseSpectrum>> byHand,
    Optional<CommanderChain> chain,
    Optional<BumpFormula> formula,
    Map<Integer, NoiseBump> fittedBumps)
    implements GivenNoise {

  static BandNoise of(
      SettingsTable band,
      List<Optional<SettingsTable>> detectorTables,
      Optional<CommanderChain> chain,
      Readings readings) {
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
        mode == Noise.AUTO ? chain : Optional.empty(),
        Optional.of(BumpFormula.BEYONDPLANCK).filter(any -> readings == Readings.CORRECTED),
        Map.of());
  }

  BandNoise withFormula(BumpFormula other) {
    return new BandNoise(mode, byHand, chain, Optional.of(other), fittedBumps);
  }

  BandNoise withFittedBumps(Map<Integer, NoiseBump> bumps) {
    return new BandNoise(mode, byHand, chain, formula, bumps);
  }

  @Override
  public NoiseBump bumpBesideFit(int detector) {
    return fittedBumps.getOrDefault(detector, NoiseBump.NONE);
  }

  @Override
  public Optional<NoiseSpectrum> of(Scan scan, int detector, int pid) {
    return byHand
        .get(detector)
        .or(() -> inChain(detector, pid))
        .or(() -> mode == Noise.FIT ? Optional.empty() : scan.noise(detector));
  }

  private Optional<NoiseSpectrum> inChain(int detector, int pid) {
    NoiseBump bump = formula.map(read -> bumpInChain(detector, pid, read)).orElse(NoiseBump.NONE);
    return chain
        .flatMap(found -> found.noise(detector, pid))
        .map(noise -> new NoiseSpectrum(noise.sigma(), noise.kneeHz(), noise.alpha(), bump))
        .filter(NoiseSpectrum::isUsable);
  }

  private NoiseBump bumpInChain(int detector, int pid, BumpFormula read) {
    return chain.map(found -> found.bump(detector, pid, read)).orElse(NoiseBump.NONE);
  }

  boolean hasChainBumps() {
    return chain.filter(CommanderChain::hasBumpParameters).isPresent();
  }

  /** The bumps are in {@link #chainFingerprint}, so the cache needs no further key. */
  Optional<Correction> bumpCorrection(int[] pids) {
    BandNoise whole = withFormula(BumpFormula.BEYONDPLANCK);
    for (int detector = 0; hasChainBumps() && detector < byHand.size(); detector++) {
      for (int pid : byHand.get(detector).isEmpty() ? pids : new int[0]) {
        if (whole.inChain(detector, pid).filter(noise -> !noise.bump().isNone()).isPresent()) {
          return Optional.of(
              new Correction(
                  "",
                  "it dropped the bump of the noise in start_from, so its error bars are too small"));
        }
      }
    }
    return Optional.empty();
  }

  /** What the chain says of the noise, and is not used. */
  Optional<String> warning() {
    return chain
        .map(CommanderChain::unknownNoiseParameters)
        .filter(count -> count > 0)
        .map(
            count ->
                "the noise model in start_from has %s more parameters than sigma0, fknee and alpha, which are not used; noise = \"fit\" may serve better"
                    .formatted(count));
  }

  boolean isAllFitted() {
    return mode == Noise.FIT && byHand.stream().allMatch(Optional::isEmpty);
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
    return noise.map(n -> Digests.exactly(n.sigma(), n.kneeHz(), n.alpha())).orElse("")
        + noise
            .map(NoiseSpectrum::bump)
            .filter(bump -> !bump.isNone())
            .map(bump -> " " + Digests.exactly(bump.height(), bump.peakHz(), bump.widthDecades()))
            .orElse("")
        + ";";
  }
}
