package org.gainsmith.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sampler.GainModel.PowerLaw;
import org.gainsmith.sky.Dipole;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RunSettingsTest {
  private static final Path FILE = Path.of("/project/run.toml");
  private static final String BAND = "[[band]]\nname = \"030\"\nfilelist = \"my data/µ.txt\"\n";

  private static RunSettings parse(String text) {
    return RunSettings.parse(text, FILE);
  }

  private static ResolvedSettings resolve(String text) {
    return new ResolvedSettings(parse(text));
  }

  @Test
  void aBandNeedsOnlyANameAndAFileList() {
    RunSettings settings = parse(BAND);
    assertThat(settings.bands().get(0).get(BandKeys.FILELIST))
        .contains(Path.of("/project/my data/µ.txt"));
    assertThat(settings.cacheFolder()).isEqualTo(Path.of("/project/out/cache"));
    assertThat(settings.get(ChainKeys.SAMPLES)).isEqualTo(1000);
    assertThat(settings.driftPrior()).isEmpty();
    assertThat(settings.dipolePrior()).isEmpty();
  }

  @Test
  void priorsReachTheModelInItsUnits() {
    assertThat(parse(BAND + "[gain.prior]\nsigma0 = 5e-5\nalpha = -2").driftPrior())
        .contains(new PowerLaw(5e-5, -2, false));
    assertThat(parse(BAND + "[gain.prior]\npreset = 'Paper'").driftPrior())
        .contains(new PowerLaw(3e-4, -2.5, true));
    var dipole = parse(BAND + "[solar_dipole]\nsigma_uK = 2").dipolePrior().orElseThrow();
    assertThat(dipole.meanKelvin()).containsExactly(Dipole.solarKelvin(), within(1e-12));
    assertThat(dipole.sigmaKelvin()).isEqualTo(2e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void windowsFilesReadAsCleanOnes(String encoding, @TempDir Path folder) throws IOException {
    Path file = folder.resolve("run.toml");
    Files.writeString(file, "\uFEFF" + BAND.replace("\n", "\t\r\n\r\n"), Charset.forName(encoding));
    assertThat(new ResolvedSettings(RunSettings.read(file)).asText())
        .isEqualTo(new ResolvedSettings(RunSettings.parse(BAND, file)).asText());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          [chain];sampels = 5          | line 5: unknown key chain.sampels; did you mean samples?
          frequency = 30               | unknown key band.frequency; did you mean frequency_ghz?
          seed = 3                     | seed belongs under [chain]
          [gains]                      | unknown key gains; did you mean gain?
          [chain];xyzzy = 1            | the keys here are output, samples
          [chain];samples = -1         | chain.samples is -1, but must be a whole number from 1 to
          [chain];samples = 2.5        | chain.samples is 2.5, but must be a whole number
          [chain];samples = "10"       | a number takes no quotes
          [chain];chains = 4294967297  | chain.chains is 4294967297, but must be
          frequency_ghz = nan          | band.frequency_ghz is NaN, but must be a number from 0.1
          frequency_ghz = 28,4         | a number takes a decimal point
          mask = mask.fits             | text goes in quotes
          mask = “mask.fits”           | curly quotes
          mask = ""                    | band.mask is "", but must be a path
          name = "044"                 | line 4: `name = "044"` is not valid TOML
          noise = "guess"              | must be "auto" or "files" or "fit"
          simulation = "m.toml"        | band.simulation cannot be given together with filelist
          exclude_pids = ["9-3"]       | the range 9-3 runs backwards
          exclude_pids = "gone.txt"    | band.exclude_pids: /project/gone.txt: no such file
          [[band]];name = "030"        | band.name "030" is used twice
          [[band]];name = 44           | band.name is 44, but must be a name in quotes
          [[band]];filelist = "a"      | band.name is missing
          [[chain]]                    | chain must be the table [chain]
          [gain.prior];sigma0 = 1e-4   | gain.prior.alpha is missing
          [gain.prior];alpha = 2.5     | gain.prior.alpha is 2.5, but must be a number from -4 to 0
          [solar_dipole];latitude_deg=1| solar_dipole.sigma_uK is missing
          """)
  void aMistakeIsNamedWithItsFileAndCause(String lines, String message) {
    assertThatThrownBy(() -> parse(BAND + lines.replace(';', '\n')))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(FILE.toString())
        .hasMessageContaining(message);
  }

  @Test
  void anEmptyOrEndlesslyNestedFileIsRefused() {
    assertThatThrownBy(() -> parse("")).hasMessageContaining("has no [[band]]");
    assertThatThrownBy(() -> parse("a = " + "[".repeat(20_000)))
        .isInstanceOf(BadInputException.class);
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.strings().withChars("[]{}=\"'\\.,#-+_:\n 019eTuxµ").ofMaxLength(6);
  }

  @Property(tries = 400, seed = "7")
  void damageIsReadOrRefusedButNeverCrashes(
      @ForAll @IntRange(max = 110) int at, @ForAll("scraps") String scrap) {
    String text =
        BAND + "jumps = [3, \"5-9\"]\n[chain]\nseed = 12\n[gain.prior]\npreset = \"paper\"\n";
    try {
      assertThat(parse(text.substring(0, at) + scrap + text.substring(at + 1)).bands()).hasSize(1);
    } catch (BadInputException refused) {
      assertThat(refused).hasMessageStartingWith(FILE.toString());
    }
  }

  @Property(tries = 200, seed = "8")
  void anyTextSurvivesBeingWrittenAsToml(@ForAll String text) {
    Section root = Section.root();
    Setting<String> key = root.required("key", ValueType.text(), "");
    assertThat(SettingsTable.parse("key = " + ValueType.show(text), FILE, root).get(key))
        .isEqualTo(text);
  }

  @Test
  void onlyWhatChangesTheDrawsSetsTwoRunsApart() {
    Map<String, String> stored = resolve(BAND + "jumps = [4, 5, 6]").asText();
    String same =
        """
        band = [{name = "030", filelist = "/moved/list.txt", jumps = "4-6", flag_mask = 0x5D4000}]
        chain = {samples = 5e3, seed = 1, checkpoint_every = 7, cache = "c", output = "o"}
        parallel = {group_size = 2, teams = 2}
        """;
    assertThat(resolve(same).differences(stored)).isEmpty();
    assertThat(resolve(BAND + "[chain]\nseed = 2").differences(stored))
        .containsExactly("chain.seed was 1, now 2", "band[030].jumps was \"4-6\", now []");
  }

  @Test
  void aSettingThatTheStoredChainDoesNotKnowCountsOnlyAwayFromItsDefault() {
    Map<String, String> older = new HashMap<>(resolve(BAND).asText());
    assertThat(older.keySet().removeAll(List.of("gain.ridge_move", "band[030].template"))).isTrue();
    assertThat(resolve(BAND).differences(older)).isEmpty();
    assertThat(resolve(BAND + "[gain]\nridge_move = false").differences(older))
        .containsExactly("gain.ridge_move was true, now false");
  }
}
