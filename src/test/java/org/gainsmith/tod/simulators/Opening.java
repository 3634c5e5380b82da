package org.gainsmith.tod.simulators;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.ReadingOptions.Velocity;

/** Opens a band of a simulator's files, with the settings that a test assigns. */
final class Opening {
  private final Path files;
  String name = "band";
  Double frequencyGhz;
  List<String> detectors = List.of();
  Double pidSeconds;
  List<String> components = List.of();
  String dataUnit;
  Long flagMask;
  Frame frame;
  TimeScale timeScale;
  TimeSplit timeSplit;
  Velocity velocity;
  Double simulationStartMjd;

  Opening(Path files) {
    this.files = files;
  }

  /** One of the {@link SimulatorCases}. */
  Opening(String set) {
    this(SimulatorCases.path(set).resolve("tod"));
  }

  SimulatorBand band(Communicator ranks) {
    ReadingOptions options =
        new ReadingOptions(
            Optional.ofNullable(pidSeconds),
            components,
            Optional.ofNullable(dataUnit),
            Optional.ofNullable(flagMask),
            Optional.ofNullable(frame),
            Optional.ofNullable(timeScale),
            Optional.ofNullable(timeSplit),
            Optional.ofNullable(velocity),
            Optional.ofNullable(simulationStartMjd));
    return SimulatorFiles.read(files, options, ranks)
        .band(name, Optional.ofNullable(frequencyGhz), detectors);
  }

  SimulatorBand band() {
    return band(new SingleRank());
  }

  ScanSource scans() {
    return band().scans();
  }

  /** One detector's samples in one PID. */
  Samples load(int pid, int detector) {
    Samples samples = new Samples();
    try (ScanReader reader = scans().open()) {
      reader.read(pid).load(detector, samples);
    }
    return samples;
  }

  void assertAgrees() {
    Expected.assertAgrees(scans(), files.getParent());
  }
}
