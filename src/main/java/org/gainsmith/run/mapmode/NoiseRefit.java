package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sampler.refine.Refinement;

/**
 * Fits a band's noise again under the sky that has been found. The first fit, under a rough map or
 * none, takes the missing sky for noise, and the error bars would be too wide.
 *
 * @param first the bands as they were first reduced
 */
record NoiseRefit(
    List<MappedBand> bands, List<ReducedBand> first, MapMode.Reducer reducer, SkyCache cache) {
  /**
   * A χ²/ν this far below 1 shows that the fitted noise holds sky. It would widen errors by 1 %.
   */
  private static final double MAX_SKY_SHARE = 0.02;

  /** With this much, the noise would hide the sky from the rounds, so it cannot wait for them. */
  private static final double GROSS_SKY_SHARE = 0.3;

  /**
   * Whether the band's noise was fitted, and its χ²/ν under the present map says it is too high.
   *
   * @param near whether the rounds have nearly found the map that this noise leads to
   */
  boolean isStale(int b, SkyState.Band state, double reducedChiSquare, boolean near) {
    // If the last fit left χ² as it was, the cause is another, such as given noise that is too
    // high.
    boolean inVain =
        state
            .noise()
            .filter(
                last -> Math.abs(reducedChiSquare / last.chiSquareBefore() - 1) < MAX_SKY_SHARE / 2)
            .isPresent();
    if (inVain || reducedChiSquare > 1 - (near ? MAX_SKY_SHARE : GROSS_SKY_SHARE)) {
      return false;
    }
    ReducedBand band = first.get(b);
    for (int detector = 0; detector < band.detectors().size(); detector++) {
      if (band.loader().apply(detector).notes().containsKey(DetectorGrams.NOISE_FITTED)) {
        return true;
      }
    }
    return false;
  }

  /** The band's state for the next round, with its noise and selection under the point's sky. */
  SkyState.Band fitAgain(
      int b, int round, SkyState.Band band, MapPoint point, double reducedChiSquare) {
    var sky =
        new SkyState.NoiseSky(
            round, bands.get(b).addedKelvin(point, band.fine()), reducedChiSquare);
    return new SkyState.Band(
        band.samplesPerBlock(),
        point.withSelectionOf(under(b, sky)),
        Optional.empty(),
        band.refinement().filter(found -> !found.map().isEmpty()).map(Refinement::restarted),
        Optional.empty(),
        Optional.of(sky),
        Optional.empty());
  }

  /** The bands with the noise that a state uses. */
  List<ReducedBand> bands(SkyState state) {
    List<ReducedBand> all = new ArrayList<>();
    for (SkyState.Band band : state.bands()) {
      int b = all.size();
      all.add(band.noise().map(sky -> under(b, sky)).orElse(first.get(b)));
    }
    return all;
  }

  /** The first reduction's Gram matrices, which give only first estimates, with the new noise. */
  private ReducedBand under(int b, SkyState.NoiseSky sky) {
    ReducedBand before = first.get(b);
    ReducedBand after = reducer.reduce(b, Stokes.map(sky.kelvin()), cache.noiseFolder(sky.round()));
    return new ReducedBand(
        before.name(),
        before.detectors(),
        before.pids(),
        before.templates(),
        detector -> {
          DetectorGrams old = before.loader().apply(detector);
          DetectorGrams fresh = after.loader().apply(detector);
          return new DetectorGrams(
              old.columns(),
              old.pids(),
              fresh.status(),
              old.packed(),
              fresh.degreesOfFreedom(),
              fresh.notes());
        });
  }
}
