package org.gainsmith.chain.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The chains are written, and the copies read, by the HDF5 library itself. */
class Commander3CopyTest {
  private static final List<String> DIALECTS =
      List.of("plain", "latest", "packed", "packed_latest", "narrow", "user_block", "from_2020");

  private static final String WRITE_CHAINS =
      """
      import h5py, numpy as np
      def chain(name, scans=80, levels=(0.05, 0.06, 0.07), bands=("030", "044", "070"),
                real="f8", flag="f8", file={}, **storage):
          random = np.random.default_rng(1)
          with h5py.File(name + ".h5", "w", **file) as f:
              f.attrs["version"] = "3.1"
              f["parameters/cmb/unit"] = "uK_cmb"
              for sample in range(3):
                  f[f"{sample:06}/cmb/amp_alm"] = random.normal(size=(3, 50))
                  for band in bands:
                      rows = levels if band == "030" else (0.08,)
                      n = len(rows)
                      g = f.create_group(f"{sample:06}/tod/{band}")
                      accept, noise = np.ones((n, scans)), random.uniform(1, 2, (6, n, scans))
                      accept[0, 39:41] = noise[0, 0, 39] = 0
                      gain = np.outer(rows, random.normal(1, 1e-3, scans))
                      g.create_dataset("gain", data=gain, dtype=real, **storage)
                      g.create_dataset("gain0", data=np.ones(n + 1), dtype=real, **storage)
                      g.create_dataset("accept", data=accept.astype(flag), **storage)
                      for k in range(12):
                          g["gain"].attrs[f"note_{k}"] = np.arange(k + 9)
                      old = name == "from_2020"
                      g["sigma0" if old else "xi_n"] = noise[0] if old else noise
                      for key, shape in dict(chisq=(n, scans), MJD=scans, mono=n, bp_delta=(1, n + 1),
                                             x_im=2, map=(3, 48), rms=(3, 48), gain_alpha=n).items():
                          g[key] = random.normal(size=shape)
      latest = dict(libver="latest")
      chain("plain")
      chain("latest", file=latest)
      chain("packed", compression="gzip", shuffle=True, fletcher32=True)
      chain("packed_latest", file=latest, compression="gzip", track_order=True, track_times=True)
      chain("narrow", real=">f4", flag=">i4")
      chain("user_block", file=dict(userblock_size=512), flag="bool", chunks=True)
      chain("from_2020")
      chain("short", scans=59)
      chain("two_rows", levels=(0.05, 0.07))
      chain("other_band", bands=("070", "100"))
      for name in "unfinished", "shared", "no_gain0":
          chain(name)
      h5py.File("unfinished.h5", "a")["000003/cmb/amp_alm"] = [1.0]
      f = h5py.File("shared.h5", "a")
      f["000002/tod/030/again"] = f["000002/tod/030/accept"]
      del h5py.File("no_gain0.h5", "a")["000002/tod/030/gain0"]
      open("cut.h5", "wb").write(open("plain.h5", "rb").read()[:9000])
      chain("swapped", levels=(0.08, 0.05, 0.06, 0.07), bands=("030",))
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void writeRunAndChains() {
    SyntheticRun.small(2).write(folder.resolve("out"), 2, 8);
    Results.of(folder.resolve("out")).write();
    Python.run(folder, WRITE_CHAINS, "h5py");
  }

  private static Launcher.Result export(String run, String chain, String copy, String... options) {
    List<Object> words =
        new ArrayList<>(List.of("export", folder.resolve(run), "--format", "commander3"));
    words.addAll(
        List.of("--into", folder.resolve(chain + ".h5"), "--output", folder.resolve(copy + ".h5")));
    words.addAll(List.of(options));
    return Commands.execute(words.toArray());
  }

  @Test
  void onlyThreeDatasetsOfTheLastSampleChangeHoweverTheChainIsStored() throws IOException {
    for (String dialect : DIALECTS) {
      Path chain = folder.resolve(dialect + ".h5");
      byte[] before = Files.readAllBytes(chain);
      Launcher.Result result = export("out", dialect, dialect + "_new");
      assertThat(result.out())
          .as(dialect + ": " + result.err())
          .contains("/000002/tod/030; its rows are 27M, dead, 28M", "no white noise for them: 1");
      assertThat(chain).hasBinaryContent(before);
    }
    Python.run(
        folder,
        "dialects = '"
            + String.join(" ", DIALECTS)
            + "'.split()\n"
            + """
        import csv, h5py, numpy as np
        table = list(csv.DictReader(open("out/gains.csv")))
        changed = {f"000002/tod/{b}/{k}" for b in ("030", "044") for k in ("gain", "gain0", "accept")}
        for dialect in dialects:
            old, new = h5py.File(dialect + ".h5"), h5py.File(dialect + "_new.h5", "a")
            names, copied = ["/"], ["/"]
            old.visit(names.append), new.visit(copied.append)
            assert names == copied
            for name in names:
                a, b = old[name], new[name]
                assert list(a.attrs) == list(b.attrs)
                assert all(np.array_equal(a.attrs[k], b.attrs[k]) for k in a.attrs)
                if isinstance(a, h5py.Dataset):
                    assert (a.shape, a.dtype) == (b.shape, b.dtype)
                    assert np.array_equal(a[()], b[()]) == (name not in changed), (dialect, name)
            # Commander appends to the chain that it goes on with.
            new["000003/tod/030/gain"] = np.ones((3, 80))
            for band, detectors in ("030", ["27M", "dead", "28M"]), ("044", ["24M"]):
                gain, gain0, accept = (new[f"000002/tod/{band}/{k}"][()] for k in ("gain", "gain0", "accept"))
                expected = np.zeros(accept.shape)
                for row in (row for row in table if row["band"] == band):
                    at = detectors.index(row["detector"]), int(row["pid"]) - 1
                    expected[at] = int(row["accepted"])
                    wanted = gain0[0] if row["detector"] == "dead" else float(row["gain"])
                    assert gain[at] == gain.dtype.type(wanted), (dialect, at)
                expected[0, 39] = 0
                assert (accept == expected).all() and accept[0, 40] and (gain > 0.04).all()
            gain0 = new["000002/tod/030/gain0"][()]
            assert np.allclose(gain0, [0.06, -0.01, 0, 0.01], 2e-4, 0)
        """,
        "h5py");
  }

  @Test
  void lastTakesTheNewestDrawAndASampleWithoutGainsIsPassedOver() {
    assertThat(export("out", "unfinished", "draw", "--last").out())
        .contains("after 000002 have no gains");
    SyntheticRun run = SyntheticRun.small(2);
    String stored =
        Python.run(
            folder,
            "import h5py; print(h5py.File('draw.h5')['000002/tod/030/gain'][2, 29])",
            "h5py");
    assertThat(Double.parseDouble(stored))
        .isEqualTo(run.gain(1, 7, run.description().detectors().get(2), 30));
  }

  @Test
  void rowsInAnotherOrderAreNoticedAndCanBeNamed() {
    new SyntheticRun(
            2,
            new BandInfo("30", List.of("a", "b", "c", "d"), IntStream.rangeClosed(1, 80).toArray()))
        .write(folder.resolve("four"), 1, 8);
    assertThat(export("four", "swapped", "ordered").err()).contains("--detectors d,a,b,c");
    assertThat(export("four", "swapped", "ordered", "--detectors", "d,a,b").err())
        .contains("each of a, b, c, d once");
    assertThat(export("four", "swapped", "ordered", "--detectors", "d,a,b,c").status()).isZero();
    Python.run(
        folder,
        """
        import h5py, numpy as np
        g = h5py.File("ordered.h5")["000002/tod/030"]
        for means in g["gain"][()].mean(1), g["gain0"][0] + g["gain0"][1:]:
            assert np.allclose(means, [0.08, 0.05, 0.06, 0.07], 0.01, 0)
        """,
        "h5py");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      short      | holds the scans 1 to 59, but the run has the PIDs 3 to 60
      two_rows   | has 3 detectors
      other_band | has the bands 070, 100, and the run has 030, 044
      shared     | accept is shared
      no_gain0   | has no dataset 000002/tod/030/gain0
      cut        | is damaged
      absent     | no such file
      out/setup  | is no Commander3 chain
      """)
  void aChainThatDoesNotFitIsRefusedAndNothingIsWritten(String chain, String message) {
    Launcher.Result result = export("out", chain, "refused");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(chain + ".h5", message);
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("refused"));
  }

  @Test
  void theOriginalIsNeverReplaced() throws IOException {
    Files.createSymbolicLink(folder.resolve("link.h5"), folder.resolve("plain.h5"));
    for (String chain : List.of("plain", "link")) {
      assertThat(export("out", chain, "plain", "--overwrite").err()).contains("is never changed");
    }
    assertThat(export("out", "plain", "latest").err()).contains("exists already");
  }
}
