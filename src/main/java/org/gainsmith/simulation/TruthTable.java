package org.gainsmith.simulation;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.gainsmith.io.AtomicFile;

/** Writes a mission's true gains, in data units per K, as {@code band,detector,pid,gain}. */
public final class TruthTable {
  private TruthTable() {}

  public static void write(Mission mission, Path file) {
    CSVFormat format = CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();
    AtomicFile.write(
        file,
        partial -> {
          try (CSVPrinter csv = new CSVPrinter(Files.newBufferedWriter(partial), format)) {
            csv.printRecord("band", "detector", "pid", "gain");
            for (Band band : mission.bands()) {
              SimulatedBand truth = mission.band(band.name());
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
