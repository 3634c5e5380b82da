package org.gainsmith.run.sizing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.gainsmith.config.BandKeys;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.mapmode.BlockLength;
import org.gainsmith.sampler.mapmode.MapSampler;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.PidGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/** What a band's data hold, judged from a few PIDs spread evenly over them. */
final class BandSurvey {
  private static final int MOST_PIDS = 16;

  /** One detector's totals over the PIDs read. */
  static final class Tally {
    long samples;
    long flagged;
    int pidsWithData;
    Optional<NoiseSpectrum> firstNoise = Optional.empty();
  }

  final BandInput band;
  final List<Tally> detectors;
  final IntSummaryStatistics sampleCounts = new IntSummaryStatistics();
  final DoubleSummaryStatistics startMjds = new DoubleSummaryStatistics();
  final DoubleSummaryStatistics speedsMetresPerSecond = new DoubleSummaryStatistics();
  final int usedPids;

  private final Optional<Healpix> sampledSky;
  private double blocks;

  /** Takes the nside of the sky map if the run samples one. */
  BandSurvey(BandInput band, Optional<Integer> sampledNside) {
    this.band = band;
    sampledSky = sampledNside.map(Healpix::new);
    detectors = band.source().detectors().stream().map(name -> new Tally()).toList();
    BitSet excluded = new BitSet();
    band.settings().get(BandKeys.EXCLUDE_PIDS).forEach(excluded::set);
    int[] pids = Arrays.stream(band.source().pids()).filter(pid -> !excluded.get(pid)).toArray();
    usedPids = pids.length;
    int count = Math.min(MOST_PIDS, pids.length);
    Samples samples = new Samples();
    try (ScanReader reader = band.source().open()) {
      for (long i = 0; i < count; i++) {
        int pid = pids[(int) (i * (pids.length - 1) / Math.max(1, count - 1))];
        add(reader.read(pid), pid, samples);
      }
    }
  }

  private void add(Scan scan, int pid, Samples samples) {
    sampleCounts.accept(scan.sampleCount());
    double[] velocity = scan.velocityMetresPerSecond();
    speedsMetresPerSecond.accept(Math.sqrt(Vectors.dot(velocity, velocity)));
    if (Double.isFinite(scan.startMjd())) {
      startMjds.accept(scan.startMjd());
    }
    int mask = band.flagMask();
    for (int d = 0; d < detectors.size(); d++) {
      if (!excludedPids(band, d).get(pid) && scan.load(d, samples)) {
        Tally tally = detectors.get(d);
        tally.pidsWithData++;
        tally.samples += samples.count();
        tally.flagged +=
            Arrays.stream(samples.flags(), 0, samples.count()).filter(f -> (f & mask) != 0).count();
        sampledSky.ifPresent(map -> countBlocks(samples, map));
        if (tally.firstNoise.isEmpty()) {
          tally.firstNoise = scan.noise(d).filter(NoiseSpectrum::isUsable);
        }
      }
    }
  }

  private void countBlocks(Samples samples, Healpix map) {
    blocks += (double) samples.count() / BlockLength.samples(band, samples, map.nside());
  }

  /** The averages of samples that map mode works with. */
  double heldBlocks() {
    double surveyed = (double) detectors.stream().mapToLong(tally -> tally.samples).sum();
    return surveyed == 0 ? 0 : samples() * blocks / surveyed;
  }

  /** Of the sky map that is sampled, if one is. */
  double sampledPixels() {
    return sampledSky.map(Healpix::pixels).orElse(0);
  }

  /** The sampled map, if there is one, and the directions along which it is carried. */
  int heldMaps() {
    return sampledSky.isEmpty()
        ? 0
        : 1 + MapSampler.mostDirections(band.templates().size(), detectors.size());
  }

  static BitSet excludedPids(BandInput band, int detector) {
    BitSet pids = new BitSet();
    band.settings().get(BandKeys.EXCLUDE_PIDS).forEach(pids::set);
    band.detectorSettings(detector)
        .ifPresent(own -> own.get(BandKeys.DETECTOR_EXCLUDE_PIDS).forEach(pids::set));
    return pids;
  }

  /** Of all detectors. */
  double samples() {
    return sampleCounts.getAverage() * usedPids * detectors.size();
  }

  int listedPids() {
    return band.source().pids().length;
  }

  int gridLength() {
    return PidGrid.spanning(band.source().pids()).length();
  }
}
