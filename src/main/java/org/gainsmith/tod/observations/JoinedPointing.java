package org.gainsmith.tod.observations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.tod.Directions;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.VelocityTrack;
import org.gainsmith.tod.pointing.DetectorPointing;

/** One detector's pointing through a PID, from the pieces that several files may hold. */
record JoinedPointing(List<Piece> pieces, double polarisationEfficiency, VelocityTrack velocities)
    implements ExactPointing {

  /** The PID's samples from {@code at} on. Its velocities count samples from there. */
  record Piece(int at, int count, DetectorPointing pointing, VelocityTrack velocities) {}

  /** From pieces in order of time. */
  static JoinedPointing of(List<Piece> pieces, double polarisationEfficiency) {
    List<Integer> firstSamples = new ArrayList<>();
    List<double[]> velocities = new ArrayList<>();
    for (Piece piece : pieces) {
      for (int first : piece.velocities.firstSamples()) {
        firstSamples.add(firstSamples.isEmpty() ? 0 : piece.at + first);
      }
      velocities.addAll(Arrays.asList(piece.velocities.metresPerSecond()));
    }
    VelocityTrack track =
        new VelocityTrack(
            firstSamples.stream().mapToInt(Integer::intValue).toArray(),
            velocities.toArray(double[][]::new));
    return new JoinedPointing(pieces, polarisationEfficiency, track);
  }

  /** Samples between the pieces are flagged, and are left as they were. */
  @Override
  public void fill(int first, int length, Directions into) {
    for (Piece piece : pieces) {
      int from = Math.max(first, piece.at);
      int to = Math.min(first + length, piece.at + piece.count);
      if (from < to) {
        piece.pointing.fill(from - piece.at, to - from, into, from - first);
      }
    }
  }
}
