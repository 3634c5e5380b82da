package org.gainsmith.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FiguresTest {
  @TempDir Path folder;

  private Launcher.Result writeFigures() {
    return Commands.execute(
        "report", folder.resolve("out"), "--tables", "--figures", folder.resolve("figures"));
  }

  /** The chains are long enough for their traces to be thinned, and differ in length. */
  @Test
  void theNumbersAreThoseThatNumpyFindsInTheChain() {
    SyntheticRun run = SyntheticRun.small(101).withRelativeScatter(1e-4);
    run.extend(run.write(folder.resolve("out"), 1, 1200), 2, 0, 700);
    assertThat(writeFigures().status()).isZero();
    Python.run(
        folder,
        """
        import glob, h5py, numpy as np, pandas as pd
        files = [h5py.File(name) for name in sorted(glob.glob("out/chain_0*/*.h5"))]
        kept = lambda name: np.concatenate([f[name][101:] for f in files])
        table = lambda name: pd.read_csv(f"figures/{name}.csv", index_col=0, float_precision="round_trip")
        g0, dipole = kept("g0"), 1e6 * np.linalg.norm(kept("solar_dipole"), axis=1)

        for name, draws in ("g0-band-044", g0[:, 1]), ("solar-dipole-amplitude", dipole):
            t = table("posterior_" + name)
            for row, levels in ("68 %", [16, 84]), ("95 %", [2.5, 97.5]):
                assert np.allclose(t.loc[row, ["low", "high"]], np.percentile(draws, levels), 1e-13, 0)
            assert (t.loc["histogram", "draws"] == np.histogram(draws, 40)[0]).all()

        ridge = table("posterior_g0-against-the-solar-dipole-band-030")
        assert np.allclose(ridge.iloc[:, :2], np.c_[dipole, g0[:, 0]][::2], 1e-13, 0)
        assert ridge.index[0] == "correlation %.3f" % np.corrcoef(dipole, g0[:, 0])[0, 1]
        matrix = table("posterior_correlation-of-the-mean-gains")
        assert list(matrix) == list(matrix.index) == ["030/27M", "030/28M", "044/24M"]
        gains = kept("mean_gain")[:, [0, 2, 3]]
        assert np.allclose(matrix, np.corrcoef(gains.T), 0, 1e-9) and 0.1 < matrix.iloc[0, 1] < 0.99
        relative = table("posterior_correlation-of-the-relative-gains")
        assert np.allclose(relative, np.corrcoef((gains / g0[:, [0, 0, 1]]).T), 0, 1e-9)

        running = table("convergence_running-mean-g0-band-030").loc["chain 2"]
        draws = files[1]["g0"][101:, 0]
        means = (np.cumsum(draws) / np.arange(1, 600) - g0[:, 0].mean()) / g0[:, 0].std(ddof=1)
        assert running["sample"].iloc[-1] == 700 and len(running) < 599
        assert np.allclose(running.iloc[:, 1], means[running["sample"].astype(int) - 102], 0, 1e-9)

        mean = table("gains_044-24m").loc["posterior mean"]
        rows = pd.read_csv("out/gains.csv").query("detector == '24M'")
        assert list(mean.PID) == list(rows.pid) and list(mean.mjd) == list(rows.mjd)
        assert np.allclose(mean.iloc[:, 1], 100 * (rows.gain / gains[:, 2].mean() - 1), 0, 1e-9)
        """,
        "h5py",
        "pandas");
  }

  @Test
  void everyFigureOfThePageIsAWholeFileOfItsOwnWhateverTheNames() {
    List<String> names = List.of("27M", "27m", "../<b>&\u0001", "=1+1", "ø".repeat(100));
    new SyntheticRun(5, new BandInfo("../a", names, IntStream.rangeClosed(1, 30).toArray()))
        .write(folder.resolve("out"), 2, 30);
    assertThat(writeFigures().out()).containsPattern("Wrote \\d+ figures");
    Python.run(
        folder,
        """
        import csv, glob, os, re, xml.etree.ElementTree as xml
        drawings = glob.glob("figures/*.svg")
        assert len(drawings) == open("out/report.html").read().count("<figure") > 60
        assert len({name.lower() for name in os.listdir("figures")}) == 2 * len(drawings)
        for name in drawings:
            assert re.fullmatch(r"figures/[a-z0-9_-]+\\.svg", name), name
            assert xml.parse(name).getroot().tag == "{http://www.w3.org/2000/svg}svg"
            assert "var(" not in open(name).read() and "NaN" not in open(name).read()
            rows = list(csv.reader(open(name[:-3] + "csv")))
            assert len(rows) > 1 and len({len(row) for row in rows}) == 1, name
            assert not any(cell.startswith("=") for row in rows for cell in row)
        assert ">MJD<" in open("figures/gains_a-27m.svg").read()
        """);
  }

  /** Every other pixel is unseen, so a dipole taken off after averaging would leave tens of µK. */
  @Test
  void theFrequencyMapIsAlsoShownWithoutTheFittedDipole() {
    SyntheticRun.small(5).withSkyScale(1.01).write(folder.resolve("out"), 1, 20);
    Python.run(
        folder,
        """
        import glob, os, h5py, healpy as hp, numpy as np
        dipole = h5py.File(glob.glob("out/chain_01/*.h5")[0])["solar_dipole"][5:].mean(0)
        sky = 40e-6 + dipole @ np.array(hp.pix2vec(128, np.arange(12 * 128**2), nest=True))
        sky[::2] = hp.UNSEEN
        os.mkdir("out/maps")
        hp.write_map("out/maps/030_frequency.fits", sky, nest=True, column_names=["I_STOKES"], column_units="K_CMB")
        """,
        "h5py",
        "healpy");
    assertThat(writeFigures().status()).isZero();
    Python.run(
        folder,
        """
        import numpy as np, xml.etree.ElementTree as xml
        name = "figures/maps_band-030_calibrated-map"
        values = lambda name: np.loadtxt(name + ".csv", delimiter=",", skiprows=1)[:, 1]
        assert values(name + "-i").max() > 3400
        name = "figures/maps_band-030_map-without-the-solar-dipole-i"
        assert values(name).shape == (12 * 64**2,) and np.allclose(values(name), 40, 0, 0.01)
        assert len(xml.parse(name + ".svg").findall(".//{*}image")) == 2
        """);
  }

  @Test
  void hitsAreSummedIntoTheCoarserMapThatIsShown() {
    SyntheticRun.small(5).write(folder.resolve("out"), 1, 20);
    Python.run(
        folder,
        """
        import os, healpy as hp, numpy as np
        os.mkdir("out/maps")
        hp.write_map("out/maps/030_hits.fits", np.arange(12 * 128**2) % 4.0, nest=True, column_names=["HITS"])
        """,
        "healpy");
    assertThat(writeFigures().status()).isZero();
    Python.run(
        folder,
        """
        import glob, numpy as np
        (table,) = glob.glob("figures/maps_band-030_coverage*.csv")
        assert np.array_equal(np.loadtxt(table, delimiter=",", skiprows=1)[:, 1], np.full(12 * 64**2, 6))
        """);
  }

  @Test
  void anotherClockGivesNoDatesAndSaysWhy() throws IOException {
    SyntheticRun.small(5).withClock(pid -> 2_455_000.5 + pid).write(folder.resolve("out"), 1, 20);
    Files.writeString(folder.resolve("figures"), "mine");
    assertThat(writeFigures().err()).contains("--figures must name a folder");
    Commands.execute("report", folder.resolve("out"));
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("are not Modified Julian Dates")
        .doesNotContain(">MJD<");
  }
}
