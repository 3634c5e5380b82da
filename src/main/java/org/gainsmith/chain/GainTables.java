package org.gainsmith.chain;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.CsvText;
import org.gainsmith.reduction.PidStatus;

/** Writes the tables that have a row for each detector and PID. */
final class GainTables {
  private GainTables() {}

  private interface Rows {
    void write(Writer out, DetectorInfo detector, String prefix) throws IOException;
  }

  /** Every listed PID. Where it is not accepted, the gain is what its neighbours imply. */
  static void writeGains(Results results, Path file) {
    Map<BandInfo, PidTimes> times = new HashMap<>();
    write(
        results,
        file,
        "band,detector,pid,accepted,gain,sigma,mjd\n",
        (out, detector, prefix) -> {
          Optional<GainPosterior> gains = results.gains(detector.number());
          PidTimes ofBand =
              times.computeIfAbsent(detector.band(), band -> PidTimes.of(results.run(), band));
          for (int pid : detector.band().pids()) {
            int q = detector.band().grid().position(pid);
            double gain = gains.isPresent() ? gains.get().mean()[q] : Double.NaN;
            float sigma = gains.isPresent() ? (float) gains.get().sigma()[q] : Float.NaN;
            int accepted = results.accepted(detector, pid) ? 1 : 0;
            out.write(prefix + pid + "," + accepted + "," + gain + "," + sigma + ",");
            out.write(CsvText.number(ofBand.mjd(pid)) + "\n");
          }
        });
  }

  /** Every listed PID that is not accepted, with the reason. */
  static void writeRejections(Results results, Path file) {
    write(
        results,
        file,
        "band,detector,pid,reason\n",
        (out, detector, prefix) -> {
          for (int pid : detector.band().pids()) {
            if (!results.accepted(detector, pid)) {
              PidStatus status = results.status(detector, pid);
              String reason = status == PidStatus.ACCEPTED ? "detector left out" : status.reason();
              out.write(prefix + pid + "," + reason + "\n");
            }
          }
        });
  }

  private static void write(Results results, Path file, String header, Rows rows) {
    AtomicFile.write(
        file,
        partial -> {
          try (Writer out = Files.newBufferedWriter(partial)) {
            out.write(header);
            for (DetectorInfo detector : results.run().description().detectors()) {
              rows.write(out, detector, CsvText.prefix(detector.band().name(), detector.name()));
            }
          }
        });
  }
}
