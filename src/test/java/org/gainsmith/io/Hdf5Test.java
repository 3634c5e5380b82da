package org.gainsmith.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class Hdf5Test {
  private static final Hdf5Format FORMAT = new Hdf5Format("test", 2);

  @TempDir Path folder;

  @Test
  void returnsWhatWasPut() {
    Path file = folder.resolve("a b é.h5");
    double[] large = new Random(1).doubles(100_001).toArray();
    large[7] = Double.NaN;
    String longText = " σ = 1\n".repeat(20_000);
    Hdf5Writer.write(
        file,
        FORMAT,
        out -> {
          out.put("a/b/large", large);
          out.attribute("a/b/large", "unit", "µK");
          out.attribute("a", "unit", "");
          out.put("a/rows", new float[][] {{1, 2, 3}, {4, 5, 6}});
          out.put("ints", new int[] {-1, 2});
          out.put("longs", new long[] {Long.MIN_VALUE});
          out.put("bytes", new byte[] {-3});
          out.put("none", new double[0]);
          out.put("text", longText);
          out.put("blank", "");
          out.put("names", new String[] {"27M ", "", "ø𝛼"});
          out.put("noNames", new String[0]);
        });
    try (Hdf5Reader in = Hdf5Reader.open(file, FORMAT)) {
      in.verify();
      assertThat(Arrays.equals(in.doubles("a/b/large"), large)).isTrue();
      assertThat(in.floats("a/rows")).containsExactly(1, 2, 3, 4, 5, 6);
      assertThat(in.shape("a/rows")).containsExactly(2, 3);
      in.floatRows("a/rows", (row, i) -> assertThat(row[2]).isEqualTo(3f + 3 * i));
      assertThat(in.ints("ints")).containsExactly(-1, 2);
      assertThat(in.longs("longs")).containsExactly(Long.MIN_VALUE);
      assertThat(in.bytes("bytes")).containsExactly(-3);
      assertThat(in.doubles("none")).isEmpty();
      assertThat(in.text("text")).isEqualTo(longText);
      assertThat(in.text("blank")).isEmpty();
      assertThat(in.texts("names")).containsExactly("27M ", "", "ø𝛼");
      assertThat(in.texts("noNames")).isEmpty();
      assertThat(in.children("a")).containsExactly("b", "rows");
      assertThat(in.has("a/c/d")).isFalse();
    }
  }

  @Test
  void refusesOtherFormatsAndNewerVersions() {
    Path file = small();
    Hdf5Reader.open(file, new Hdf5Format("test", 3)).close();
    assertThatThrownBy(() -> Hdf5Reader.open(file, new Hdf5Format("test", 1)))
        .isExactlyInstanceOf(BadInputException.class)
        .hasMessageContaining("format version 2");
    assertThatThrownBy(() -> Hdf5Reader.open(file, new Hdf5Format("other", 2)))
        .hasMessageContaining("is not a other file");
    assertThatThrownBy(() -> Hdf5Reader.open(folder.resolve("gone.h5"), FORMAT))
        .isExactlyInstanceOf(BadInputException.class)
        .hasMessageContaining("no such file");
  }

  @Test
  void noticesEveryTruncationAndEveryChangedByteThatMatters() throws IOException {
    Path file = small();
    byte[] whole = Files.readAllBytes(file);
    List<Object> content = content(file);
    int noticed = 0;
    for (int at = 0; at < whole.length; at++) {
      Files.delete(file);
      Files.write(file, Arrays.copyOf(whole, at));
      assertThatThrownBy(() -> content(file)).isInstanceOf(DamagedFileException.class);
      byte[] changed = whole.clone();
      changed[at] ^= 4;
      Files.delete(file);
      Files.write(file, changed);
      try {
        assertThat(content(file)).as("byte %d", at).isEqualTo(content);
      } catch (DamagedFileException e) {
        noticed++;
      }
    }
    assertThat(noticed).isGreaterThan(whole.length * 9 / 10);
  }

  private Path small() {
    Path file = folder.resolve("small.h5");
    Hdf5Writer.write(
        file,
        FORMAT,
        out -> {
          out.put("g/x", new double[] {1, 2, 3});
          out.put("t", "some text");
        });
    return file;
  }

  private static List<Object> content(Path file) {
    try (Hdf5Reader in = Hdf5Reader.open(file, FORMAT)) {
      in.verify();
      return List.of(Arrays.toString(in.doubles("g/x")), in.text("t"));
    }
  }
}
