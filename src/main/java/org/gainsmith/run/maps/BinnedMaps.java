package org.gainsmith.run.maps;

import static org.gainsmith.run.maps.BinningSums.ENTRY;
import static org.gainsmith.run.maps.BinningSums.NORMAL;
import static org.gainsmith.run.maps.BinningSums.ROW;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.PixelCentres;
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

  /** Small, so that a scan of a few rings takes little memory. */
  private static final int PAGE_PIXELS = 1 << 4;

  /** Pages in a share, whose message takes 18 MB at most. */
  private static final int SHARE_PAGES = 1 << 13;

  private static final double[] NO_PAGE = {};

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
    pages = new double[grid.pixels() / world.size() / PAGE_PIXELS + 1][];
    clear();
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

  public int nside() {
    return grid.nside();
  }

  void clear() {
    Arrays.fill(pages, NO_PAGE);
  }

  /** Adds a message of {@link BinningSums} from each rank, of any pixels. Collective. */
  void distribute(double[] message) {
    if (world.size() == 1) {
      add(message);
      return;
    }
    int[] sizes = new int[world.size()];
    for (int from = 0; from < message.length; from += ENTRY) {
      sizes[(int) message[from] % sizes.length] += ENTRY;
    }
    double[][] outgoing = Arrays.stream(sizes).mapToObj(double[]::new).toArray(double[][]::new);
    Arrays.fill(sizes, 0);
    for (int from = 0; from < message.length; from += ENTRY) {
      int owner = (int) message[from] % sizes.length;
      System.arraycopy(message, from, outgoing[owner], sizes[owner], ENTRY);
      sizes[owner] += ENTRY;
    }
    Arrays.stream(world.exchange(outgoing)).forEach(this::add);
  }

  private void add(double[] message) {
    int ranks = world.size();
    for (int from = 0; from < message.length; from += ENTRY) {
      int own = (int) message[from] / ranks;
      if (pages[own / PAGE_PIXELS].length == 0) {
        pages[own / PAGE_PIXELS] = new double[PAGE_PIXELS * ROW];
      }
      double[] page = pages[own / PAGE_PIXELS];
      int at = own % PAGE_PIXELS * ROW;
      for (int k = 0; k < ROW; k++) {
        page[at + k] += message[from + 1 + k];
      }
    }
  }

  /** The number of shares into which a rank's pixels are cut; the same on all ranks. */
  int shares() {
    return -Math.floorDiv(-pages.length, SHARE_PAGES);
  }

  /** The sums of those pixels of one of this rank's shares that have hits. */
  double[] message(int share) {
    int[] hit =
        IntStream.range(share * SHARE_PAGES, Math.min(pages.length, (share + 1) * SHARE_PAGES))
            .filter(page -> pages[page].length > 0)
            .flatMap(page -> IntStream.range(page * PAGE_PIXELS, (page + 1) * PAGE_PIXELS))
            .filter(own -> sum(own, BinningSums.HITS) > 0)
            .toArray();
    double[] message = new double[ENTRY * hit.length];
    for (int i = 0; i < hit.length; i++) {
      message[ENTRY * i] = hit[i] * world.size() + world.rank();
      System.arraycopy(
          pages[hit[i] / PAGE_PIXELS], hit[i] % PAGE_PIXELS * ROW, message, ENTRY * i + 1, ROW);
    }
    return message;
  }

  /** These maps, or coarser ones if the scan leaves these full of holes. Collective. */
  public BinnedMaps withoutHoles() {
    float[] hits = hits();
    BitSet seen = new BitSet();
    IntStream.range(0, hits.length).filter(pixel -> hits[pixel] > 0).forEach(seen::set);
    int nside = (int) world.sum(world.rank() == 0 ? MapResolution.filledBy(seen, grid).nside() : 0);
    return nside == grid.nside() ? this : summedTo(new Healpix(nside));
  }

  /** The sums of a coarser pixel are those of its parts, as if it had been binned directly. */
  private BinnedMaps summedTo(Healpix coarse) {
    BinnedMaps maps = new BinnedMaps(coarse, world, solarDipoleKelvin);
    maps.inputSky = inputSky;
    maps.inputMask = inputMask;
    PixelCentres centres = new PixelCentres(grid);
    double[] n = new double[3];
    for (int share = 0; share < shares(); share++) {
      double[] message = message(share);
      for (int from = 0; from < message.length; from += ENTRY) {
        int pixel = (int) message[from];
        centres.write(pixel, n, 0);
        message[from] = coarse.pixel(n[0], n[1], n[2]);
        if (unmodelled.get(pixel / world.size())) {
          Arrays.fill(message, from + 1 + BinningSums.RESIDUAL, from + ENTRY, Double.NaN);
        }
      }
      maps.distribute(message);
    }
    return maps;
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
