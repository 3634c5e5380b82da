package org.gainsmith.run.mapmode;

import java.util.List;
import java.util.Optional;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.MapSums;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Refinement;

/**
 * How far the search for the maps has come. It is the same on every rank, and all that a round
 * needs of those before it.
 *
 * @param round how many rounds are done
 * @param movedSigmas how far the last round moved the gains
 * @param remainingSigmas how far further rounds would still move them, as estimated
 */
record SkyState(int round, double movedSigmas, double remainingSigmas, List<Band> bands) {
  /**
   * One band's part.
   *
   * @param point about which the next round linearises, or the last one did if the rounds have
   *     ended
   * @param binnedAt where the next round bins the residual for the fine map, if not at the point
   * @param refinement present once a round has looked for a fine map
   * @param matrix the normal matrix in the cache, once there is one
   * @param noise the sky under which the noise was fitted again, if it was
   * @param pass present once the rounds have ended
   */
  record Band(
      int samplesPerBlock,
      MapPoint point,
      Optional<MapPoint> binnedAt,
      Optional<Refinement> refinement,
      Optional<Matrix> matrix,
      Optional<NoiseSky> noise,
      Optional<Pass> pass) {
    /** Before the first round. */
    static Band startingAt(MapPoint point, int samplesPerBlock) {
      return new Band(
          samplesPerBlock,
          point,
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty());
    }

    /** Ready for another round. */
    Band movedTo(MapPoint next, Optional<MapPoint> binAt) {
      return new Band(samplesPerBlock, next, binAt, refinement, matrix, noise, Optional.empty());
    }

    /** Whether a fine map has not been ruled out. */
    boolean mayHaveDetail() {
      return refinement.isEmpty() || !fine().isEmpty();
    }

    FineMap fine() {
      return refinement.map(Refinement::map).orElse(FineMap.NONE);
    }
  }

  /** The round that wrote a normal matrix, and the point whose γ̄ it is weighted with. */
  record Matrix(int round, MapPoint point) {}

  /**
   * The sky that a round had found, in K and laid out like a sampled map.
   *
   * @param chiSquareBefore χ²/ν under the noise that was fitted before
   */
  record NoiseSky(int round, double[] kelvin, double chiSquareBefore) {}

  /** What a pass gathered: its sums, and the names of the files with its scans' products. */
  record Pass(MapSums sums, List<String> parts) {}

  boolean hasEnded() {
    return bands.get(0).pass.isPresent();
  }
}
