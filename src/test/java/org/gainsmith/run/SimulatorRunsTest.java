package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gainsmith.io.Json;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.SharedData;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Whole runs on the files of litebird_sim and TOAST, under the default settings but without maps.
 *
 * <p>The data are fixed, so the tests cannot fail by chance. On other data an rms pull above 1.4
 * would be a false alarm one time in six, since all gains share the error of g0.
 */
class SimulatorRunsTest {
  private record Errors(double rmsPull, double rmsRelative) {}

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"lbs-hwp", "toast-nohwp"})
  void theSimulatorsOwnMissionsAreCalibrated(String name) throws IOException {
    Path set = SharedData.path("simulators/" + name);
    assertCalibrates(wmapBand(set), set);

    // One sample in the wrong pixel of the sky would be enough for a PID to be rejected.
    assertThat(rows(folder.resolve("out/gains.csv"), 1).values())
        .allMatch(row -> row[3].equals("1"));
  }

  /** litebird_sim without a plate, and TOAST with a plate. */
  @ParameterizedTest
  @CsvSource({"lbs-mission, tod, 0", "toast-mission, data, 1"})
  void theWalkThroughsWork(String name, String data, int script) throws IOException {
    SimulatorCases.copy(name, folder.resolve(data));
    Path runFile = folder.resolve("run.toml");
    Launcher.Result init =
        Commands.execute(
            "init",
            folder.resolve(data),
            "--output",
            runFile,
            "--sky-map",
            SimulatorCases.path("sky.fits"),
            "--mask",
            SimulatorCases.path("mask.fits"));
    assertThat(init.out()).as(init.err()).contains("Band 060: 52 PIDs");
    assertCalibrates(Files.readString(runFile), SimulatorCases.path(name));

    List<String> scripts =
        Pattern.compile("(?s)(?<=```python\n).*?(?=```)")
            .matcher(Files.readString(Path.of("docs/simulators.md")))
            .results()
            .map(MatchResult::group)
            .toList();
    // The scripts end on the last detector of some file; its true gain is looked up by the time.
    String check =
        """
        with h5py.File(path) as file:
            applied = file["%s"][-1] / calibrated
        pid = 1 + round((mjd[0] - pids["1B"][0][0]) / 7.02)
        print(pid, applied.min(), applied.max())
        """
            .formatted(script == 0 ? "tod" : "detdata/signal");
    String[] words =
        Python.run(folder, String.join("", scripts.subList(0, script + 1)) + check, "h5py")
            .strip()
            .split(" ", -1);
    double gain =
        Double.parseDouble(rows(folder.resolve("out/gains.csv"), 1).get("1B," + words[0])[4]);
    assertThat(Double.parseDouble(words[1])).isCloseTo(gain, within(1e-6));
    assertThat(Double.parseDouble(words[2])).isCloseTo(gain, within(1e-6));
  }

  /** Blocks of a second, in which this plate turns ψ three times round, would leave few. */
  @Test
  void mapModeSolvesQAndUInNearlyEveryPixelUnderASpinningPlate() {
    String toml =
        """
        chain = {samples = 10, burn_in = 0, chains = 1}
        sky = {mode = 'map', nside = 8}
        gain.prior = {sigma0 = 1e-3, alpha = -1}
        """;
    run(toml + wmapBand(SharedData.path("simulators/lbs-hwp")) + "exclude_pids = ['13-96']\n");

    float[] solved =
        MapFile.readColumns(folder.resolve("out/maps/060_sky.fits"), 8).get(3).values();
    long seen = IntStream.range(0, solved.length).filter(pixel -> solved[pixel] > 0).count();
    long polarised = IntStream.range(0, solved.length).filter(pixel -> solved[pixel] == 3).count();
    assertThat(seen).isGreaterThan(100);
    assertThat(polarised).isGreaterThan(seen * 9 / 10);
  }

  @Test
  void ranksAndResumingGiveTheSameGainsAndOtherDataAreRefused() throws IOException {
    Path tod = SimulatorCases.copy("lbs-frozen", folder.resolve("tod"));
    String toml =
        """
        chain = {samples = 20, burn_in = 0, chains = 1}
        gain.prior = {sigma0 = 1e-3, alpha = -1}
        output.maps = false
        [[band]]
        name = '060'
        files = 'tod'
        pid_seconds = 400000
        sky_map = '%s'
        """
            .formatted(SimulatorCases.path("sky.fits"));
    Calibration.of(toml, folder).output(folder.resolve("whole")).run();
    Calibration.of(toml, folder).samples(10).run();
    Files.move(tod, folder.resolve("moved"));
    String moved = toml.replace("'tod'", "'moved/*.h5'");
    Calibration.of(moved, folder).run();
    ThreadRanks.run(
        2,
        ranks ->
            Calibration.of(moved, folder)
                .output(folder.resolve("ranks"))
                .communicator(ranks)
                .run());

    assertThat(folder.resolve("out/gains.csv"))
        .hasSameTextualContentAs(folder.resolve("whole/gains.csv"));
    Map<String, String[]> onRanks = rows(folder.resolve("ranks/gains.csv"), 1);
    rows(folder.resolve("out/gains.csv"), 1)
        .forEach(
            (key, row) ->
                assertThat(Double.parseDouble(onRanks.get(key)[4]))
                    .isCloseTo(Double.parseDouble(row[4]), within(1e-6)));
    Files.delete(folder.resolve("moved/litebird_tod0002.h5"));
    assertThatThrownBy(() -> Calibration.of(moved, folder).samples(30).run())
        .hasMessageContaining("band 060: data");
  }

  private static String wmapBand(Path set) {
    return """
        [[band]]
        name = '060'
        files = '%s'
        sky_map = '%s'
        sky_unit = 'mK'
        mask = '%s'
        """
        .formatted(
            set.resolve("tod"),
            SharedData.path("sky/wmap7_V_iqu_n32.fits"),
            SharedData.path("sky/wmap7_mask_n32.fits"));
  }

  private void assertCalibrates(String toml, Path set) throws IOException {
    run(toml);
    Errors errors = errors(set);

    assertThat(errors.rmsPull).isLessThan(1.4);
    assertThat(errors.rmsRelative).isLessThan(6e-4);
    assertThat(Json.read(folder.resolve("out/summary.json")).path("verdict").asText())
        .isEqualTo("Converged");
  }

  private void run(String toml) {
    Calibration.of(toml + "\n[output]\nmaps = false\n", folder).threads(1).run();
  }

  private Errors errors(Path set) throws IOException {
    Map<String, String[]> truth = rows(set.resolve("truth.csv"), 0);
    Map<String, String[]> found = rows(folder.resolve("out/gains.csv"), 1);
    assertThat(found.keySet()).isEqualTo(truth.keySet());
    double pulls = 0;
    double errors = 0;
    for (var row : found.entrySet()) {
      double gain = Double.parseDouble(truth.get(row.getKey())[2]);
      double error = Double.parseDouble(row.getValue()[4]) - gain;
      pulls += Math.pow(error / Double.parseDouble(row.getValue()[5]), 2);
      errors += Math.pow(error / gain, 2);
    }
    return new Errors(Math.sqrt(pulls / found.size()), Math.sqrt(errors / found.size()));
  }

  /** A table's rows by detector and PID, which stand in this column and the next. */
  private static Map<String, String[]> rows(Path table, int column) throws IOException {
    Map<String, String[]> rows = new HashMap<>();
    Files.readAllLines(table).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .forEach(row -> rows.put(row[column] + "," + row[column + 1], row));
    return rows;
  }
}
