package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanSource;

/** The calibrated time-ordered data of a band: one HDF5 file for each PID, a group per detector. */
public final class CalibratedTod {
  public static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-calibrated-tod", 1);

  private static final String FOLDER = "calibrated_tod";

  /** One detector's PID; a bad sample has NaN, and the pixel −1. */
  record Stream(
      String detector,
      double gain,
      double offsetKelvin,
      double sigmaKelvin,
      float[] signalKelvin,
      int[] pixels,
      float[] psiRadians,
      double[] correlatedKelvin) {}

  private CalibratedTod() {}

  /** Where a band's files lie in a run's output folder. */
  public static Path folder(Path output, String band) {
    return output.resolve(FOLDER).resolve(PercentEscape.OUTPUT_FILES.escape(band));
  }

  /** Removes every band's files from a run's output folder. */
  public static void clear(Path output) {
    for (Path band : OutputFolder.list(output.resolve(FOLDER), ".+")) {
      OutputFolder.list(band, "pid_\\d+\\.h5(\\.partial)?").forEach(file -> file.toFile().delete());
    }
  }

  static void write(Path folder, ScanSource source, int pid, Scan scan, List<Stream> streams) {
    Hdf5Writer.write(
        folder.resolve(String.format(Locale.ROOT, "pid_%06d.h5", pid)),
        FORMAT,
        out -> {
          out.attribute("", "pid", pid);
          out.attribute("", "start_mjd", scan.startMjd());
          out.attribute("", "nside", source.nside());
          out.attribute("", "sample_rate_hz", source.sampleRateHz());
          out.attribute(
              "", "samples_per_block", BlockGrid.of(source.sampleRateHz()).samplesPerBlock());
          streams.forEach(stream -> put(out, stream));
        });
  }

  private static void put(Hdf5Writer out, Stream stream) {
    String group = PercentEscape.OUTPUT_FILES.escape(stream.detector());
    out.put(group + "/signal", stream.signalKelvin());
    out.attribute(group + "/signal", "unit", "K_CMB");
    out.put(group + "/correlated_noise", stream.correlatedKelvin());
    out.attribute(group + "/correlated_noise", "unit", "K_CMB");
    out.put(group + "/pixel", stream.pixels());
    out.put(group + "/psi", stream.psiRadians());
    out.attribute(group + "/psi", "unit", "rad");
    out.attribute(group, "gain", stream.gain());
    out.attribute(group, "offset_K", stream.offsetKelvin());
    out.attribute(group, "sigma_K", stream.sigmaKelvin());
  }
}
