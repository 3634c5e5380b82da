package org.gainsmith.tod.commander;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.gainsmith.io.BadInputException;
import org.gainsmith.tod.Limits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** File lists as people have them. */
class FileListTest {
  private static FileList parse(String text, String charset) throws IOException {
    Path file = Files.createTempFile("filelist", ".txt");
    try {
      return new FileList(Files.writeString(file, text, Charset.forName(charset)));
    } finally {
      Files.delete(file);
    }
  }

  @Provide
  Arbitrary<Map<Integer, String>> rows() {
    Arbitrary<String> paths =
        Arbitraries.strings().withChars("ab /é1_-,.").ofMaxLength(20).map(s -> "d" + s + ".h5");
    return Arbitraries.maps(Arbitraries.integers().between(0, Limits.MAX_PID), paths)
        .ofMinSize(1)
        .ofMaxSize(8);
  }

  @Property(seed = "1", tries = 200)
  void everySpellingGivesTheSameRows(@ForAll("rows") Map<Integer, String> rows, @ForAll long seed)
      throws IOException {
    Random random = new Random(seed);
    String end = pick(random, "\n", "\r\n", "\r", " \n\n", " # remark\n", "\n! remark\n", ",,\n");
    String gap = pick(random, " ", "\t", "   ", ", ");
    String quote = pick(random, "\"", "'", "");
    String tail = pick(random, "", gap + "2.5", String.join(gap, "", "25d-1", "-0.3", "1e0"));
    StringBuilder text = new StringBuilder(pick(random, "", "# PIDs\n", "\n  "));
    text.append(pick(random, rows.size() + end, ""));
    rows.forEach(
        (pid, path) ->
            text.append(pick(random, "", " 00") + pid + gap + quote + path + quote + tail + end));
    String charset = pick(random, "UTF-8", "UTF-16", "UTF-16LE", "windows-1252");
    String mark = charset.equals("UTF-8") ? pick(random, "", "\uFEFF") : "";

    List<FileList.Row> read = parse(mark + text, charset).rows();

    assertThat(read.stream().map(row -> Map.entry(row.pid(), row.path())))
        .containsExactlyElementsOf(new TreeMap<>(rows).entrySet());
    assertThat(read)
        .allMatch(row -> tail.isEmpty() ? Double.isNaN(row.weight()) : row.weight() == 2.5);
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.strings().withChars("0129 \n\n\t\"'#,.-ea/").ofMaxLength(40);
  }

  @Property(seed = "2", tries = 500)
  void anyTextGivesRowsOrAMessage(@ForAll("scraps") String text) throws IOException {
    try {
      assertThat(parse(text, "UTF-8").rows()).isNotEmpty();
    } catch (BadInputException e) {
      assertThat(e).hasMessageContaining("filelist");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2~1 a.h5~1 b.h5 | line 3: duplicate PID 1, also on line 2",
        "3~1 a.h5~2 b.h5 | count on its first line is 3, but it has 2 rows",
        "1~1000000 a.h5  | above the limit of 999999",
        "1~-4 a.h5       | line 2: expected PID",
        "1~4 \"a.h5      | closing quote",
        "0               | lists no PIDs"
      })
  void refusesWhatIsAmbiguous(String text, String message) {
    assertThatThrownBy(() -> parse(text.replace('~', '\n'), "UTF-8"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void findsDataThatMovedWithTheirList(@TempDir Path folder) throws IOException {
    Files.createDirectory(folder.resolve("day 2"));
    Path beside = Files.createFile(folder.resolve("a.h5"));
    Path below = Files.createFile(folder.resolve("day 2/a.h5"));
    String text =
        "4\n1 \"/gone/a.h5\"\n2 \"/gone/day 2/a.h5\"\n3 \"C:\\gone\\a.h5\"\n4 \"/gone/b.h5\"\n";
    FileList list = new FileList(Files.writeString(folder.resolve("list.txt"), text));
    assertThat(list.locate(list.row(1))).isEqualTo(beside);
    assertThat(list.locate(list.row(2))).isEqualTo(below);
    assertThat(list.locate(list.row(3))).isEqualTo(beside);
    assertThatThrownBy(() -> list.locate(list.row(4)))
        .hasMessageStartingWith("/gone/b.h5: no such file (named on line 5 of");
  }

  @Test
  void passesOverAHeading(@TempDir Path folder) throws IOException {
    String text = "1\nPID path weight theta phi\n4 a.h5 1 0 0\n";
    FileList list = new FileList(Files.writeString(folder.resolve("list.txt"), text));
    assertThat(list.rows()).containsExactly(new FileList.Row(4, "a.h5", 1, 3));
  }
}
