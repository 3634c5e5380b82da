package org.gainsmith.chain.export;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.BinaryTable;
import nom.tam.fits.BinaryTableHDU;
import nom.tam.fits.Fits;
import nom.tam.fits.NullDataHDU;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.sampler.Quantity;

/**
 * FITS binary tables: GAINS has the rows of gains.csv, DRAWS each sample's small quantities, and
 * LABELS what the elements of those stand for.
 */
record FitsExport(StoredRun run, DrawSelection selection, Path file) implements Exporter {
  private static final int VERSION = 1;
  private static final Pattern NOT_PRINTABLE_ASCII = Pattern.compile("[^ -~]+");

  private record Column(String name, String unit, Object values) {}

  @Override
  public List<Path> files() {
    return List.of(file);
  }

  @Override
  public long bytes() {
    return 48 * run.description().detectors().stream().mapToLong(d -> d.band().pids().length).sum();
  }

  @Override
  public void write() {
    Results results = Results.of(run);
    AtomicFile.write(
        file,
        partial -> {
          try (Fits fits = new Fits()) {
            BasicHDU<?> primary = new NullDataHDU();
            primary.addValue("CREATOR", "Gainsmith", null);
            primary.addValue("GSEXPVER", VERSION, "version of this layout");
            primary.getHeader().addValue("NDRAWS", run.kept(), "draws behind GAIN and SIGMA");
            fits.addHDU(primary);
            fits.addHDU(table("GAINS", gains(results)));
            fits.addHDU(table("DRAWS", draws()));
            fits.addHDU(table("LABELS", labels()));
            fits.write(partial.toFile());
          }
        });
  }

  private List<Column> gains(Results results) {
    List<DetectorInfo> detectors = run.description().detectors();
    int rows = detectors.stream().mapToInt(d -> d.band().pids().length).sum();
    String[] bands = new String[rows];
    String[] names = new String[rows];
    int[] pids = new int[rows];
    short[] accepted = new short[rows];
    double[] gain = new double[rows];
    double[] sigma = new double[rows];
    double[] mjd = new double[rows];
    int row = 0;
    for (DetectorInfo detector : detectors) {
      GainPosterior posterior = results.gains(detector.number()).orElse(null);
      PidTimes times = PidTimes.of(run, detector.band());
      int end = row + detector.band().pids().length;
      Arrays.fill(bands, row, end, ascii(detector.band().name()));
      Arrays.fill(names, row, end, ascii(detector.name()));
      for (int pid : detector.band().pids()) {
        int q = detector.band().grid().position(pid);
        pids[row] = pid;
        mjd[row] = times.mjd(pid);
        accepted[row] = (short) (results.accepted(detector, pid) ? 1 : 0);
        gain[row] = posterior == null ? Double.NaN : posterior.mean()[q];
        sigma[row++] = posterior == null ? Double.NaN : posterior.sigma()[q];
      }
    }
    return List.of(
        new Column("BAND", "", bands),
        new Column("DETECTOR", "", names),
        new Column("PID", "", pids),
        new Column("ACCEPTED", "", accepted),
        new Column("GAIN", "K-1", gain),
        new Column("SIGMA", "K-1", sigma),
        new Column("MJD", "d", mjd));
  }

  private List<Column> draws() {
    List<Column> columns = new ArrayList<>();
    columns.add(
        new Column("CHAIN", "", eachDraw(c -> samples(c).map(s -> run.chainNumber(c))).toArray()));
    columns.add(new Column("SAMPLE", "", eachDraw(c -> samples(c).map(s -> s + 1)).toArray()));
    for (Quantity quantity : run.description().quantities()) {
      double[][][] values = run.read(quantity);
      List<double[]> rows = new ArrayList<>();
      for (int c : selection.chains(run)) {
        samples(c)
            .forEach(s -> rows.add(Arrays.stream(values).mapToDouble(v -> v[c][s]).toArray()));
      }
      String unit = quantity.unit().equals("K") ? "K" : quantity.unit().contains("/K") ? "K-1" : "";
      columns.add(new Column(columnName(quantity), unit, rows.toArray(double[][]::new)));
    }
    return columns;
  }

  private List<Column> labels() {
    List<Quantity> quantities = run.description().quantities();
    return List.of(
        new Column(
            "COLUMN",
            "",
            quantities.stream()
                .flatMap(q -> q.labels().stream().map(label -> columnName(q)))
                .toArray(String[]::new)),
        new Column(
            "LABEL",
            "",
            quantities.stream()
                .flatMap(q -> q.labels().stream().map(FitsExport::ascii))
                .toArray(String[]::new)));
  }

  private IntStream samples(int chain) {
    return Arrays.stream(selection.samples(run, chain));
  }

  private IntStream eachDraw(IntFunction<IntStream> ofChain) {
    return Arrays.stream(selection.chains(run)).flatMap(ofChain);
  }

  private static String columnName(Quantity quantity) {
    return quantity.name().toUpperCase(Locale.ROOT);
  }

  private static BinaryTableHDU table(String name, List<Column> columns) {
    BinaryTable data = new BinaryTable();
    columns.forEach(column -> data.addColumn(column.values()));
    BinaryTableHDU table = data.toHDU();
    table.addValue("EXTNAME", name, null);
    for (int i = 0; i < columns.size(); i++) {
      table.setColumnName(i, columns.get(i).name(), null);
      if (!columns.get(i).unit().isEmpty()) {
        table.addValue("TUNIT" + (i + 1), columns.get(i).unit(), null);
      }
    }
    return table;
  }

  /** FITS holds only ASCII; other characters are escaped as in a URL. */
  private static String ascii(String text) {
    return NOT_PRINTABLE_ASCII
        .matcher(text)
        .replaceAll(match -> URLEncoder.encode(match.group(), StandardCharsets.UTF_8));
  }
}
