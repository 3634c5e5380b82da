package org.gainsmith.tod.commander;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.SharedData;
import org.gainsmith.testing.ThreadRanks;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Unusual, wrong and damaged files, and fingerprints. */
class CommanderSourceTest {
  @TempDir Path folder;

  /** A file of one PID and three samples, with some datasets replaced, or left out if "". */
  private Path listOf(Map<String, Object> changes) throws IOException {
    Map<String, Object> datasets = new HashMap<>();
    datasets.put("common/fsamp", 10f);
    datasets.put("common/nside", (short) 2);
    datasets.put("000007/common/ntod", 3);
    datasets.put("000007/common/vsun", new float[] {3e4f, 0, 0});
    datasets.put("000007/d/pix", new short[][] {{0, 5, 47}});
    datasets.put("000007/d/psi", new double[] {0, -Math.PI / 2, 5 * Math.PI});
    datasets.put("000007/d/flag", new long[] {0, 0xFFFF_FFFFL, 0});
    datasets.put("000007/d/tod", new int[] {-1, 2, 3});
    datasets.putAll(changes);
    datasets.values().removeIf(""::equals);
    try (WritableHdfFile file = HdfFile.write(folder.resolve("a.h5"))) {
      datasets.forEach(
          (path, data) -> {
            String[] names = path.split("/", -1);
            WritableGroup group = file;
            for (String name : Arrays.copyOf(names, names.length - 1)) {
              group =
                  group.getChild(name) instanceof WritableGroup old ? old : group.putGroup(name);
            }
            group.putDataset(
                names[names.length - 1],
                data,
                path.endsWith("/tod") && data instanceof int[]
                    ? DatasetCreationOptions.builder().chunkDimensions(2).deflate(4).build()
                    : DatasetCreationOptions.DEFAULT);
          });
    }
    return Files.writeString(folder.resolve("list.txt"), "1\n7 a.h5\n");
  }

  /** Reads everything and returns the last samples. */
  private static Samples readAll(Path list) {
    ScanSource source = CommanderSource.open(list);
    Samples samples = new Samples();
    try (ScanReader reader = source.open()) {
      for (int pid : source.pids()) {
        Scan scan = reader.read(pid);
        for (int detector = 0; detector < source.detectors().size(); detector++) {
          scan.noise(detector);
          scan.load(detector, samples);
        }
      }
    }
    return samples;
  }

  @Test
  void takesAnyNumericWidthScalarsRowsAndChunks() throws IOException {
    Samples samples = readAll(listOf(Map.of()));
    assertThat(samples.signal()).startsWith(-1, 2, 3);
    assertThat(samples.pixels()).startsWith(0, 5, 47);
    assertThat(samples.flags()).startsWith(0, -1, 0);
    assertThat(samples.angleBins()).startsWith(0, 3 << 14, 2 << 14);
  }

  @Test
  void anUnknownAngleSpoilsItsSampleAndAFlaggedPixelMayBeAnything() throws IOException {
    Samples samples =
        readAll(
            listOf(
                Map.of(
                    "000007/d/psi", new double[] {0, 0, Double.NaN},
                    "000007/d/pix", new int[] {0, -1, 1})));
    assertThat(samples.signal()[1]).isEqualTo(2);
    assertThat(samples.signal()[2]).isNaN();
  }

  static Stream<Arguments> wrongDatasets() {
    return Stream.of(
        Arguments.of("000007/common/vsun", new double[] {0, 29.8, 0}, "seems to be in km/s;"),
        Arguments.of("000007/common/vsun", new double[] {3.6e5, 0, 0}, "include the Solar motion"),
        Arguments.of("000007/common/vsun", new double[] {380, 0, 0}, "in km/s and to include"),
        Arguments.of("000007/common/vsun", new double[] {Double.NaN, 0, 0}, "vsun is not finite"),
        Arguments.of("000007/common/vsun", "", "has no dataset /000007/common/vsun"),
        Arguments.of("000007/common/ntod", 1L << 40, "is 1099511627776, outside the limits"),
        Arguments.of("000007/common/ntod", 4, "holds 3 values, not 4"),
        Arguments.of(
            "common/nside", 16384, "/common/nside is 16384, outside the limits of 1 to 8192"),
        Arguments.of("common/fsamp", -1.0, "/common/fsamp is -1.0"),
        Arguments.of("common/det", "d, d", "names a detector twice"),
        Arguments.of("common/det", "LFId", "names LFId, but PID 7 holds d"),
        Arguments.of("000007/d/pix", new int[] {0, 1, 48}, "pixel 48, which nside 2 does not have"),
        Arguments.of("000007/d/psi", new int[] {1, 2, 3}, "there is no /common/npsi"),
        Arguments.of("000007/d/tod", new String[] {"a", "b", "c"}, "tod does not hold numbers"),
        Arguments.of("000007/d/tod", "", "has no dataset /000007/d/tod"));
  }

  @ParameterizedTest
  @MethodSource("wrongDatasets")
  void namesTheFileAndTheCause(String path, Object data, String message) throws IOException {
    assertRefused(listOf(Map.of(path, data)), message);
  }

  private void assertRefused(Path list, String message) {
    assertThatThrownBy(() -> readAll(list))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(folder.resolve("a.h5") + ": ")
        .hasMessageContaining(message);
  }

  @Test
  void saysWhyAFileCannotBeOpened() throws IOException {
    Path list = listOf(Map.of());
    Path file = folder.resolve("a.h5");
    assertRefused(Files.writeString(folder.resolve("other.txt"), "8 a.h5"), "does not hold PID 8");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 300));
    assertRefused(list, "is truncated: it has 300 of its");
    Files.writeString(file, "<html>Not found</html>");
    assertRefused(list, "is not an HDF5 file");
    Files.writeString(file, "");
    assertRefused(list, "is empty");
    Files.delete(file);
    assertRefused(list, "no such file (named on line 2");
  }

  /** PID 7 of detector d, and PID 8 with this detector and speed. */
  private Path twoPids(String detector, double speed) throws IOException {
    listOf(
        Map.of(
            "000008/common/ntod",
            1,
            "000008/common/vsun",
            new double[] {speed, 0, 0},
            "000008/" + detector + "/pix",
            1,
            "000008/" + detector + "/psi",
            0.5,
            "000008/" + detector + "/flag",
            0,
            "000008/" + detector + "/tod",
            9.0));
    return Files.writeString(folder.resolve("list.txt"), "7 a.h5\n8 a.h5");
  }

  @Test
  void aDetectorThatTheFirstPidLacksIsNotLostInSilence() throws IOException {
    Path list = twoPids("e", 3e4);
    assertRefused(list, "PID 8 holds detector e, which PID 7 lacks");
    var both = new CommanderSource.Options(List.of("d", "e"), Optional.empty(), false, 0);
    Samples samples = new Samples();
    try (ScanReader reader = CommanderSource.open(list, both).open()) {
      assertThat(reader.read(7).load(1, samples)).isFalse();
      assertThat(reader.read(8).load(1, samples)).isTrue();
    }
    assertThat(samples.signal()).startsWith(9);
    var mistyped = new CommanderSource.Options(List.of("f"), Optional.empty(), false, 0);
    assertThatThrownBy(() -> CommanderSource.open(list, mistyped))
        .hasMessageContaining("has no detector f, only d, e");
  }

  @Test
  void refusesAVelocityThatWasLeftAtZeroInOnePid() throws IOException {
    assertRefused(twoPids("d", 0), "/000008/common/vsun is zero, but that of PID 7 is not");
  }

  @Test
  void refusesADataFileInPlaceOfThePrecompFile() throws IOException {
    var options =
        new CommanderSource.Options(List.of(), Optional.of(folder.resolve("a.h5")), false, 0);
    try (ScanReader reader = CommanderSource.open(listOf(Map.of()), options).open()) {
      assertThatThrownBy(() -> reader.read(7)).hasMessageContaining("no precomp_L2 file");
    }
  }

  @Test
  void dataWithoutAnglesAreReadAndSaySo() throws IOException {
    assertThat(CommanderSource.open(listOf(Map.of())).hasAngles()).isTrue();
    Path list = listOf(Map.of("000007/d/psi", ""));
    assertThat(CommanderSource.open(list).hasAngles()).isFalse();
    assertThat(readAll(list).pixels()).startsWith(0, 5, 47);
    assertRefused(
        listOf(Map.of("000007/d/psi", "", "000007/e/psi", 0.5)), "no dataset /000007/d/psi");
  }

  @Test
  void refusesDifferentialData() throws IOException {
    int[] pixels = {0, 1, 2};
    Map<String, Object> twoBeams =
        Map.of("000007/d/pix", "", "000007/d/pixA", pixels, "000007/d/pixB", pixels);
    assertRefused(listOf(twoBeams), "differential data are not supported");
  }

  @Test
  void aHalfRingFileIsReadOnlyOnceItsHalfIsKnown() throws IOException {
    Path list =
        listOf(
            Map.of(
                "000007/common/ntod", 5,
                "000007/d/pix", new int[] {10, 11, 12, 13, 14},
                "000007/d/psi", new double[] {Double.NaN, 0, Math.PI, Double.NaN, 0},
                "000007/d/flag", new int[] {0, 1, 2, 3, 4}));
    Path half = folder.resolve("precomp.h5");
    try (WritableHdfFile file = HdfFile.write(half)) {
      file.putDataset("000007", new float[][] {{8, 9}});
    }
    Function<PrecompRows, CommanderSource> open =
        rows ->
            CommanderSource.open(
                list, new CommanderSource.Options(List.of(), Optional.of(half), false, 0, rows));
    assertThatThrownBy(open.apply(PrecompRows.WHOLE)::hasHalfRows)
        .hasMessageContainingAll("precomp.h5", "half-ring", "precomp_rows");
    Samples samples = new Samples();
    try (ScanReader reader = open.apply(PrecompRows.FIRST_HALF).open()) {
      reader.read(7).load(0, samples);
    }
    assertThat(samples.pixels()).startsWith(10, 11);
    try (ScanReader reader = open.apply(PrecompRows.SECOND_HALF).open()) {
      reader.read(7).load(0, samples);
    }
    assertThat(samples.count()).isEqualTo(2);
    assertThat(samples.pixels()).startsWith(12, 13);
    assertThat(samples.flags()).startsWith(2, 3);
    assertThat(samples.angleBins()).startsWith(2 << 14);
    assertThat(samples.signal()[0]).isEqualTo(8);
    assertThat(samples.signal()[1]).isNaN();
    assertThat(open.apply(PrecompRows.SECOND_HALF).fingerprint())
        .isNotEqualTo(open.apply(PrecompRows.FIRST_HALF).fingerprint());
  }

  @Test
  void theLayoutOfHdf5Version2IsNotCalledDamage() throws IOException {
    Path list = listOf(Map.of());
    Files.move(folder.resolve("a.h5"), folder.resolve("b.h5"));
    rewriteSignal("new.create_dataset('packed', data=[1., 2., 3.], compression='gzip')");
    // The layout message begins with its version, its class (2, chunked) and its rank plus one.
    String bytes = Files.readString(folder.resolve("a.h5"), StandardCharsets.ISO_8859_1);
    Files.writeString(
        folder.resolve("a.h5"), bytes.replace("\3\2\2", "\5\2\2"), StandardCharsets.ISO_8859_1);
    assertRefused(list, "the newer layout of HDF5 2.0");
  }

  @Test
  void followsLinksWithinAFileAndNamesWhatItCannotRead() throws IOException {
    Path list = listOf(Map.of());
    Files.move(folder.resolve("a.h5"), folder.resolve("b.h5"));
    rewriteSignal("h5py.SoftLink('/000007/d/pix')");
    assertThat(readAll(list).signal()).startsWith(0, 5, 47);
    rewriteSignal("h5py.ExternalLink('b.h5', '/000007/d/tod')");
    assertRefused(list, "/000007/d/tod is a link to another file");
    rewriteSignal("new.create_dataset('packed', data=[1., 2., 3.], scaleoffset=2)");
    assertRefused(list, "its filter is not gzip");
  }

  private void rewriteSignal(String value) {
    String script =
        """
        import h5py
        with h5py.File('b.h5') as old, h5py.File('a.h5', 'w') as new:
            def copy(name, item):
                if isinstance(item, h5py.Dataset) and not name.endswith('/tod'):
                    new[name] = item[()]
            old.visititems(copy)
            new['000007/d/tod'] = %s
        """;
    Python.run(folder, script.formatted(value), "h5py");
  }

  @Test
  void namesOfFixedLengthMayBeUtf8() throws IOException {
    Python.run(
        folder,
        """
        import h5py, numpy as np
        with h5py.File("a.h5", "w") as f:
            for name, value in {
                "common/fsamp": 10.0, "common/nside": 2, "common/det": np.bytes_("dét 1".encode()),
                "000007/common/ntod": 3, "000007/common/vsun": [3e4, 0, 0],
                "000007/dét 1/pix": [0, 5, 47], "000007/dét 1/psi": [0.0, 1, 2],
                "000007/dét 1/flag": [0, 0, 0], "000007/dét 1/tod": [1.0, 2, 3],
            }.items():
                f[name] = value
        """,
        "h5py");
    Path list = Files.writeString(folder.resolve("list.txt"), "7 a.h5\n");
    assertThat(CommanderSource.open(list).detectors()).containsExactly("dét 1");
    assertThat(readAll(list).signal()).startsWith(1, 2, 3);
  }

  @Test
  void refusesAFileOfAnotherBand() throws IOException {
    listOf(Map.of("common/nside", 4));
    Files.move(folder.resolve("a.h5"), folder.resolve("b.h5"));
    listOf(Map.of("common/det", "d"));
    Path list = Files.writeString(folder.resolve("list.txt"), "7 a.h5\n8 b.h5");
    assertThatThrownBy(() -> readAll(list)).hasMessageContaining("b.h5: has nside 4 and 10");
  }

  /** HDF5 has no checksums on data, so some damage cannot be seen; none may crash the reader. */
  @Test
  void damageAnywhereGivesAMessageOrNothing() throws IOException {
    byte[] intact = Files.readAllBytes(SharedData.path("dialects/c3_quantised/LFI_30_000001.h5"));
    Path list = Files.writeString(folder.resolve("list.txt"), "1 a.h5\n2 a.h5");
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < Integer.getInteger("damage.trials", 300); trial++) {
      byte[] damaged = intact.clone();
      int at = random.nextInt(intact.length - 16);
      for (int i = random.nextInt(16); i >= 0; i--) {
        damaged[at + i] = (byte) random.nextInt();
      }
      Files.write(folder.resolve("a.h5"), damaged);
      try {
        readAll(list);
      } catch (BadInputException e) {
        assertThat(e.getMessage()).startsWith(folder.toString()).hasSizeLessThan(300);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(50);
  }

  private Path simulated(String name) {
    String mission = "[scan]\npids = 60\npid_seconds = 5\n[sky]\nnside = 4\n[[band]]\nnside = 8";
    return MissionWriter.write(Missions.of(mission), folder.resolve(name), 1)
        .resolveSibling("band_030/filelist.txt");
  }

  @Test
  void theFingerprintFollowsTheContentAlone() throws IOException {
    Path list = simulated("here");
    Path copy = simulated("there");
    String fingerprint = CommanderSource.open(list).fingerprint();
    assertThat(ThreadRanks.run(4, ranks -> CommanderSource.open(copy).fingerprint(ranks)))
        .containsOnly(fingerprint);

    Path last = copy.resolveSibling("tod_000003.h5");
    byte[] bytes = Files.readAllBytes(last);
    bytes[bytes.length / 3] ^= 1;
    Files.write(last, bytes);
    assertThat(CommanderSource.open(copy).fingerprint()).isNotEqualTo(fingerprint);

    Files.delete(last);
    assertThatThrownBy(() -> ThreadRanks.run(3, CommanderSource.open(copy)::fingerprint))
        .hasMessageContaining("tod_000003.h5: no such file");
  }

  @Test
  void aReaderNeedsOnlyTheFilesOfItsOwnPids() throws IOException {
    Path list = simulated("data");
    Files.delete(list.resolveSibling("tod_000002.h5"));
    try (ScanReader reader = CommanderSource.open(list).open()) {
      assertThat(reader.read(60).load(3, new Samples())).isTrue();
    }
  }
}
