package org.gainsmith.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.gainsmith.io.BadInputException;
import org.gainsmith.testing.Python;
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
        ",0\n0,7\n1,20\n2,21\n3,6126\n",
        ",pid\n4,7.0\n9,20.0\n10,21.0\n11,6126.0\n",
        "\"\",\"x\"\n\"1\",7\n\"2\",20\n\"3\",21\n\"4\",6126\n",
        "30 GHz bad PIDs\n7\n20\n21\n6126\n",
        "28.4GHz, bad scans,\n7,,\n20-21,,\n6126,,\n",
        "30 GHz bad PIDs\npid\n7\n20-21\n6126\n",
        "Bad PIDs\n7 20 21 6126\n",
        "PIDs to drop\n7 20-21 6126\n",
        "7 glitch\n20-21 cooler\n6126\n",
        "20, 21\n7\n6126\n",
        "pid,accepted\n7,0\n20,0\n21,0\n6126,0\n",
        "pid,flag,chisq\n7,4,0.5\n20,1,1\n21,2,0\n6126,4,7\n",
        "[7, 20, 21, 6126]",
        "# bad\n[\n  6126,21,\n  \"20\",7\n]\n",
        "[   7.   20.   21. 6126.]",
        "array([7, 20, 21, 6126], dtype=int32)",
        "bad = (np.int64(7), np.int64(20), np.int64(21), np.int64(6126))",
        "7E+00\n2.0E+01\n2.1E+1\n6.126e3\n",
        "pid;why\n7,00E+00;\n2,00E+01;\n2,10E+01;\n6,126E+03;\n",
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
          2.49E+04           | line 1: '2.49E+04' may be rounded
          0/1/1/0            | like a mask
          [1, 2, ..., 9]     | '...' is not a PID
          [[0, 7], [1, 12]]  | pids.csv
          0,7/1,12           | several columns of numbers
          0/0 7/1 12         | several columns of numbers
          ,0/6,7/11,12       | line 1: heads an index and a column
          ,bad/0,False/1,True | line 1: heads an index and a column
          ,chisq/1,17/2,25   | line 1: heads an index and a column
          pid,why/1,7,a/2,12,b | line 2: has more columns than the heading; is one an index?
          id,flag/7,3        | several columns of numbers
          7,1/12,/13,2       | several columns of numbers
          5,8/12,            | several columns of numbers
          7,/,3/12,          | several columns of numbers
          7 1/12/13/14       | several columns of numbers
          pid,why/7,a/,b     | line 3: has a blank cell under 'pid'
          day pid/1 7/12     | line 3: has fewer columns than the heading
          ,0/0,7/1,/2,12     | line 3: has a blank cell
          2013 release/7/12  | line 1: 2013 could be a PID or a part of a title
          2013 data/7 a/12 b | line 1: 2013 could be a PID or a part of a title
          2 bad PIDs/7 a/12 b | line 1: 2 could be a PID or a part of a title
          Bad PIDs: 7/12     | line 1: could be a title or hold PIDs
          7/44 GHz/12        | line 2: begins another band's list
          7/12 3 glitches    | line 2: '3' could be a PID or a part of the remark
          7/pid/12           | line 1: is a number above the heading
          pid,accepted/6,1/7,0 | a column of verdicts, 'accepted'
          pid,good/6,True/8,True | a column of verdicts
          pid;bad/6;/7;x     | a column of verdicts
          pid,flag/6,0/7,4   | a column of verdicts
          pid,status/6,ok/7,glitch | a column of verdicts
          pid,looked at/6,yes/7,no | a column of verdicts
          pid bad/6 False/7 True | a column of verdicts
          6,good/7,bad       | a column of verdicts
          pid,horn/6,27/7,28 | has a horn column
          ring,pid/106,6/107,7 | both 'ring' and 'pid' could head the PIDs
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

  @Test
  void readsTheArraysThatNumpySavesAndRefusesThoseThatAreNoList() throws IOException {
    Python.run(
        folder,
        """
        import numpy as np
        for i, kind in enumerate(['<i8', '>i4', 'u2', 'f4', '>f8']):
            np.save(f'{i}.npy', np.array([40000, 7], kind).reshape([(2,), (2, 1), (1, 2)][i % 3]))
        np.save('mask.npy', np.arange(9) == 7)
        np.save('flags.npy', 1 * (np.arange(9) == 7))
        np.save('table.npy', [[0, 7], [1, 12]])
        np.save('half.npy', [7.5])
        np.save('objects.npy', np.array([7, None]))
        open('cut.npy', 'wb').write(open('0.npy', 'rb').read()[:-1])
        """,
        "numpy");
    for (int i = 0; i < 5; i++) {
      assertThat(PidList.parse(List.of(i + ".npy"), folder, false)).containsExactly(7, 40000);
    }
    Map.of(
            "mask",
            "like a mask",
            "flags",
            "like a mask",
            "table",
            "save one column",
            "half",
            "'7.5' is not a PID",
            "objects",
            "not a plain array",
            "cut",
            "is truncated")
        .forEach(
            (name, message) ->
                assertThatThrownBy(() -> PidList.parse(List.of(name + ".npy"), folder, false))
                    .hasMessageContainingAll(name + ".npy", message));
  }

  @Property(tries = 200, seed = "3")
  void rangesReadBackAsTheSamePids(@ForAll Set<@IntRange(max = 300) Integer> pids) {
    List<Integer> ascending = pids.stream().sorted().toList();
    assertThat(PidList.parse(List.of(PidList.ranges(ascending)), Path.of(""), false))
        .isEqualTo(ascending);
  }
}
