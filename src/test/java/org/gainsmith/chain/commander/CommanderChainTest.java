package org.gainsmith.chain.commander;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files come from h5py, in the layouts that Commander's source describes. */
class CommanderChainTest {
  private static final List<String> DETECTORS = List.of("27M", "27S");
  @TempDir static Path folder;

  @BeforeAll
  static void writeChains() {
    Python.run(
        folder,
        """
        import h5py, numpy as np, os
        gain, one = np.array([[1., 2, 3], [4, 5, 6]]), np.ones((2, 3))
        accept = np.array([[1., 1, 1], [1, 0, 1]])
        with h5py.File("chain_c0001.h5", "w") as f:
            f["parameters/x"] = 1
            for i in range(4):
                for band in ["030", "044"]:
                    g = f.create_group(f"{i:06d}/tod/{band}")
                    g["gain"], g["accept"] = gain + i, accept
                    g["xi_n"] = np.array([gain / 8, one / 4, -one, one, one, one])
            f.create_group("000004/tod/030")
        with h5py.File("old.h5", "w") as f:
            g = f.create_group("000001/tod/030")
            g["gain"], g["sigma0"], g["fknee"], g["alpha"] = gain.astype("f4"), gain, one, -2 * one
        with h5py.File("shape.h5", "w") as f:
            f["000001/tod/030/gain"], f["000001/tod/030/accept"] = gain, accept.T
        os.makedirs("c4/tod")
        for i in [1, 2]:
            with h5py.File(f"c4/tod/Planck_LFI30GHz_chain01_iter{i:04d}.h5", "w") as f:
                f["scan_ids"], f["det_names"] = [7, 5, 6], ["27S", "27M"]
                f["abs_gain"], f["detrel_gain"] = i * 1e-6, [1e-7, -1e-7]
                f["temporal_gain"], f["accept"] = gain.T * 1e-8, accept.T.astype(bool)
                f["noise_params"] = np.array([gain, one / 4, -one]).T
        """,
        "h5py");
  }

  @Test
  void takesCommander3sLastWholeIteration() {
    CommanderChain chain = read("chain_c0001.h5", "30", DETECTORS);
    assertThat(chain.gains(1, 1, 4, 0)).isEqualTo(new double[] {7, NaN, 9, NaN});
    assertThat(chain.noise(1, 3)).contains(new NoiseSpectrum(0.75, 0.25, -1));
    assertThat(chain.noise(1, 2)).isEmpty();
    assertThat(read("old.h5", "030", DETECTORS).noise(0, 2)).contains(new NoiseSpectrum(2, 1, -2));
  }

  @Test
  void addsCommander4sGainsAndConvertsThemFromRayleighJeans() {
    CommanderChain chain = read("c4", "030", DETECTORS);
    double x = 6.62607015e-34 * 28.4e9 / (1.380649e-23 * 2.72548);
    double antennaPerCmb = x * x * Math.exp(x) / Math.pow(Math.expm1(x), 2);
    double[] gains = chain.gains(0, 5, 3, 28.4);
    assertThat(gains[0]).isNaN();
    assertThat(gains[2]).isCloseTo((2 - 0.1 + 0.04) * antennaPerCmb, within(1e-12));
    assertThat(chain.noise(1, 6)).contains(new NoiseSpectrum(3, 0.25, -1));
    assertThatThrownBy(() -> chain.gains(0, 5, 3, 0)).hasMessageContaining("frequency_ghz");
  }

  @Test
  void averagesTheLaterHalfAndPairsUnnamedDetectorsByOrder() throws IOException {
    Path file = folder.resolve("chain_c0001.h5");
    Solution half = Solution.read(file, OptionalInt.empty(), Map.of());
    assertThat(half.curves().get(1).gain()).containsExactly(6.5, 8.5);
    assertThat(Solution.read(file, OptionalInt.of(0), Map.of()).curves().get(1).gain())
        .containsExactly(6, 8);
    Path table =
        Files.writeString(
            folder.resolve("t.csv"), "band,detector,pid,gain\n30,b,1,3.5\n30,a,1,5\n");
    Comparison comparison = Comparison.of(half, Solution.readTable(table));
    assertThat(comparison.rows().stream().map(row -> row.detector() + row.summary().meanPercent()))
        .containsExactly("15.0", "b0.0", "a30.0");
    assertThat(comparison.notes()).anyMatch(note -> note.contains("by order"));
    assertThat(comparison.notes())
        .anyMatch(note -> note.contains("Not compared") && note.contains("044"));
  }

  @Test
  void saysWhatDoesNotFit() throws IOException {
    Files.writeString(folder.resolve("text.h5"), "not HDF5");
    refuses("chain_c0001.h5", "070", DETECTORS, "has no band 070, only 030, 044");
    refuses("old.h5", "044", DETECTORS, "has no band 044");
    refuses("old.h5", "030", List.of("27M"), "has 2 unnamed detectors");
    refuses("c4", "030", List.of("28M"), "has no detector 28M");
    refuses("shape.h5", "030", DETECTORS, "accept has the shape [3, 2], not [2, 3]");
    refuses("text.h5", "030", DETECTORS, "not an HDF5 file");
    refuses("gone.h5", "030", DETECTORS, "no such file");
  }

  private static void refuses(String file, String band, List<String> detectors, String message) {
    assertThatThrownBy(() -> read(file, band, detectors))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(file, message);
  }

  private static CommanderChain read(String file, String band, List<String> detectors) {
    return CommanderChain.read(folder.resolve(file), band, detectors);
  }
}
