package org.gainsmith.sky.beam;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.DetectorNames;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.NewerHdf5;
import org.gainsmith.sky.harmonics.Alm;

/**
 * Commander's instrument file: an HDF5 group per detector, with the harmonics of its main beam
 * under {@code beam} and of its far sidelobes under {@code sl}. Each array holds, at ℓ² + ℓ + m, Re
 * a_ℓ0 for m = 0, √2 Re a_ℓm for m above 0, and √2 Im a_ℓ|m| for m below 0.
 */
public final class InstrumentFile {
  /** Sidelobes are cut off at this ℓ and m, as in Commander. */
  public static final int SIDELOBE_LMAX = 100;

  /** Commander doubles what it convolves, so the files hold half of the sidelobes' response. */
  public static final double SIDELOBE_SCALE = 2;

  private static final int MAX_STORED_LMAX = 10_000;

  private InstrumentFile() {}

  /** The moments of a detector's {@code beam}. */
  public static BeamMoments moments(Path file, String detector) {
    return withDetector(
        file,
        detector,
        group -> {
          Alm beam = readAlm(file, required(file, group, "beam/T"), 2, 1);
          if (beam.lmax() < 2 || !(beam.real(0, 0) > 0)) {
            throw new BadInputException(
                file, detector + "/beam/T must reach l = 2 and have a positive monopole");
          }
          return BeamMoments.of(beam);
        });
  }

  /** The integrals over a detector's far sidelobes, if the file has them. */
  public static Optional<BeamMoments> sidelobeIntegrals(Path file, String detector) {
    return withDetector(
        file,
        detector,
        group ->
            find(group, "sl/T")
                .map(stored -> BeamMoments.integralsOf(readAlm(file, stored, 2, SIDELOBE_SCALE))));
  }

  /** A detector's far sidelobes, as a response beside a main beam whose integral is 1. */
  public static BeamAlm sidelobes(Path file, String detector) {
    return sidelobes(file, detector, SIDELOBE_SCALE);
  }

  /** A detector's far sidelobes, with the stored coefficients multiplied by {@code scale}. */
  public static BeamAlm sidelobes(Path file, String detector, double scale) {
    return withDetector(
        file,
        detector,
        group -> {
          List<Alm> parts = new ArrayList<>();
          parts.add(readAlm(file, required(file, group, "sl/T"), SIDELOBE_LMAX, scale));
          int lmax = parts.get(0).lmax();
          if (find(group, "sl/E").isPresent() || find(group, "sl/B").isPresent()) {
            parts.add(readAlm(file, required(file, group, "sl/E"), lmax, scale));
            parts.add(readAlm(file, required(file, group, "sl/B"), lmax, scale));
          }
          if (parts.stream().anyMatch(part -> part.lmax() != lmax)) {
            throw new BadInputException(file, detector + "/sl/T, E and B differ in length");
          }
          double mmax =
              find(group, "slmmax").map(d -> numbers(file, d, 1)[0]).orElse((double) lmax);
          return new BeamAlm(parts, (int) Math.max(0, Math.min(mmax, lmax)));
        });
  }

  /** Whether a file of beams is an instrument file, and not a table. */
  public static boolean isHdf5(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).equals("\u0089HDF");
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
  }

  private static <T> T withDetector(Path file, String detector, Function<Group, T> use) {
    if (!isHdf5(file)) {
      throw new BadInputException(file, "is not an HDF5 instrument file");
    }
    try (HdfFile hdf = new HdfFile(file)) {
      TreeSet<String> names = new TreeSet<>(hdf.getChildren().keySet());
      String name = DetectorNames.find(file, detector, names);
      if (hdf.getChild(name) instanceof Group group) {
        return use.apply(group);
      }
      throw new BadInputException(file, name + " is not a group");
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      String problem = "is damaged or truncated: cannot read " + detector;
      throw NewerHdf5.refusal(file, e).orElseGet(() -> new BadInputException(file, problem, e));
    }
  }

  private static Optional<Dataset> find(Group group, String path) {
    Node node = group;
    for (String name : path.split("/", -1)) {
      node = node instanceof Group parent ? parent.getChildren().get(name) : null;
    }
    return node instanceof Dataset dataset ? Optional.of(dataset) : Optional.empty();
  }

  private static Dataset required(Path file, Group group, String path) {
    return find(group, path)
        .orElseThrow(() -> new BadInputException(file, "has no " + group.getPath() + path));
  }

  private static Alm readAlm(Path file, Dataset dataset, int wantedLmax, double scale) {
    long degrees = Math.round(Math.sqrt((double) dataset.getSize()));
    if (degrees < 1 || degrees > MAX_STORED_LMAX + 1 || degrees * degrees != dataset.getSize()) {
      throw new BadInputException(
          file,
          dataset.getPath()
              + " must hold (lmax + 1)^2 numbers with lmax up to "
              + MAX_STORED_LMAX
              + ", not "
              + dataset.getSize());
    }
    int lmax = (int) Math.min(wantedLmax, degrees - 1);
    double[] values = numbers(file, dataset, (lmax + 1) * (lmax + 1));
    Arrays.setAll(values, k -> scale * values[k]);
    Alm alm = new Alm(lmax);
    for (int l = 0; l <= lmax; l++) {
      int centre = l * l + l;
      alm.add(l, 0, values[centre], 0);
      for (int m = 1; m <= l; m++) {
        alm.add(l, m, values[centre + m] / Math.sqrt(2), values[centre - m] / Math.sqrt(2));
      }
    }
    return alm;
  }

  /** The first values of a dataset of any numeric type. */
  private static double[] numbers(Path file, Dataset dataset, int count) {
    Object data;
    if (dataset.isScalar()) {
      data = new Object[] {dataset.getData()};
    } else if (dataset.getDimensions().length == 1 && dataset instanceof ContiguousDataset) {
      data = dataset.getData(new long[] {0}, new int[] {count});
    } else {
      data = dataset.getDataFlat();
    }
    double[] values = new double[count];
    for (int k = 0; k < count; k++) {
      if (!(Array.get(data, k) instanceof Number number && Double.isFinite(number.doubleValue()))) {
        throw new BadInputException(file, dataset.getPath() + " must hold finite real numbers");
      }
      values[k] = number.doubleValue();
    }
    return values;
  }
}
