package org.gainsmith.sky.beam;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.testing.SharedData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BeamFilesTest {
  private static final String TABLE =
      """
      fh,polarization,Int000,S100,S010,S001,S200,S110,S101,S020,S011,S002
      27,S,1.0,0,0,1,0,0,0,0,0,1
      27,M,0.5,2e-3,-1e-3,0.49,0.004,0.001,0.002,0.006,-0.003,0.49
      """;

  @TempDir Path folder;

  static Stream<String> spellings() {
    return Stream.of(
        TABLE,
        TABLE.replace("\n", "\r\n\r\n"),
        TABLE.replace(",", "\t").toLowerCase(Locale.ROOT),
        TABLE.replace(",", ";").replace('.', ',') + ";;;\n",
        "# moments\n# " + TABLE.replace(",", "   ") + "# end\n",
        TABLE.replaceAll("[^,\n]+", " \"$0\"").replace("\n", ",\n"),
        TABLE.replace("27,", "2.7E+01,"),
        "sep=,\n" + TABLE.replace("e-3", "D-03"),
        TABLE.replace("fh,polarization", "Detector").replace("27,", "LFI-27"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void everySpellingGivesTheMeans(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("beams.csv"), text, StandardCharsets.UTF_16);
    List<BeamMoments> beams = BeamMomentsFile.read(file, List.of("27M", "27S"));
    assertThat(beams.get(0).first()).containsExactly(4e-3, -2e-3, 0.98);
    assertThat(beams.get(0).second())
        .isDeepEqualTo(
            new double[][] {{0.008, 0.002, 0.004}, {0.002, 0.012, -0.006}, {0.004, -0.006, 0.98}});
    assertThat(beams.get(1).first()).containsExactly(0, 0, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "',M,', ',X,', 'no beam for the detector 27M; it lists 27S, 27X'",
    "',S,', ',M,', more than once",
    "S110, S999, column named S110",
    "S100, x, no header",
    "-1e-3, NaN, 'S010 of 27M is ''NaN'''",
    "0.006, 0.6, no beam has the moments",
    "0.006, '0,006', more cells",
    "0.006, '\"0.006', quote"
  })
  void faultsAreNamed(String from, String to, String cause) throws IOException {
    Path file = Files.writeString(folder.resolve("beams.csv"), TABLE.replace(from, to));
    assertThatThrownBy(() -> BeamMomentsFile.read(file, List.of("27M")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("beams.csv", cause);
  }

  @Test
  void readsTheLfiTable() {
    Path file = SharedData.path("beams/lfi_beam_moments.csv");
    BeamMoments beam = BeamMomentsFile.read(file, List.of("18S")).get(0);
    assertThat(beam.first()[2]).isCloseTo(0.9929922113 / 0.9965750777, within(1e-9));
  }

  @Test
  void faultsOfAnInstrumentFileAreNamed() throws IOException {
    Path file = folder.resolve("instrument.h5");
    Hdf5Writer.write(
        file,
        new Hdf5Format("test", 1),
        out -> {
          out.put("27M/beam/T", new double[9]);
          out.put("27S/sl/T", new double[10]);
          out.put("28M/sl/T", new double[] {1, 2, Double.NaN, 4});
        });
    assertThatThrownBy(() -> InstrumentFile.moments(file, "27M")).hasMessageContaining("monopole");
    assertThatThrownBy(() -> InstrumentFile.sidelobes(file, "27M"))
        .hasMessageContaining("27M/sl/T");
    assertThatThrownBy(() -> InstrumentFile.sidelobes(file, "27S")).hasMessageContaining("not 10");
    assertThatThrownBy(() -> InstrumentFile.sidelobes(file, "28M")).hasMessageContaining("finite");
    assertThatThrownBy(() -> InstrumentFile.sidelobes(file, "28S")).hasMessageContaining("no beam");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 100));
    assertThatThrownBy(() -> InstrumentFile.moments(file, "27M"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("damaged");
  }
}
