package org.gainsmith.run.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.store.Origin;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorTest {
  private static final Path DATA = Path.of("src/test/resources/format-1/band_030");
  private static final long GIB = 1L << 30;

  @TempDir Path folder;

  private Path runFile(String chain) throws IOException {
    for (String name : List.of("filelist.txt", "tod_000001.h5", "tod_000002.h5", "mask.fits")) {
      Files.copy(DATA.resolve(name), folder.resolve(name));
    }
    return Files.writeString(
        folder.resolve("run.toml"),
        "band = [{ name = '030', filelist = 'filelist.txt', mask = 'mask.fits' }]\n[chain]\n"
            + chain);
  }

  @Test
  void aSoundSetUpIsReadyAndNothingIsLeftBehind() throws IOException {
    Path runFile = runFile("output = 'new/out'\ncache = 'cache'");
    String[] before = folder.toFile().list();
    Result result = Commands.execute("doctor", runFile, "--threads", 1);
    assertThat(result.status()).as(result.out()).isZero();
    assertThat(result.out())
        .contains("1 rank(s) on 1 node(s)", "none (one rank)", "Ready. Every node reads the inputs")
        .contains("writes " + folder.resolve("new/out"), "writes the cache");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(before);
  }

  @Test
  void everyProblemIsNamedAtOnce() throws IOException {
    Path runFile = runFile("cache = 'mask.fits/cache'");
    Files.delete(folder.resolve("tod_000002.h5"));
    Result result = Commands.execute("doctor", runFile, "--output", folder.resolve("mask.fits"));
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out().lines().filter(line -> line.startsWith("PROBLEM")))
        .satisfiesExactly(
            line -> assertThat(line).contains("tod_000002.h5"),
            line -> assertThat(line).contains("the output folder", "cannot be written", "--output"),
            line -> assertThat(line).contains("the cache", "cannot be written", "chain.cache"));
    assertThat(result.out()).endsWith("Not ready.\n");
    assertThat(folder.resolve("mask.fits")).hasSameBinaryContentAs(DATA.resolve("mask.fits"));
  }

  @Test
  void aRankThatLacksTheRunFileHangsNobody() throws IOException {
    Path runFile = runFile("");
    List<String> texts =
        ThreadRanks.run(
            3,
            world -> {
              Path seen = world.rank() == 2 ? folder.resolve("absent.toml") : runFile;
              return Doctor.examine(Optional.of(seen), Optional.empty(), world, 1)
                  .map(found -> String.join("\n", found.lines()))
                  .orElse("");
            });
    assertThat(texts.get(0))
        .contains("allreduce", "absent.toml", "every node must see", "Not ready");
  }

  private static RankReport rank(
      String host, int coreBits, int threads, long heapBytes, String commit, String hash) {
    return new RankReport(
        new Machine(host, BigInteger.valueOf(coreBits), 8 * GIB),
        new Origin("gainsmith 1", commit, "", "17", "native", "MPJ Express"),
        threads,
        2,
        heapBytes,
        "",
        Map.of("band 030: mask", hash),
        List.of());
  }

  private static List<String> findings(double latencySeconds, RankReport... ranks) {
    return new Diagnosis(List.of(ranks), latencySeconds, List.of())
        .lines().stream().filter(line -> line.matches("(Warning|PROBLEM).*")).toList();
  }

  @Test
  void eachFaultOfANodeIsFoundOnThatNodeAlone() {
    RankReport sound = rank("a", 0b0011, 2, 4 * GIB, "x", "m");
    assertThat(findings(1e-4, sound, rank("a", 0b1100, 2, 4 * GIB, "x", "m"))).isEmpty();
    Map<RankReport, String> faults =
        Map.of(
            rank("b", 0b11, 3, GIB, "x", "m"), "Warning on b: 3 threads share 2 core(s)",
            rank("b", 0b10, 1, GIB, "x", "m"), "Warning on b: each rank is bound to one core",
            rank("b", 0b11, 2, 9 * GIB, "x", "m"), "PROBLEM on b: the heaps add up to 9.0 GiB",
            rank("b", 0b11, 2, GIB, "y", "m"), "PROBLEM on b: the program is gainsmith 1, commit y",
            rank("b", 0b11, 2, GIB, "x", "n"), "PROBLEM on b: band 030: mask differs");
    faults.forEach(
        (faulty, text) ->
            assertThat(findings(1e-4, sound, faulty)).singleElement().asString().startsWith(text));
    assertThat(findings(0.01, sound, rank("b", 0b11, 2, GIB, "x", "m")))
        .singleElement()
        .asString()
        .contains("on every node", "GAINSMITH_TRANSPORT=mpi");
  }
}
