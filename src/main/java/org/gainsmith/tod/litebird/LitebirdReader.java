package org.gainsmith.tod.litebird;

import io.jhdf.api.Dataset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.files.Attributes;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.observations.DataUnit;
import org.gainsmith.tod.observations.FileHeader;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.RecordingReader;
import org.gainsmith.tod.pointing.DetectorPointing;

/** Reads the samples of one litebird_sim file. */
final class LitebirdReader implements RecordingReader {
  /** What the other files and the settings decide about this one. Times are TT since J2000. */
  record Reading(
      Frame frame,
      double quaternionStartSeconds,
      double observationStartSeconds,
      SpacecraftOrbit orbit) {}

  private record Component(TimeSeries values, DataUnit unit) {}

  private final TodFile file;
  private final FileHeader<LitebirdDetails> header;
  private final SpacecraftOrbit orbit;
  private final long flagMask;
  private final LitebirdPointing pointing;
  private final List<Component> components = new ArrayList<>();
  private final Map<String, Optional<RunLengthFlags>> flagsByName = new HashMap<>();

  LitebirdReader(
      TodFile file, FileHeader<LitebirdDetails> header, Reading reading, ReadingOptions options) {
    this.file = file;
    this.header = header;
    orbit = reading.orbit;
    // The simulator gives its bits no meaning, so any of them marks a sample as bad.
    flagMask = options.flagMask().orElse(-1L);
    pointing = new LitebirdPointing(file, header, reading);
    for (String name : header.details().components()) {
      Dataset dataset = file.dataset(file.root(), name);
      components.add(
          new Component(
              TimeSeries.byRow(
                  file, dataset, header.detectors().size(), header.span().samples(), 1),
              DataUnit.of(options, new Attributes(file, dataset).findText("units"))));
    }
  }

  @Override
  public void addSignal(int row, int first, int count, double[] sums, int at) {
    for (Component component : components) {
      double factor = component.unit.factor(header.detectors().get(row));
      component.values.addTo(row, first, count, factor, sums, at);
    }
  }

  @Override
  public void markBad(int row, int first, int count, int[] flags, int at) {
    for (String name : List.of("global_flags", String.format(Locale.ROOT, "flags_%04d", row))) {
      flagsByName
          .computeIfAbsent(name, this::readFlags)
          .ifPresent(runs -> runs.mark(first, count, flags, at));
    }
  }

  private Optional<RunLengthFlags> readFlags(String name) {
    return file.find(file.root(), name, Dataset.class)
        .filter(any -> flagMask != 0)
        .map(dataset -> new RunLengthFlags(file, dataset, header.span().samples(), flagMask));
  }

  @Override
  public IntFunction<DetectorPointing> pointing(int first, int count) {
    return pointing.read(first, count);
  }

  @Override
  public double[] velocityMetresPerSecond(int sample) {
    return orbit.velocityMetresPerSecond(header.span().secondsAt(sample));
  }
}
