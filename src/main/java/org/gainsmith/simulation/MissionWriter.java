package org.gainsmith.simulation;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.sky.fits.MapWriter;

/**
 * Writes a mission as an analyst would receive it: for each band a folder of Commander3 files, maps
 * and beams; and beside them the true gains and a run file that models every injected effect.
 */
public final class MissionWriter {
  public static final String RUN_FILE = "run.toml";
  public static final String TRUTH_FILE = "truth.csv";
  private static final String TRUE_SKY_FILE = "true_sky.fits";

  /** A file is built in memory; within that bound it holds a day's PIDs, as LFI's do. */
  private static final double SAMPLES_PER_FILE = 1 << 24;

  private static final int PIDS_PER_FILE = 24;

  /** Of the correction to a map that has an error; a year of short PIDs supports it. */
  private static final int SAMPLED_NSIDE = 8;

  private final Path folder;
  private final StringBuilder run = new StringBuilder();

  private MissionWriter(Path folder) {
    this.folder = folder;
  }

  /** Writes everything and returns the run file. */
  public static Path write(Mission mission, Path folder, int threads) {
    return write(mission, folder, threads, pids -> {});
  }

  /** As above, and tells {@code written}, on the calling thread, how many more PIDs are done. */
  public static Path write(Mission mission, Path folder, int threads, IntConsumer written) {
    MissionWriter writer = new MissionWriter(folder);
    writer.run.append(
        """
        # Calibrates the simulated data in this folder. The true gains are in truth.csv.
        [chain]
        output = "out"
        samples = 1000
        burn_in = 100
        chains = 2
        seed = 1
        """);
    writer.run.append(skyTable(mission));
    for (BandSpec band : mission.bands()) {
      SimulatedBand source = mission.band(band.name());
      writer.writeData(source, threads, written);
      writer.writeModel(source);
    }
    TruthTable.write(mission, folder.resolve(TRUTH_FILE));
    writeText(folder.resolve(RUN_FILE), writer.run);
    return folder.resolve(RUN_FILE);
  }

  private static String skyTable(Mission mission) {
    StringBuilder keys = new StringBuilder();
    if (mission.mapError().isPresent()) {
      int nside = mission.mapError().get().nsideFor(mission.sky().nside());
      for (BandSpec band : mission.bands()) {
        nside = Math.min(nside, band.nside());
      }
      keys.append("mode = \"map\"\nnside = ")
          .append(Math.min(SAMPLED_NSIDE, Integer.highestOneBit(nside)))
          .append('\n');
    }
    if (!mission.sky().quadrupoleKelvin().isEmpty()) {
      keys.append("quadrupole = \"sample\"\n");
    }
    return keys.isEmpty() ? "" : "\n[sky]\n" + keys;
  }

  /** The folder that holds a band's files. */
  public static String folderName(BandSpec band) {
    return "band_" + band.name();
  }

  /** Roughly the disk space that a mission takes, in bytes. */
  public static double bytes(Mission mission) {
    Survey survey = mission.survey();
    double perPid = 0;
    for (BandSpec band : mission.bands()) {
      double samples = survey.pidSeconds() * band.sampleRateHz();
      perPid += band.detectors().size() * (1500 + samples * (band.diodes() ? 8.5 : 5.5));
    }
    return perPid * survey.observed().length;
  }

  private void writeData(SimulatedBand source, int threads, IntConsumer written) {
    BandSpec band = source.description();
    run.append("\n[[band]]\nname = \"").append(band.name()).append("\"\n");
    Path list = declare("filelist", band, "filelist.txt");
    int[] pids = source.pids();
    double samples = source.survey().pidSeconds() * band.sampleRateHz() * band.detectors().size();
    int perFile = (int) Math.max(1, Math.min(PIDS_PER_FILE, SAMPLES_PER_FILE / samples));
    StringBuilder rows = new StringBuilder().append(pids.length).append('\n');
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      List<CompletableFuture<Integer>> files = new ArrayList<>();
      for (int first = 0; first < pids.length; first += perFile) {
        int[] held = Arrays.copyOfRange(pids, first, Math.min(pids.length, first + perFile));
        String name = String.format(Locale.ROOT, "tod_%06d.h5", files.size() + 1);
        for (int pid : held) {
          rows.append(
              String.format(Locale.ROOT, "%d \"%s\" %.0f 0.0 0.0\n", pid, name, source.cost(pid)));
        }
        files.add(
            CompletableFuture.supplyAsync(
                () -> {
                  new Commander3Writer(source).write(list.resolveSibling(name), held);
                  return held.length;
                },
                pool));
      }
      files.forEach(file -> written.accept(file.join()));
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } finally {
      pool.shutdownNow();
    }
    if (band.diodes()) {
      new Commander3Writer(source)
          .writeDifferenced(declare("precomp_l2", band, "precomp_L2_" + band.name() + ".h5"));
    }
    writeText(list, rows);
  }

  private void writeModel(SimulatedBand source) {
    BandSpec band = source.description();
    Optics optics = band.optics();
    run.append("frequency_ghz = ").append(band.frequencyGhz()).append('\n');
    MapWriter.write(declare("sky_map", band, "sky.fits"), source.skyMap());
    MapWriter.write(declare("mask", band, "mask.fits"), source.mask());
    if (source.hasMapError()) {
      MapWriter.write(folder.resolve(folderName(band)).resolve(TRUE_SKY_FILE), source.trueSkyMap());
    }
    if (band.detectors().stream().anyMatch(detector -> source.lagSeconds(detector) != 0)) {
      run.append("fit_time_lag = true\n");
    }
    if (optics.fwhmArcmin() != 0) {
      run.append("sky_fwhm_arcmin = ").append(optics.fwhmArcmin()).append('\n');
    }
    if (!optics.hasLobe()) {
      run.append("pencil_beams = true\n");
    }
    if (optics.spill() != 0) {
      BeamFiles.writeMoments(band, declare("beam_moments", band, "beam_moments.csv"));
    }
    if (optics.sidelobeFraction() != 0) {
      BeamFiles.writeInstrument(band, declare("sidelobes", band, "instrument.h5"));
    }
    if (band.templateAmplitude() != 0) {
      run.append("\n[[band.template]]\nname = \"ecliptic\"\n");
      MapWriter.write(declare("map", band, "ecliptic.fits"), source.template());
    }
    for (int i = 0; i < band.detectors().size(); i++) {
      DetectorSpec detector = band.detectors().get(i);
      if (detector.foregroundScale() != 1) {
        run.append("\n[[band.detector]]\nname = \"").append(detector.name()).append("\"\n");
        MapWriter.write(
            declare("sky_map", band, "sky_" + detector.name() + ".fits"), source.skyMap(i));
      }
    }
  }

  /** Names a band's file in the run file, and returns where it goes. */
  private Path declare(String key, BandSpec band, String name) {
    String relative = folderName(band) + "/" + name;
    run.append(key).append(" = \"").append(relative).append("\"\n");
    return folder.resolve(relative);
  }

  private static void writeText(Path file, CharSequence text) {
    AtomicFile.write(file, partial -> Files.writeString(partial, text));
  }
}
