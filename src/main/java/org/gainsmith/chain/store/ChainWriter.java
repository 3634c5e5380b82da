package org.gainsmith.chain.store;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;

/** Gathers one chain's draws in memory, and writes them as a segment at each checkpoint. */
public final class ChainWriter {
  private static final long BUFFER_BYTES = 256L << 20;

  private final Path folder;
  private final RunDescription description;
  private final int chain;
  private final Map<String, List<double[]>> quantities = new TreeMap<>();
  private final Map<String, List<float[]>> largeArrays = new TreeMap<>();
  private int written;
  private int pending;

  ChainWriter(Path folder, RunDescription description, int chain, int written) {
    this.folder = folder;
    this.description = description;
    this.chain = chain;
    this.written = written;
    description.quantities().forEach(q -> quantities.put(q.name(), new ArrayList<>()));
  }

  /** The most draws to add between two flushes, which bounds the memory that they take. */
  public static int capacity(RunDescription description, long mapValuesPerDraw) {
    return (int) Math.max(1, BUFFER_BYTES / bytesPerDraw(description, mapValuesPerDraw));
  }

  /** About what one draw takes, in memory and on disk. */
  public static long bytesPerDraw(RunDescription description, long mapValuesPerDraw) {
    long bytes = Float.BYTES * mapValuesPerDraw;
    for (BandInfo band : description.bands()) {
      bytes += band.detectors().size() * (32L + (long) Float.BYTES * band.gridLength());
    }
    for (Quantity quantity : description.quantities()) {
      bytes += 32L + (long) Double.BYTES * quantity.labels().size();
    }
    return bytes;
  }

  /** Copies a draw: its quantities exactly, and its other arrays in single precision. */
  public void add(Map<String, double[]> draw) {
    draw.forEach(
        (name, values) -> {
          List<double[]> rows = quantities.get(name);
          if (rows != null) {
            rows.add(values.clone());
          } else {
            largeArrays.computeIfAbsent(name, key -> new ArrayList<>()).add(floats(values));
          }
        });
    pending++;
    quantities.forEach(this::requireInEveryDraw);
    largeArrays.forEach(this::requireInEveryDraw);
  }

  private void requireInEveryDraw(String name, List<?> rows) {
    if (rows.size() != pending) {
      throw new IllegalArgumentException(name + " must be in every draw or in none");
    }
  }

  /** Writes the draws added since the last flush, if any, with the state after the last of them. */
  public void flush(Map<String, double[]> checkpoint, Origin origin) {
    if (pending == 0) {
      return;
    }
    Segment segment = Segment.in(folder, written, written + pending);
    Hdf5Writer.write(
        segment.file(),
        Segment.FORMAT,
        out -> {
          out.attribute("", "chain", chain);
          origin.entries().forEach((key, text) -> out.attribute("", key, text));
          description.write(out);
          out.put(Segment.SAMPLE, IntStream.rangeClosed(written + 1, segment.end()).toArray());
          putDraws(out);
          new TreeMap<>(checkpoint).forEach((name, v) -> out.put(Segment.CHECKPOINT + name, v));
        });
    written = segment.end();
    pending = 0;
    quantities.values().forEach(List::clear);
    largeArrays.clear();
  }

  private void putDraws(Hdf5Writer out) {
    quantities.forEach(
        (name, rows) -> {
          out.put(name, rows.toArray(double[][]::new));
          out.attribute(name, "unit", description.quantity(name).orElseThrow().unit());
        });
    largeArrays.forEach((name, rows) -> out.put(name, rows.toArray(float[][]::new)));
    for (DetectorInfo detector : description.detectors()) {
      String drift = detector.array(ArrayNames.DRIFT);
      if (largeArrays.containsKey(drift)) {
        out.attribute(drift, "unit", "fraction of mean_gain");
        out.attribute(drift, "first_pid", detector.band().firstPid());
      }
    }
  }

  private static float[] floats(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }
}
