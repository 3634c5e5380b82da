package org.gainsmith.run.mapmode;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Lines;
import org.gainsmith.sampler.linearmap.NormalMatrix;

/**
 * The folder in which the search for the maps keeps its results. {@code state.h5} is replaced after
 * each round, and names the other files, so a run that is killed goes on from its last round.
 */
record SkyCache(Path folder) {
  static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-sky-cache", 1);

  /** A matrix is stored in datasets of this many pixels' rows. */
  private static final int ROWS_PER_DATASET = 64;

  private static final String NOISE = "noise_round_";

  private Path stateFile() {
    return folder.resolve("state.h5");
  }

  /**
   * The stored state, once the ranks have checked all its files. Collective.
   *
   * @param damaged is told, on rank 0, why a state that is there cannot be used
   */
  Optional<SkyState> load(Communicator world, Consumer<String> damaged) {
    if (!world.any(world.rank() == 0 && Files.exists(stateFile()))) {
      return Optional.empty();
    }
    Optional<SkyState> state = Optional.empty();
    List<String> problems = new ArrayList<>();
    try (Hdf5Reader in = Hdf5Reader.open(stateFile(), FORMAT)) {
      state = Optional.of(SkyStateFile.read(in));
      List<String> names = files(state.get());
      for (int i = world.rank(); i < names.size(); i += world.size()) {
        try (Hdf5Reader part = Hdf5Reader.open(folder.resolve(names.get(i)), FORMAT)) {
          part.verify();
        }
      }
    } catch (BadInputException e) {
      problems.add(e.getMessage() + "; the maps are found again");
    }
    List<String> all = Lines.share(world, problems);
    all.stream().limit(1).forEach(damaged);
    return all.isEmpty() ? state : Optional.empty();
  }

  private static List<String> files(SkyState state) {
    List<String> names = new ArrayList<>();
    for (int b = 0; b < state.bands().size(); b++) {
      SkyState.Band band = state.bands().get(b);
      if (band.matrix().isPresent()) {
        names.add(matrixName(b, band.matrix().get().round()));
      }
      band.pass().ifPresent(pass -> names.addAll(pass.parts()));
    }
    return names;
  }

  /** Replaces the state, and removes the files that it no longer names. For one rank. */
  void store(SkyState state) {
    Hdf5Writer.write(stateFile(), FORMAT, out -> SkyStateFile.write(state, out));
    List<Path> kept = new ArrayList<>(files(state).stream().map(folder::resolve).toList());
    state.bands().forEach(b -> b.noise().ifPresent(sky -> kept.add(noiseFolder(sky.round()))));
    for (File file : contents(folder.toFile())) {
      boolean ours = file.getName().startsWith("band_") || file.getName().startsWith(NOISE);
      if (ours && !kept.contains(file.toPath())) {
        delete(file);
      }
    }
  }

  private static File[] contents(File file) {
    return Objects.requireNonNullElse(file.listFiles(), new File[0]);
  }

  private static void delete(File file) {
    Arrays.stream(contents(file)).forEach(SkyCache::delete);
    file.delete();
  }

  private static String matrixName(int band, int round) {
    return "band_" + band + "_round_" + round + "_matrix.h5";
  }

  ProductsFiles productsWriter(int band, int round, int rank) {
    return new ProductsFiles(folder, "band_" + band + "_round_" + round + "_rank_" + rank);
  }

  /** Where the reduction under the sky of a round keeps its Gram matrices. */
  Path noiseFolder(int round) {
    return folder.resolve(NOISE + round);
  }

  void writeMatrix(int band, int round, NormalMatrix matrix) {
    double[][] rows = matrix.rows();
    Hdf5Writer.write(
        folder.resolve(matrixName(band, round)),
        FORMAT,
        out -> {
          out.put("lengths", Arrays.stream(rows).mapToInt(row -> row.length).toArray());
          for (int from = 0; from < rows.length; from += ROWS_PER_DATASET) {
            int to = Math.min(rows.length, from + ROWS_PER_DATASET);
            out.put("rows_" + from, Vectors.concatenate(Arrays.copyOfRange(rows, from, to)));
          }
        });
  }

  NormalMatrix readMatrix(int band, int round) {
    return read(
        folder.resolve(matrixName(band, round)),
        in -> {
          int[] lengths = in.ints("lengths");
          double[][] rows = new double[lengths.length][];
          for (int from = 0; from < rows.length; from += ROWS_PER_DATASET) {
            double[] values = in.doubles("rows_" + from);
            int to = Math.min(rows.length, from + ROWS_PER_DATASET);
            for (int pixel = from, at = 0; pixel < to; at += lengths[pixel++]) {
              rows[pixel] = Arrays.copyOfRange(values, at, at + lengths[pixel]);
            }
          }
          return new NormalMatrix(rows);
        });
  }

  /** Reads a file that was whole a moment ago. */
  static <T> T read(Path file, Function<Hdf5Reader, T> reading) {
    try (Hdf5Reader in = Hdf5Reader.open(file, FORMAT)) {
      return reading.apply(in);
    } catch (BadInputException e) {
      throw new RunFailedException(
          e.getMessage() + "; every rank must see the cache, and a new start rebuilds it", e);
    }
  }
}
