package org.gainsmith.chain.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.commander.CommanderIndex;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.chain.export.Export.Format;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExportTest {
  private static final EnumSet<Format> GAIN_FORMATS = EnumSet.complementOf(EnumSet.of(Format.SKY));
  private static final SyntheticRun RUN = SyntheticRun.small(4);
  @TempDir static Path folder;
  private static Path out;

  /** Chain 2's sixth sample, for 28M at PID 30. */
  private static double probe;

  @BeforeAll
  static void exportTwoUnequalChains() {
    out = folder.resolve("out");
    RUN.extend(RUN.write(out, 1, 3, 7, 10), 2, 0, 8);
    Results.of(out).write();
    for (Format format : GAIN_FORMATS) {
      export(format, DrawSelection.AFTER_BURN_IN, format.defaultTarget(out));
    }
    probe = RUN.gain(2, 5, RUN.description().detectors().get(2), 30);
  }

  @Test
  void xarrayOpensTheMergedFileAndTheManualsExamplesRun() throws IOException {
    String manual = Files.readString(Path.of("docs", "output-files.md"));
    String examples =
        Pattern.compile("(?s)```python\n(.*?)```")
            .matcher(manual)
            .results()
            .map(match -> match.group(1))
            .collect(Collectors.joining());
    String printed =
        Python.run(
            folder,
            examples
                + """
                import pandas as pd
                table = pd.read_csv("out/gains.csv", dtype={"band": str})
                assert gain.shape == (6, 58)
                assert np.allclose(gain.mean(0)[27], chain.gain.sel(chain=1, detector="27M", pid=30).mean(), 1e-13, 0)
                for engine in ["netcdf4", "h5netcdf"]:
                    ds = xr.open_dataset("out/export/merged.h5", engine=engine)
                    assert dict(ds.gain.sizes) == {"chain": 2, "draw": 6, "detector": 4, "pid": 68}
                    assert ds.g0.dims == ("chain", "draw", "band") and list(ds.band) == ["030", "044"]
                    assert list(ds.detector_band) == ["030", "030", "030", "044"]
                    assert ds["sample"].values.tolist() == [[5, 6, 7, 8, 9, 10], [5, 6, 7, 8, 0, 0]]
                    rows = dict(detector=xr.DataArray(table.detector), pid=xr.DataArray(table.pid))
                    mean = ds.gain.mean(["chain", "draw"]).sel(rows)
                    assert np.allclose(mean, table.gain, 1e-13, 0, equal_nan=True)
                    assert (ds.accepted.sel(rows).values == table.accepted).all()
                    assert ds.accepted.sum() == table.accepted.sum()
                print(float(ds.gain.sel(chain=2, draw=1, detector="28M", pid=30)))
                """,
            "xarray",
            "netCDF4",
            "h5netcdf",
            "h5py");
    assertThat(printed).endsWith(probe + "\n");
  }

  @Test
  void h5pyReadsCommandersLayouts() {
    String printed =
        Python.run(
            out.resolve("export"),
            """
            import h5py, numpy as np
            c3 = h5py.File("commander3/chain_c0002.h5", "r")
            assert list(c3) == ["000005", "000006", "000007", "000008"]
            g = c3["000006/tod/030"]
            assert g["gain"].shape == g["accept"].shape == (3, 60) and g["xi_n"].shape == (3, 3, 60)
            assert np.isfinite(g["gain"]).all() and abs(g["gain0"][1:].sum()) < 1e-15
            assert list(np.flatnonzero(g["accept"][0] == 0) + 1) == [1, 2, 17, 20, 21, 22, 23, 24, 34, 51]
            assert not g["accept"][1].any()
            c4 = h5py.File("commander4/tod/gainsmith_030_chain02_iter0006.h5", "r")
            pids = c4["scan_ids"][:]
            assert c4["metadata/band_unit"].asstr()[()] == "K_CMB" and c4["abs_gain"][()] == g["gain0"][0]
            assert list(c4["det_names"].asstr()) == ["27M", "dead", "28M"]
            total = c4["abs_gain"][()] + c4["detrel_gain"][:] + c4["temporal_gain"][:]
            assert np.allclose(total.T, g["gain"][:][:, pids - 1], 1e-14, 0)
            assert (c4["accept"][:].T == g["accept"][:][:, pids - 1]).all()
            assert (c4["noise_params"][:].T == g["xi_n"][:][:, :, pids - 1]).all()
            print(g["gain"][2, 29])
            """,
            "h5py");
    assertThat(Double.parseDouble(printed)).isEqualTo(probe);
  }

  @Test
  void astropyReadsTheTables() {
    String printed =
        Python.run(
            out,
            """
            import csv, numpy as np
            from astropy.io import fits
            f = fits.open("export/gains.fits")
            f.verify("exception")
            rows, gains = list(csv.DictReader(open("gains.csv"))), f["GAINS"].data
            for key in ["band", "detector", "pid", "accepted"]:
                assert [str(v) for v in gains[key]] == [row[key] for row in rows], key
            for key in ["gain", "sigma"]:
                assert np.allclose(gains[key], [float(row[key]) for row in rows], 1e-6, 0, True)
            draws, labels = f["DRAWS"].data, f["LABELS"].data
            assert list(labels["label"][labels["column"] == "G0"]) == ["030", "044"]
            print(draws["g0"][(draws["chain"] == 2) & (draws["sample"] == 6)][0, 1])
            """,
            "astropy");
    assertThat(Double.parseDouble(printed)).isEqualTo(RUN.draw(2, 5).get("g0")[1]);
  }

  @Test
  void commandersLayoutsReadBackAsTheSameSolution() {
    Solution ours = Solution.read(out, OptionalInt.empty(), Map.of());
    for (Format format : List.of(Format.COMMANDER3, Format.COMMANDER4)) {
      Solution exported = Solution.read(format.defaultTarget(out), OptionalInt.empty(), Map.of());
      Comparison comparison = Comparison.of(ours, exported);
      assertThat(comparison.rows().stream().map(row -> row.summary().pids()))
          .containsExactly(100, 50, 50, 57, 57);
      assertThat(comparison.rows()).allMatch(row -> row.summary().maxAbsPercent() < 1e-12);
      assertThat(exported.curves().get(0).sigma()[9])
          .isCloseTo(ours.curves().get(0).sigma()[9], withinPercentage(1e-6));
    }
  }

  @Test
  void selectsSamplesAndReplacesNothingUnasked() {
    Path target = folder.resolve("some");
    assertThat(export(Format.COMMANDER4, new DrawSelection(true, 7, false), target))
        .map(file -> file.getFileName().toString())
        .filteredOn(name -> name.contains("044_chain01"))
        .containsExactly("gainsmith_044_chain01_iter0001.h5", "gainsmith_044_chain01_iter0008.h5");
    assertThatThrownBy(() -> export(Format.COMMANDER4, new DrawSelection(false, 1, true), target))
        .hasMessageContaining("chain02_iter0008.h5: exists already");
    assertThat(target.resolve("tod/gainsmith_030_chain01_iter0010.h5")).doesNotExist();
  }

  @Test
  void namesCannotLeaveTheFolder(@TempDir Path other) {
    new SyntheticRun(0, new BandInfo("../é", List.of("ø/1"), new int[] {0, 1, 2}))
        .write(other, 1, 1);
    for (Format format : GAIN_FORMATS) {
      Path target = format.defaultTarget(other);
      assertThat(
              Export.write(
                  StoredRun.open(other), format, DrawSelection.AFTER_BURN_IN, target, false))
          .allMatch(file -> file.normalize().startsWith(target) && Files.isRegularFile(file));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"COMMANDER3", "COMMANDER4"})
  void anyBandsNameComesBackAndTwoExportsAreNeverMixed(Format format, @TempDir Path other) {
    Path target = other.resolve("export");
    SyntheticRun run =
        new SyntheticRun(0, new BandInfo("é 30+%", List.of("ø"), new int[] {1, 2, 3}));
    run.extend(run.write(other.resolve("long"), 1, 4), 2, 0, 4);
    run.write(other.resolve("short"), 1, 2);
    Export.write(
        StoredRun.open(other.resolve("long")), format, DrawSelection.AFTER_BURN_IN, target, false);
    StoredRun second = StoredRun.open(other.resolve("short"));
    DrawSelection last = new DrawSelection(false, 1, true);
    Export.write(second, format, last, target, true);

    var bands = CommanderIndex.of(target).bands();
    assertThat(bands).containsOnlyKeys("é 30+%");
    assertThat(bands.get("é 30+%"))
        .singleElement()
        .extracting(i -> i.sample().get().detectors())
        .isEqualTo(List.of("ø"));
  }

  @ParameterizedTest
  @EnumSource(names = {"MERGED", "FITS"})
  void compareReadsTheExportAsItReadsTheRun(Format format, @TempDir Path other) {
    assertSameCurves(format.defaultTarget(out), out, OptionalInt.empty());
    int[] pids = {1, 2, 5};
    new SyntheticRun(
            2,
            new BandInfo("é%41", List.of("ø/1", "b"), pids),
            new BandInfo("x", List.of("b"), pids))
        .write(other, 2, 6);
    Path all = format.defaultTarget(other);
    Export.write(StoredRun.open(other), format, new DrawSelection(true, 1, false), all, false);
    assertSameCurves(all, other, OptionalInt.empty());
    if (format == Format.MERGED) {
      assertSameCurves(all, other, OptionalInt.of(4));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MERGED", "FITS"})
  void compareRefusesAnExportThatIsCutShort(Format format, @TempDir Path other) throws IOException {
    byte[] whole = Files.readAllBytes(format.defaultTarget(out));
    Path cut = Files.write(other.resolve("cut"), Arrays.copyOf(whole, whole.length / 3));
    assertThatThrownBy(() -> Solution.read(cut, OptionalInt.empty(), Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("cut", "damaged");
  }

  private static void assertSameCurves(Path export, Path run, OptionalInt burnIn) {
    assertThat(Solution.read(export, burnIn, Map.of()).curves())
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-14, Double.class)
        .isEqualTo(Solution.read(run, burnIn, Map.of()).curves());
  }

  @Test
  void everyLayoutHasTheTimes() {
    Python.run(
        out.resolve("export"),
        """
        import h5py, numpy as np, xarray as xr
        from astropy.io import fits
        gain = xr.open_dataset("merged.h5").gain.sel(detector="28M")
        assert gain.mjd.sel(pid=30) == 55007.5 and np.isnan(gain.mjd.sel(pid=[22, 70])).all()
        table = fits.getdata("gains.fits", "GAINS")
        assert table.names[-1] == "MJD" and (table["MJD"] == 55000 + table["PID"] / 4).all()
        mjd = h5py.File("commander3/chain_c0001.h5")["000010/tod/030/MJD"][:]
        assert mjd.shape == (60,) and list(mjd[[0, 2, 21, 29]]) == [0, 55000.75, 0, 55007.5]
        four = h5py.File("commander4/tod/gainsmith_044_chain01_iter0010.h5")
        assert (four["mjd"][:] == 55000 + four["scan_ids"][:] / 4).all()
        """,
        "h5py",
        "xarray",
        "astropy");
  }

  private static List<Path> export(Format format, DrawSelection selection, Path target) {
    return Export.write(StoredRun.open(out), format, selection, target, false);
  }
}
