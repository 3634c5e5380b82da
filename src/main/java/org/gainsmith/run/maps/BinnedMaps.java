package org.gainsmith.run.maps;

import static org.gainsmith.run.maps.BinningSums.NORMAL;
import static org.gainsmith.run.maps.BinningSums.ROW;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapWriter;

/**
 * One band's binned maps, m = (PᵀWP)⁻¹PᵀWy with white-noise weights W. Pixel p belongs to rank p
 * mod the number of ranks. A pixel that was not seen at enough angles gets I alone, as a weighted
 * mean, and NaN in Q and U.
 */
public final class BinnedMaps {
  /** The IQU maps that are made. */
  public enum Kind {
    FREQUENCY(
        "Calibrated sky with the Solar dipole; orbital dipole, sidelobes and 1/f noise removed"),
    CORRELATED_NOISE("Wiener estimate of the correlated noise, less each PID's offset"),
    RESIDUAL("Calibrated data less the correlated noise and the whole signal model"),
    RMS("White-noise standard deviation of the frequency map");

    private final String description;

    Kind(String description) {
      this.description = description;
    }
  }

  private static final int INPUT_COPY_NSIDE = 64;
  private static final int PAGE_PIXELS = 1 << 10;

  private final Healpix grid;
  private final Communicator world;
  private final double[] solarDipoleKelvin;

  /** The rows of this rank's pixels; a page is empty until one of its pixels is hit. */
  private final double[][] pages;

  /** Small copies of the sky and the mask that went in, for the report. */
  private Optional<SkyMap> inputSky = Optional.empty();

  private Optional<SkyMask> inputMask = Optional.empty();
  private final BitSet unmodelled = new BitSet();

  BinnedMaps(Healpix grid, Communicator world, double[] solarDipoleKelvin) {
    this.grid = grid;
    this.world = world;
    this.solarDipoleKelvin = solarDipoleKelvin;
    pages = new double[grid.pixels() / world.size() / PAGE_PIXELS + 1][0];
  }

  /** Whether this rank's heap has room for its share of the maps, and for the sky and the scans. */
  public static boolean fitsMemory(int nside, int ranks) {
    return bytes(nside, ranks) < 0.6 * (double) Runtime.getRuntime().maxMemory();
  }

  /** Refuses maps that this heap cannot hold. */
  public static void requireMemory(int nside, int ranks) {
    if (!fitsMemory(nside, ranks)) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "maps of nside %d need %.1f GB on a rank, too much for this heap; lower"
                  + " output.map_nside, use more ranks or memory, or set output.maps = false",
              nside,
              bytes(nside, ranks) / 1e9));
    }
  }

  /** Rank 0 also assembles whole maps for writing. */
  private static double bytes(int nside, int ranks) {
    return 12.0 * nside * nside * (8.0 * ROW / ranks + 24);
  }

  /** The file of one of a band's maps. */
  public static Path file(Path folder, String band, String kind) {
    return folder.resolve(
        PercentEscape.OUTPUT_FILES.escape(band) + "_" + kind.toLowerCase(Locale.ROOT) + ".fits");
  }

  /** Adds a message from {@link BinningSums#drain}. */
  void add(double[] message) {
    for (int from = 0; from < message.length; from += 1 + ROW) {
      int own = (int) message[from] / world.size();
      if (pages[own / PAGE_PIXELS].length == 0) {
        pages[own / PAGE_PIXELS] = new double[PAGE_PIXELS * ROW];
      }
      double[] page = pages[own / PAGE_PIXELS];
      for (int k = 0; k < ROW; k++) {
        page[own % PAGE_PIXELS * ROW + k] += message[from + 1 + k];
      }
    }
  }

  /** Notes a model that is subtracted: the residual is unseen wherever one of its maps is. */
  void note(SignalModel model) {
    model.sky().ifPresent(this::markUnseen);
    model.extraMaps().forEach(this::markUnseen);
    if (world.rank() == 0) {
      inputSky =
          inputSky.or(
              () -> model.sky().map(sky -> sky.atNside(Math.min(sky.nside(), INPUT_COPY_NSIDE))));
      inputMask =
          inputMask.or(
              () ->
                  model.mask().map(mask -> mask.atNside(Math.min(mask.nside(), INPUT_COPY_NSIDE))));
    }
  }

  private void markUnseen(SkyMap model) {
    float[] values = SkyMap.intensity(model.nside(), model.i()).atNside(grid.nside()).i();
    for (int pixel = world.rank(); pixel < values.length; pixel += world.size()) {
      if (Float.isNaN(values[pixel])) {
        unmodelled.set(pixel / world.size());
      }
    }
  }

  /** One of the maps, in K_CMB, on rank 0. Collective. */
  public Optional<SkyMap> stokes(Kind kind) {
    float[] i = collect(own -> solve(own, kind, 0));
    float[] q = collect(own -> solve(own, kind, 1));
    float[] u = collect(own -> solve(own, kind, 2));
    if (world.rank() != 0) {
      return Optional.empty();
    }
    // The dipole was taken out of the samples, lest its slope across a pixel leak into Q and U.
    SkyMap map = new SkyMap(grid.nside(), i, q, u);
    return Optional.of(kind == Kind.FREQUENCY ? map.plusDipole(solarDipoleKelvin) : map);
  }

  /** Samples in each pixel, on rank 0; elsewhere the array is empty. Collective. */
  public float[] hits() {
    return collect(own -> sum(own, BinningSums.HITS));
  }

  /** Writes every map as FITS. Collective. */
  public void write(Path folder, String band) {
    inputSky.ifPresent(sky -> MapWriter.write(file(folder, band, "input_sky"), sky));
    inputMask.ifPresent(mask -> MapWriter.write(file(folder, band, "input_mask"), mask));
    for (Kind kind : Kind.values()) {
      Path file = file(folder, band, kind.name());
      stokes(kind)
          .map(MapWriter::stokesColumns)
          .ifPresent(columns -> MapWriter.write(file, grid.nside(), columns, kind.description));
    }
    float[] hits = hits();
    float[] solved = collect(this::stokesSolved);
    if (world.rank() == 0) {
      MapWriter.write(
          file(folder, band, "hits"),
          grid.nside(),
          List.of(new MapColumn("HITS", "", hits), new MapColumn("SOLVED", "", solved)),
          "Samples in each pixel, and how many of I, Q and U they determine: 0, 1 or 3");
    }
  }

  private int stokesSolved(int own) {
    if (sum(own, BinningSums.HITS) == 0) {
      return 0;
    }
    double qq = covariance(own, 1, 1);
    double uu = covariance(own, 2, 2);
    double qu = covariance(own, 1, 2);
    double least = (qq + uu - Math.sqrt((qq - uu) * (qq - uu) + 4 * qu * qu)) / 2;
    return least >= SkyMap.MIN_ANGLE_VARIANCE ? 3 : 1;
  }

  /** Eliminates I, which leaves a 2 × 2 system in the covariance of the angles. */
  private double solve(int own, Kind kind, int stokes) {
    int solved = stokesSolved(own);
    if (stokes >= solved || (kind == Kind.RESIDUAL && unmodelled.get(own))) {
      return Double.NaN;
    }
    // The wanted parameter is a·mean(y) + (b, c)·covariance of y with (cos 2ψ, sin 2ψ).
    double a = stokes == 0 ? 1 : 0;
    double cos = stokes == 0 ? -mean(own, NORMAL + 1) : stokes == 1 ? 1 : 0;
    double sin = stokes == 0 ? -mean(own, NORMAL + 2) : stokes == 2 ? 1 : 0;
    double qq = covariance(own, 1, 1);
    double uu = covariance(own, 2, 2);
    double qu = covariance(own, 1, 2);
    double inverse = solved == 3 ? 1 / (qq * uu - qu * qu) : 0;
    double b = (uu * cos - qu * sin) * inverse;
    double c = (qq * sin - qu * cos) * inverse;
    if (kind == Kind.RMS) {
      return Math.sqrt((a + b * cos + c * sin) / sum(own, NORMAL));
    }
    int y =
        switch (kind) {
          case FREQUENCY -> BinningSums.FREQUENCY;
          case CORRELATED_NOISE -> BinningSums.CORRELATED;
          default -> BinningSums.RESIDUAL;
        };
    double level = mean(own, y);
    return a * level
        + b * (mean(own, y + 1) - level * mean(own, NORMAL + 1))
        + c * (mean(own, y + 2) - level * mean(own, NORMAL + 2));
  }

  /** Of elements j and k, each 1 or 2, of (1, cos 2ψ, sin 2ψ). */
  private double covariance(int own, int j, int k) {
    return mean(own, NORMAL + 1 + j + k) - mean(own, NORMAL + j) * mean(own, NORMAL + k);
  }

  private double mean(int own, int element) {
    return sum(own, element) / sum(own, NORMAL);
  }

  private double sum(int own, int element) {
    double[] page = pages[own / PAGE_PIXELS];
    return page.length == 0 ? 0 : page[own % PAGE_PIXELS * ROW + element];
  }

  private float[] collect(IntToDoubleFunction ofOwnPixel) {
    int ranks = world.size();
    double[][] outgoing = new double[ranks][0];
    outgoing[0] = new double[(grid.pixels() - world.rank() + ranks - 1) / ranks];
    Arrays.setAll(outgoing[0], ofOwnPixel);
    double[][] incoming = world.exchange(outgoing);
    float[] values = new float[world.rank() == 0 ? grid.pixels() : 0];
    for (int pixel = 0; pixel < values.length; pixel++) {
      values[pixel] = (float) incoming[pixel % ranks][pixel / ranks];
    }
    return values;
  }
}
