package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.ReductionTask.GivenNoise;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/**
 * Looks at a few PIDs of a detector, spread over the mission, before all are reduced: for a bump
 * where the noise is to be fitted, and for a misfit where it is given. The PIDs depend neither on
 * the ranks nor on the user's exclusions, so that the cache does not.
 */
public final class NoiseSurvey {
  /** Seven hours, which measure the power at a spin of one turn a minute to 5 %. */
  private static final int ENOUGH_BLOCKS = 25_000;

  private static final int MOST_PIDS = 256;

  /** A misfit that chance gives once in 40 times is worth the search for a bump. */
  private static final double SUSPECT_SIGMAS = 2;

  /**
   * What was found for one detector.
   *
   * @param bump to hold fixed while the rest of its noise is fitted
   * @param given how its given noise fits
   * @param rival how the other reading of its given noise fits
   * @param rivalsLead the fall in −2 ln L from the one to the other
   */
  public record Finding(NoiseBump bump, Misfit given, Misfit rival, double rivalsLead) {}

  /**
   * How given noise parameters fit at the frequencies of the dipole.
   *
   * @param errorFactor the true error of a PID's gain over the one that they give
   * @param sigmas how many standard deviations that lies from 1
   */
  public record Misfit(double errorFactor, double sigmas) {
    static final Misfit NONE = new Misfit(1, 0);

    /** Whether it is beyond chance, and changes the error bars by over an eighth. */
    public boolean matters() {
      return sigmas > 4 && Math.abs(Math.log(errorFactor)) > Math.log(1.125);
    }
  }

  private final ReductionTask task;
  private final Optional<GivenNoise> rival;
  private final int detector;
  private final BlockGrid grid;
  private final List<BlockSeries> toFit = new ArrayList<>();
  private final List<BlockSeries> withNoise = new ArrayList<>();
  private final List<NoiseSpectrum> givenModel = new ArrayList<>();
  private final List<NoiseSpectrum> rivalModel = new ArrayList<>();

  private NoiseSurvey(ReductionTask task, Optional<GivenNoise> rival, int detector) {
    this.task = task;
    this.rival = rival;
    this.detector = detector;
    grid = BlockGrid.of(task.source().sampleRateHz());
  }

  /**
   * Surveys one detector.
   *
   * @param averager of the task's model
   * @param rival another reading of the task's given noise, for the data to decide between
   */
  static Finding of(
      ReductionTask task, BlockAverager averager, Optional<GivenNoise> rival, int detector) {
    NoiseSurvey survey = new NoiseSurvey(task, rival, detector);
    survey.read(averager);
    return survey.judge();
  }

  private void read(BlockAverager averager) {
    Samples samples = new Samples();
    int blocks = 0;
    try (ScanReader reader = task.source().open()) {
      for (int pid : spread(task.source().pids())) {
        if (blocks >= ENOUGH_BLOCKS) {
          return;
        }
        try {
          Scan scan = reader.read(pid);
          if (scan.load(detector, samples) && samples.count() > 0) {
            BlockSeries series = new BlockSeries();
            averager.average(samples, detector, scan.velocityMetresPerSecond(), series);
            blocks += series.goodBlocks();
            keep(series, scan, pid);
          }
        } catch (BadInputException e) {
          // The reduction reports it, unless the user has excluded this PID.
        }
      }
    }
  }

  /** Up to {@link #MOST_PIDS}, in an order of which every beginning covers the mission evenly. */
  private static int[] spread(int[] pids) {
    int bits = 32 - Integer.numberOfLeadingZeros(Math.min(MOST_PIDS, pids.length));
    return IntStream.range(1, 1 << bits)
        .map(k -> (int) ((Integer.toUnsignedLong(Integer.reverse(k)) * pids.length) >>> 32))
        .distinct()
        .limit(MOST_PIDS)
        .map(index -> pids[index])
        .toArray();
  }

  private void keep(BlockSeries series, Scan scan, int pid) {
    double[] velocity = scan.velocityMetresPerSecond();
    if (PidStatus.of(series) != PidStatus.ACCEPTED
        || !Double.isFinite(velocity[0] + velocity[1] + velocity[2])) {
      return;
    }
    Optional<NoiseSpectrum> given = task.usableNoise(scan, detector, pid);
    if (given.isPresent()) {
      withNoise.add(series);
      givenModel.add(given.get());
      rivalModel.add(rival.flatMap(other -> other.of(scan, detector, pid)).orElse(given.get()));
    } else if (task.fitsNoise()) {
      toFit.add(series);
    }
  }

  private Finding judge() {
    NoiseBump bump = toFit.isEmpty() ? NoiseBump.NONE : bump(new NoiseSample(toFit, grid));
    if (withNoise.isEmpty()) {
      return new Finding(bump, Misfit.NONE, Misfit.NONE, 0);
    }
    NoiseSample sample = new NoiseSample(withNoise, grid);
    Misfit given = misfit(sample.octaves(givenModel));
    if (rivalModel.equals(givenModel)) {
      return new Finding(bump, given, given, 0);
    }
    double lead = sample.deviance(givenModel) - sample.deviance(rivalModel);
    return new Finding(
        bump, given, misfit(sample.octaves(rivalModel)), Double.isNaN(lead) ? 0 : lead);
  }

  private static Misfit misfit(ResidualOctaves octaves) {
    double factor = octaves.varianceFactor();
    double sigmas = Math.abs(Math.log(factor)) / octaves.logFactorSigma();
    return Double.isFinite(sigmas) ? new Misfit(Math.sqrt(factor), sigmas) : Misfit.NONE;
  }

  private static NoiseBump bump(NoiseSample all) {
    List<NoiseSpectrum> powerLaw = all.fitPowerLaw();
    // Each PID's own σ would hide its glitches, so all are judged under the first one's.
    int[] typical = all.typical(Collections.nCopies(all.size(), powerLaw.get(0)));
    if (typical.length == 0) {
      return NoiseBump.NONE;
    }
    NoiseSample sample = all.only(typical);
    if (sample.size() < all.size()) {
      powerLaw = sample.fitPowerLaw();
    }
    return sample.octaves(powerLaw).misfit() > SUSPECT_SIGMAS
        ? BumpFit.of(sample, powerLaw.get(0))
        : NoiseBump.NONE;
  }
}
