package org.gainsmith.chain.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Commander4UnitTest {
  @TempDir static Path folder;

  @BeforeAll
  static void writeRun() {
    SyntheticRun.small(1).write(folder.resolve("out"), 1, 3);
  }

  private static Launcher.Result export(String target, String options) {
    List<Object> words = new ArrayList<>(List.of("export", folder.resolve("out"), "--last"));
    words.addAll(List.of("--output", folder.resolve(target), "--format", "commander4"));
    words.addAll(options.isEmpty() ? List.of() : List.of(options.split(" ")));
    return Commands.execute(words.toArray());
  }

  /** Astropy's equivalencies are those that Commander4 converts with, through PySM. */
  @Test
  void everyUnitAgreesWithAstropyAndIsAnnounced() {
    assertThat(export("plain", "").out()).contains("band_unit: K_CMB");
    for (String unit : "uK_RJ mK_RJ K_RJ uK_CMB mK_CMB MJy/sr".split(" ", -1)) {
      String options = "--unit " + unit + " --frequency-ghz 30=28.4 --frequency-ghz 044=44.1";
      assertThat(export(unit.replace("/", "_"), options).out()).contains("band_unit: " + unit);
    }
    assertThat(export("spelt", "--unit µK_cmb").out()).contains("band_unit: uK_CMB");
    Python.run(
        folder,
        """
        import h5py, numpy as np, astropy.units as u
        for band, ghz in ("030", 28.4), ("044", 44.1):
            name = f"/tod/gainsmith_{band}_chain01_iter0003.h5"
            plain = h5py.File("plain" + name)
            cmb = u.thermodynamic_temperature(ghz * u.GHz, 2.72548 * u.K)
            jansky = (1 * u.K).to(u.MJy / u.sr, u.brightness_temperature(ghz * u.GHz))
            rj = jansky.to_value(u.K, cmb)
            kelvin = {"uK_RJ": 1e-6 * rj, "mK_RJ": 1e-3 * rj, "K_RJ": rj, "uK_CMB": 1e-6,
                      "mK_CMB": 1e-3, "MJy/sr": (1 * u.MJy / u.sr).to_value(u.K, cmb)}
            for unit, factor in kelvin.items():
                other = h5py.File(unit.replace("/", "_") + name)
                assert other["metadata/band_unit"][()].decode() == unit
                for key in "abs_gain", "detrel_gain", "temporal_gain":
                    assert np.allclose(other[key][()], factor * plain[key][()], 1e-9, 0), (unit, key)
                assert (other["noise_params"][()] == plain["noise_params"][()]).all()
        """,
        "h5py",
        "astropy");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --unit uK                                | knows only uK_RJ
      --unit nK_CMB                            | knows only uK_RJ
      --unit uK_RJ                             | give --frequency-ghz 030=GHZ
      --unit uK_RJ --frequency-ghz 030=28.4    | give --frequency-ghz 044=GHZ
      --unit uK_RJ --frequency-ghz 070=70      | the run has 030, 044
      --unit uK_RJ --frequency-ghz 030=28.4e9  | from 0.1 to 3000
      --into chain.h5                          | --into needs --format commander3
      """)
  void refusesWhatItCannotConvertAndWritesNothing(String options, String message) {
    Launcher.Result result = export("refused", options);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
    assertThat(folder.resolve("refused")).doesNotExist();
  }
}
