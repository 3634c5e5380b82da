package org.gainsmith.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.gainsmith.io.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PidListTest {
  @TempDir Path folder;

  private List<Integer> read(String text, boolean mayHaveCount) throws IOException {
    Files.writeString(folder.resolve("pids.csv"), "\uFEFF" + text, StandardCharsets.UTF_16LE);
    return PidList.parse(List.of("pids.csv"), folder, mayHaveCount);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "7\n20\n21\n6126\n",
        "# bad pointing\r\n6126  # twice\r\n\r\n  20 - 21\r\n7\r\n7\r\n",
        "7, 20–21, 6126",
        "7 20 21\n6126",
        "PIDs to drop\n7\n20 to 21\n6126 through 6126\n",
        "PID\n7.0\n20.0\n21.0\n6126.0\n",
        "Excluded scans\n7\n20\n21\n6126\n",
        "sep=;\nPIDs to drop in 2013;;\nday;Pid;why\n1;7;a, b\n;;\n2;20-21;\n9;6126,00;\"c;d\"\n",
        "\"pid\",\"why\"\n\"7\",\"glitch; big\"\n\"20\",\n\"21\",\"two\nlines\"\n\"6126\",3\n",
        "7\tsorption cooler 2\n20\n21\t\n6126\tmanoeuvre\n",
        "pid,why\n7,glitch; big\n20,a\tb\n21,\n6126,\n",
        "why,PID\nglitch; big,7\n,20\n,21\n,6126\n",
        "7,,\n20,,\n21,,\n6126,,\n,,\n",
        "7.000000000000000000e+00\n2.0e+01\n2.1E+01\n6.126000000000000000e+03\n"
      })
  void everyWayOfSavingAListGivesTheSamePids(String text) throws IOException {
    assertThat(read(text, false)).containsExactly(7, 20, 21, 6126);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          7/8.5              | line 2: '8.5' is not a PID
          7/6.000            | line 2: '6.000' is not a PID
          pid/7/#REF!        | line 3: '#REF!' is not a PID
          7/-3               | line 2: '-3' is not a PID
          7/12345678         | above the largest PID
          pid/7/6,126        | line 3: has more columns than the heading
          7/6,126            | line 2: '6,126' could be one PID or two
          6,126              | line 1: '6,126' could be one PID or two
          5 bis 8            | line 1: could be a range or a remark
          from;to/5;8        | line 1: heads the ends of ranges
          pid_start,pid_end/5,7 | line 1: heads the ends of ranges
          pid,last pid,why/5,8,a/20,25,b | line 1: heads the ends of ranges
          10,20/30,40        | several columns of numbers
          detector,pid/27M,4 | has a detector column
          one/two            | holds no PIDs
          """)
  void whatIsAmbiguousIsRefused(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('/', '\n'), false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("pids.csv")
        .hasMessageContaining(message);
  }

  @Test
  void aJumpListsCountIsNotTakenForAJump() throws IOException {
    assertThatThrownBy(() -> read("2\n100\n200\n", true)).hasMessageContaining("or the count");
    assertThat(read("#2\n100\n200\n", true)).containsExactly(100, 200);
    assertThat(read("pid\n2\n100\n200\n", true)).containsExactly(2, 100, 200);
  }

  @Property(tries = 200, seed = "3")
  void rangesReadBackAsTheSamePids(@ForAll Set<@IntRange(max = 300) Integer> pids) {
    List<Integer> ascending = pids.stream().sorted().toList();
    assertThat(PidList.parse(List.of(PidList.ranges(ascending)), Path.of(""), false))
        .isEqualTo(ascending);
  }
}
