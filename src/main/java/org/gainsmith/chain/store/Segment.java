package org.gainsmith.chain.store;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.io.DamagedFileException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;

/**
 * One immutable file of a chain: consecutive samples, and the checkpoint after the last of them.
 *
 * @param start samples before this segment
 * @param end samples up to and including it
 */
record Segment(Path file, int start, int end) {
  static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-chain", 1);
  static final String NAME_PATTERN = "samples_\\d{8,9}_\\d{8,9}\\.h5";
  static final String SAMPLE = "sample";
  static final String CHECKPOINT = "checkpoint/";

  /**
   * A chain's segments, parted where the first one is damaged or missing.
   *
   * @param problem what parted them; present just if {@code rest} has any
   */
  record Survey(List<Segment> whole, List<Segment> rest, Optional<String> problem) {
    int samples() {
      return whole.isEmpty() ? 0 : whole.get(whole.size() - 1).end();
    }
  }

  static Segment in(Path folder, int start, int end) {
    String name = String.format(Locale.ROOT, "samples_%08d_%08d.h5", start + 1, end);
    return new Segment(folder.resolve(name), start, end);
  }

  /** The segments in a chain's folder, in order. */
  static List<Segment> list(Path folder) {
    List<Segment> segments = new ArrayList<>();
    for (Path file : OutputFolder.list(folder, NAME_PATTERN)) {
      String[] parts = file.getFileName().toString().split("[_.]", -1);
      segments.add(new Segment(file, Integer.parseInt(parts[1]) - 1, Integer.parseInt(parts[2])));
    }
    segments.sort(Comparator.comparingInt(Segment::start));
    return segments;
  }

  /** Opens each segment in turn and applies a check that throws on damage. */
  static Survey survey(Path folder, Consumer<Hdf5Reader> check) {
    List<Segment> all = list(folder);
    for (int i = 0; i < all.size(); i++) {
      Optional<String> problem = all.get(i).problem(i == 0 ? 0 : all.get(i - 1).end(), check);
      if (problem.isPresent()) {
        return new Survey(all.subList(0, i), all.subList(i, all.size()), problem);
      }
    }
    return new Survey(all, List.of(), Optional.empty());
  }

  private Optional<String> problem(int samplesBefore, Consumer<Hdf5Reader> check) {
    if (start != samplesBefore) {
      return Optional.of(file + ": does not follow on from sample " + samplesBefore);
    }
    try (Hdf5Reader in = open()) {
      int[] samples = in.ints(SAMPLE);
      if (samples.length != end - start || samples[0] != start + 1) {
        throw new DamagedFileException(file, "it holds other samples than its name says");
      }
      check.accept(in);
      return Optional.empty();
    } catch (DamagedFileException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  Hdf5Reader open() {
    return Hdf5Reader.open(file, FORMAT);
  }
}
