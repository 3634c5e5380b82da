package org.gainsmith.simulation;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.gainsmith.io.AtomicFile;

/** Writes a mission's true gains, in data units per K, as {@code band,detector,pid,gain}. */
public final class TruthTable {
  private TruthTable() {}

  public static void write(Mission mission, Path file) {
    write(mission.bands().stream().map(band -> mission.band(band.name())).toList(), file);
  }

  public static void write(List<SimulatedBand> bands, Path file) {
    CSVFormat format = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
    AtomicFile.write(
        file,
        partial -> {
          try (CSVPrinter csv = new CSVPrinter(Files.newBufferedWriter(partial), format)) {
            csv.printRecord("band", "detector", "pid", "gain");
            for (SimulatedBand truth : bands) {
              BandSpec band = truth.description();
              for (int i = 0; i < band.detectors().size(); i++) {
                for (int pid : truth.pids()) {
                  csv.printRecord(
                      band.name(), band.detectors().get(i).name(), pid, truth.trueGain(i, pid));
                }
              }
            }
          }
        });
  }
}
