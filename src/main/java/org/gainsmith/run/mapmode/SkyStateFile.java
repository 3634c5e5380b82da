package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.numerics.Rows;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.linearmap.MapSums;
import org.gainsmith.sampler.map.PixelSums;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Refinement;

/** The datasets of a {@link SkyState}. Their names are part of the cache's format. */
final class SkyStateFile {
  private SkyStateFile() {}

  static void write(SkyState state, Hdf5Writer out) {
    out.put("round", new int[] {state.round()});
    out.put("moved_sigmas", new double[] {state.movedSigmas()});
    out.put("remaining_sigmas", new double[] {state.remainingSigmas()});
    for (int b = 0; b < state.bands().size(); b++) {
      SkyState.Band band = state.bands().get(b);
      String group = ArrayNames.ofBand(b, "");
      out.put(group + "samples_per_block", new int[] {band.samplesPerBlock()});
      band.refinement().ifPresent(refinement -> write(refinement, group + "fine/", out));
      write(band.point(), group + "point/", out);
      band.binnedAt().ifPresent(point -> write(point, group + "binned_at/", out));
      if (band.matrix().isPresent()) {
        out.put(group + "matrix/round", new int[] {band.matrix().get().round()});
        write(band.matrix().get().point(), group + "matrix/", out);
      }
      if (band.noise().isPresent()) {
        out.put(group + "noise/round", new int[] {band.noise().get().round()});
        out.put(group + "noise/sky", band.noise().get().kelvin());
        out.put(group + "noise/chi_square", new double[] {band.noise().get().chiSquareBefore()});
      }
      band.pass().ifPresent(pass -> write(pass, group + "pass/", out));
    }
  }

  private static void write(MapPoint point, String group, Hdf5Writer out) {
    out.put(group + "first_g0", new double[] {point.firstG0()});
    out.put(group + "map", point.map());
    for (int d = 0; d < point.detectors().size(); d++) {
      DetectorPoint detector = point.detectors().get(d);
      out.put(group + ArrayNames.ofDetector(d, "coefficients"), detector.coefficients());
      out.put(group + ArrayNames.ofDetector(d, "status"), detector.status());
      out.put(group + ArrayNames.ofDetector(d, "gains"), detector.gains());
      out.put(group + ArrayNames.ofDetector(d, "matrix_gains"), detector.matrixGains());
    }
  }

  private static void write(Refinement refinement, String group, Hdf5Writer out) {
    out.put(group + "map", refinement.map().values());
    out.put(
        group + "nsides", new int[] {refinement.intensityNside(), refinement.polarisationNside()});
    for (int k = 0; k < refinement.steps().size(); k++) {
      out.put(group + "solution_" + k, refinement.steps().get(k).solution());
      out.put(group + "change_" + k, refinement.steps().get(k).change());
    }
  }

  private static Refinement refinement(Hdf5Reader in, String group) {
    List<Refinement.Step> steps = new ArrayList<>();
    for (int k = 0; in.has(group + "solution_" + k); k++) {
      steps.add(
          new Refinement.Step(
              in.doubles(group + "solution_" + k), in.doubles(group + "change_" + k)));
    }
    int[] nsides = in.ints(group + "nsides");
    return new Refinement(new FineMap(in.doubles(group + "map")), nsides[0], nsides[1], steps);
  }

  private static void write(SkyState.Pass pass, String group, Hdf5Writer out) {
    out.put(group + "parts", pass.parts().toArray(String[]::new));
    out.put(group + "hits", pass.sums().hits().values());
    out.put(group + "projection", pass.sums().projection());
    double[][][] templates = pass.sums().templates();
    for (int d = 0; d < templates.length; d++) {
      out.put(group + ArrayNames.ofDetector(d, "templates"), Vectors.concatenate(templates[d]));
    }
  }

  static SkyState read(Hdf5Reader in) {
    List<SkyState.Band> bands = new ArrayList<>();
    while (in.has(ArrayNames.ofBand(bands.size(), ""))) {
      String group = ArrayNames.ofBand(bands.size(), "");
      MapPoint point = point(in, group + "point/");
      bands.add(
          new SkyState.Band(
              in.ints(group + "samples_per_block")[0],
              point,
              ifThere(in, group + "binned_at/").map(at -> point(in, at)),
              ifThere(in, group + "fine/").map(at -> refinement(in, at)),
              ifThere(in, group + "matrix/")
                  .map(at -> new SkyState.Matrix(in.ints(at + "round")[0], point(in, at))),
              ifThere(in, group + "noise/")
                  .map(
                      at ->
                          new SkyState.NoiseSky(
                              in.ints(at + "round")[0],
                              in.doubles(at + "sky"),
                              in.doubles(at + "chi_square")[0])),
              ifThere(in, group + "pass/").map(at -> pass(in, at, point))));
    }
    return new SkyState(
        in.ints("round")[0],
        in.doubles("moved_sigmas")[0],
        in.doubles("remaining_sigmas")[0],
        bands);
  }

  private static Optional<String> ifThere(Hdf5Reader in, String group) {
    return Optional.of(group).filter(in::has);
  }

  private static MapPoint point(Hdf5Reader in, String group) {
    List<DetectorPoint> detectors = new ArrayList<>();
    while (in.has(group + ArrayNames.ofDetector(detectors.size(), ""))) {
      String at = group + ArrayNames.ofDetector(detectors.size(), "");
      detectors.add(
          new DetectorPoint(
              in.doubles(at + "coefficients"),
              in.doubles(at + "status"),
              in.doubles(at + "gains"),
              in.doubles(at + "matrix_gains")));
    }
    return new MapPoint(in.doubles(group + "first_g0")[0], in.doubles(group + "map"), detectors);
  }

  private static SkyState.Pass pass(Hdf5Reader in, String group, MapPoint point) {
    int count = point.detectors().get(0).coefficients().length;
    double[][][] templates = new double[point.detectors().size()][][];
    Arrays.setAll(
        templates, d -> Rows.of(in.doubles(group + ArrayNames.ofDetector(d, "templates")), count));
    return new SkyState.Pass(
        new MapSums(
            new PixelSums(in.doubles(group + "hits")), in.doubles(group + "projection"), templates),
        in.texts(group + "parts"));
  }
}
