package org.gainsmith.run.sizing;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.run.mapmode.MapSize;
import org.gainsmith.run.mapmode.SkyTrial;
import org.gainsmith.sampler.linearmap.SlowModes;
import org.gainsmith.sampler.refine.Visits;

/**
 * What map mode's linearised model adds to a run: the rounds that find the maps, and the maps' part
 * of each sweep.
 *
 * @param factorSecondsPerCube the time to factor a matrix, over the cube of its rows
 */
record SkyForecast(List<Band> bands, boolean refine, double factorSecondsPerCube) {
  // How many rounds the data will need is not known beforehand. These numbers are typical.
  private static final int ROUNDS = 2;
  private static final int REFINING_ROUNDS = 10;
  private static final int MATRICES = 2;

  /** A round's fit of the gains and the maps costs about as much as this many sweeps. */
  private static final int SWEEPS_PER_FIT = 60;

  /** A sweep goes twice through C and L, at the speed of memory. */
  private static final double STREAMED_BYTES_PER_SECOND = 8e9;

  // An entry of C is a pixel's number and three floats.
  private static final int HELD_ENTRY_BYTES = 14;
  private static final int CACHED_ENTRY_BYTES = 16;

  /** A pixel of the fine map has its sums, and its values in the last few rounds. */
  private static final int FINE_PIXEL_BYTES = 450;

  record Band(BandSurvey survey, MapSize size, SkyTrial trial) {
    double scans() {
      return (double) survey.usedPids * survey.detectors.size();
    }

    double entries() {
      return scans() * trial.pixels();
    }

    double finePixels() {
      return 12 * Math.pow(Math.min(Visits.MAX_NSIDE, survey.band.source().nside()), 2);
    }

    /** The elements of the covariance of Q and U, as a square. */
    double covarianceElements() {
      return Math.pow(2.0 * size.seenPixels(), 2);
    }
  }

  int rounds() {
    return refine ? REFINING_ROUNDS : ROUNDS;
  }

  private double sum(ToDoubleFunction<Band> part) {
    return bands.stream().mapToDouble(part).sum();
  }

  /** The rounds, and one more fit for the chain's warm-up. */
  double seconds(int ranks, int threads, double sweepSeconds) {
    int passes = refine ? 2 * rounds() - 1 : rounds();
    double reading =
        sum(b -> b.scans() * (passes * b.trial.passSeconds() + MATRICES * b.trial.matrixSeconds()));
    double factoring = MATRICES * factorSecondsPerCube * sum(b -> Math.pow(b.size.unknowns(), 3));
    return reading / ranks / threads
        + factoring / Math.min(ranks, bands.size())
        + (rounds() + 1) * SWEEPS_PER_FIT * sweepSeconds;
  }

  /** What the maps add to a sweep of a team, in which this many threads share the detectors. */
  double sweepSeconds(int ranks, double workers) {
    double couplings = HELD_ENTRY_BYTES * sum(Band::entries);
    double directions = Double.BYTES * SlowModes.COUNT * sum(Band::scans);
    double factors = sum(b -> b.size.factorBytes()) / Math.min(ranks, bands.size());
    return ((2 * couplings + 6 * directions) / workers + 2 * factors) / STREAMED_BYTES_PER_SECOND;
  }

  /** The heap for the matrices on the fullest rank. */
  double matrixHeapBytes(int ranks) {
    return MapSize.largestHeapBytes(bands.stream().map(Band::size).toList(), ranks);
  }

  /** The other live data of a rank that holds this share of the detectors. */
  double liveBytes(double share) {
    double perScan = 2 * Double.BYTES * SlowModes.COUNT;
    return share * sum(b -> HELD_ENTRY_BYTES * b.entries() + perScan * b.scans())
        + (refine ? FINE_PIXEL_BYTES * sum(Band::finePixels) : 0);
  }

  double cacheBytes() {
    return sum(
        b -> {
          int gram = DetectorGrams.packedSize(b.survey.band.templates().size() + 2);
          return b.size.matrixBytes()
              + CACHED_ENTRY_BYTES * b.entries()
              + Double.BYTES * (gram + 8) * b.scans();
        });
  }

  /** The slow modes, and a triangle of the covariance. */
  double setupBytes() {
    return Double.BYTES
        * sum(b -> 3.0 * b.size.pixels() * (SlowModes.COUNT + 3) + b.covarianceElements() / 2);
  }

  /** The exported covariance, which spans the whole sky. */
  double productBytes() {
    return Float.BYTES * sum(b -> Math.pow(2.0 * b.size.pixels(), 2));
  }
}
