package org.gainsmith.sky.beam;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.io.DetectorNames;

/**
 * Tells a set of beams' frame from the pairs among them. A horn's M and S radiometers share their
 * optics, so their spillover points the same way on the sky: in the horn's frame the two agree, and
 * in their polarisation frames they lie 90° apart.
 */
final class HornPairs {
  /** The pairs of LFI's tables agree within 5°. */
  private static final double TOLERANCE = Math.toRadians(30);

  /** In the focal plane's frame, the spillover of every LFI horn lies within 15° of x. */
  private static final double NEAR_X = Math.toRadians(20);

  private record Pair(String mainName, BeamMoments main, BeamMoments side) {
    Optional<BeamFrame> frame() {
      double apart = distance(main.offsetAzimuth(), side.offsetAzimuth());
      if (apart < TOLERANCE) {
        return Optional.of(BeamFrame.HORN);
      }
      return Optional.of(BeamFrame.POLARISATION)
          .filter(any -> Math.abs(apart - Math.PI / 2) < TOLERANCE);
    }

    /** Where the telescope's spillover lies in this horn's frame; 0 if it is not LFI's. */
    double expectedAzimuth() {
      return Radiometer.named(mainName).map(radiometer -> -radiometer.hornRadians()).orElse(0.0);
    }

    /** A made-up beam that lies exactly along x says nothing of the focal plane. */
    boolean liesAlongFocalPlane() {
      double azimuth = side.offsetAzimuth();
      return azimuth != 0
          && Math.abs(azimuth) < Math.min(NEAR_X, distance(azimuth, expectedAzimuth()));
    }
  }

  private HornPairs() {}

  /** Empty if there is no pair with an offset, or if the pairs disagree. */
  static Optional<BeamFrame> frameOf(Map<String, BeamMoments> beams) {
    List<Pair> pairs = new ArrayList<>();
    beams.forEach(
        (name, beam) -> {
          BeamMoments side = name.matches(".*[Mm]") ? beams.get(DetectorNames.partner(name)) : null;
          if (side != null && beam.hasOffset() && side.hasOffset()) {
            pairs.add(new Pair(name, beam, side));
          }
        });
    List<Optional<BeamFrame>> frames = pairs.stream().map(Pair::frame).distinct().toList();
    if (!frames.equals(List.of(Optional.of(BeamFrame.HORN)))) {
      return frames.size() == 1 ? frames.get(0) : Optional.empty();
    }
    List<Pair> turned = pairs.stream().filter(p -> Math.abs(p.expectedAzimuth()) > NEAR_X).toList();
    boolean focalPlane = !turned.isEmpty() && turned.stream().allMatch(Pair::liesAlongFocalPlane);
    return Optional.of(focalPlane ? BeamFrame.FOCAL_PLANE : BeamFrame.HORN);
  }

  private static double distance(double radians, double otherRadians) {
    return Math.abs(Math.IEEEremainder(radians - otherRadians, 2 * Math.PI));
  }
}
