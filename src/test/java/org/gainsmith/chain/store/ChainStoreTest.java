package org.gainsmith.chain.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.fits.MapWriter;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChainStoreTest {
  private final SyntheticRun run = SyntheticRun.small(5);
  private final List<String> said = new ArrayList<>();
  @TempDir Path folder;
  private ChainStore store;
  private Path chain;

  @BeforeEach
  void writeThreeSegments() {
    store = run.write(folder, 1, 10, 20, 30);
    chain = folder.resolve("chain_01");
  }

  @Test
  void resumesFromTheNewestSegment() throws IOException {
    Files.writeString(chain.resolve("samples_00000031_00000040.h5.partial"), "killed");
    assertThat(store.description().orElseThrow())
        .usingRecursiveComparison()
        .isEqualTo(run.description());
    assertThat(store.recover(1, said::add)).isEqualTo(30);
    assertThat(store.recover(2, said::add)).isZero();
    assertThat(said).isEmpty();
    assertThat(store.checkpoint(1, 30).read("detector_000/state")).containsExactly(Math.PI, 30);
    assertThat(store.checkpoint(1, 30).read("detector_001/state")).isEmpty();
    run.setup().forEach((name, v) -> assertThat(store.setup().read(name)).isEqualTo(v));
    assertThat(names())
        .containsExactly(
            "samples_00000001_00000010.h5",
            "samples_00000011_00000020.h5",
            "samples_00000021_00000030.h5");
  }

  @Test
  void fallsBackFromATruncatedNewestSegmentAndKeepsIt() throws IOException {
    byte[] before = gains();
    Path newest = segment(2);
    byte[] whole = Files.readAllBytes(newest);
    for (int length : new int[] {0, whole.length - 1}) {
      Files.write(newest, Arrays.copyOf(whole, length));
      assertThat(StoredRun.open(folder).samples(0)).isEqualTo(20);
      assertThat(StoredRun.open(folder).warnings())
          .anyMatch(w -> w.contains(newest + ": is damaged"));
      assertThat(store.recover(1, said::add)).isEqualTo(20);
      run.extend(store, 1, 20, 30);
    }
    assertThat(said)
        .hasSize(2)
        .allMatch(s -> s.contains(newest.toString()) && s.endsWith("sample 20"));
    assertThat(names()).filteredOn(name -> name.endsWith(".set-aside")).hasSize(2);
    assertThat(gains()).isEqualTo(before);
  }

  @Test
  void drawsAgainFromDamageFurtherBack() throws IOException {
    byte[] before = gains();
    byte[] bytes = Files.readAllBytes(segment(1));
    bytes[bytes.length / 2] ^= 1;
    Files.write(segment(1), bytes);
    assertThat(store.recover(1, said::add)).isEqualTo(10);
    assertThat(said).singleElement().asString().contains("00000011", "and the 1 after it");
    assertThat(names()).hasSize(3);
    run.extend(store, 1, 10, 17, 30);
    assertThat(gains()).isEqualTo(before);
  }

  @Test
  void neverBridgesAMissingOrMisnamedSegment() throws IOException {
    Files.move(segment(1), folder.resolve("moved.h5"));
    assertThat(store.recover(1, said::add)).isEqualTo(10);
    Files.copy(segment(0), chain.resolve("samples_00000011_00000020.h5"));
    assertThat(store.recover(1, said::add)).isEqualTo(10);
    assertThat(said.get(0)).contains("does not follow on from sample 10");
    assertThat(said.get(1)).contains("other samples than its name says");
  }

  @Test
  void knowsTheRunAfterItsSetupIsDamaged() throws IOException {
    byte[] before = gains();
    Files.writeString(folder.resolve("setup.h5"), "damaged");
    assertThat(store.hasWholeSetup()).isFalse();
    assertThat(store.description().orElseThrow().fingerprint()).isEqualTo("fingerprint");
    assertThatThrownBy(() -> Results.of(folder))
        .hasMessageContaining("setup.h5: is missing or dam");
    store.create(run.description(), run.setup());
    assertThat(gains()).isEqualTo(before);
  }

  @Test
  void leavesANewerFormatAndAnotherRunsSegmentsUntouched() {
    RunDescription d = run.description();
    store.create(
        new RunDescription(d.bands(), d.quantities(), List.of(), 5, Map.of(), "other"),
        run.setup());
    assertThatThrownBy(() -> store.recover(1, said::add)).hasMessageContaining("other inputs");
    store.create(d, run.setup());
    Hdf5Writer.write(segment(2), new Hdf5Format("gainsmith-chain", 2), out -> {});
    assertThatThrownBy(() -> store.recover(1, said::add))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("newer Gainsmith");
    assertThat(names()).hasSize(3).allMatch(name -> name.endsWith(".h5"));
  }

  @Test
  void clearsOnlyItsOwnFiles() throws IOException {
    Results.of(folder).write();
    Path own = Files.writeString(chain.resolve("notes.txt"), "the user's");
    MapWriter.write(folder.resolve("maps/input_030_mask.fits"), SkyMask.all(1));
    Path ownMap = Files.writeString(folder.resolve("maps/mine.fits"), "the user's");
    Files.writeString(folder.resolve("gains.csv.partial"), "killed");
    store.clear();
    assertThat(store.description()).isEmpty();
    try (var files = Files.walk(folder)) {
      assertThat(files.filter(Files::isRegularFile)).containsExactlyInAnyOrder(own, ownMap);
    }
  }

  @Test
  void boundsTheDrawsHeldInMemory() {
    List<String> names = IntStream.range(0, 22).mapToObj(String::valueOf).toList();
    BandInfo lfi = new BandInfo("all", names, new int[] {1, 44_000});
    assertThat(ChainWriter.capacity(new SyntheticRun(0, lfi).description(), 0)).isBetween(60, 69);
  }

  @Test
  void opensInH5py() {
    String printed =
        Python.run(
            folder,
            """
            import glob, h5py
            for name in ["setup.h5"] + sorted(glob.glob("chain_01/*.h5")):
                f = h5py.File(name, "r")
                f.visititems(lambda _, d: [d[()], None][1] if isinstance(d, h5py.Dataset) else None)
            drift = f["detector_002/drift"]
            assert f.attrs["format_version"] == 1 and list(f["sample"]) == list(range(21, 31))
            assert list(f["run/band_0/detectors"].asstr()) == ["27M", "dead", "28M"]
            assert drift.shape == (10, 58) and drift.dtype == "f4"
            print(f["mean_gain"][4, 2] * (1 + float(drift[4, 30 - drift.attrs["first_pid"]])))
            """,
            "h5py");
    assertThat(Double.parseDouble(printed))
        .isEqualTo(run.gain(1, 24, run.description().detectors().get(2), 30));
  }

  private byte[] gains() throws IOException {
    Results.of(folder).write();
    return Files.readAllBytes(folder.resolve("gains.csv"));
  }

  private Path segment(int index) {
    return Segment.list(chain).get(index).file();
  }

  private List<String> names() {
    return OutputFolder.list(chain, ".*").stream().map(p -> p.getFileName().toString()).toList();
  }
}
