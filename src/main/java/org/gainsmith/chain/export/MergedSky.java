package org.gainsmith.chain.export;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.export.Hdf5Bytes.ElementType;
import org.gainsmith.chain.export.StreamedHdf5.Node;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Healpix;

/** The merged file's sky(chain, draw, band, stokes, pixel), which is NaN where it is not solved. */
record MergedSky(List<SkyDraws> bands) {
  /** A finer map would dwarf the gains beside it. */
  private static final int MAX_PIXELS = new Healpix(16).pixels();

  private static final List<String> STOKES = List.of("I", "Q", "U");

  /** Zero if the file gets no sky. All bands have one nside. */
  int valuesPerDraw() {
    return bands.isEmpty() || bands.get(0).pixels() > MAX_PIXELS
        ? 0
        : bands.size() * STOKES.size() * bands.get(0).pixels();
  }

  Optional<Node> declare(Node root, Node chain, Node draw, Node band) {
    if (valuesPerDraw() == 0) {
      return Optional.empty();
    }
    Node stokes = MergedExport.axis(root, "stokes", STOKES);
    Node pixel = MergedExport.axis(root, "pixel", IntStream.range(0, bands.get(0).pixels()));
    return Optional.of(
        root.variable("sky", ElementType.FLOAT64, chain, draw, band, stokes, pixel)
            .attribute("units", "K_CMB")
            .attribute("ordering", "RING"));
  }

  double[] values(StoredDraw draw) {
    return Vectors.concatenate(
        bands.stream()
            .flatMap(band -> Arrays.stream(band.map(draw).stokes()))
            .map(SkyDraws::widen)
            .toArray(double[][]::new));
  }
}
