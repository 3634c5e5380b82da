package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data without ψ take a model of intensity alone, and refuse every other. */
class WithoutAnglesTest {
  @TempDir static Path folder;

  @BeforeAll
  static void writeDataAndMaps() {
    Python.run(
        folder,
        """
        import h5py, healpy as hp, numpy as np
        with h5py.File('a.h5', 'w') as f:
            for name, value in {'common/fsamp': 1.0, 'common/nside': 1, '000007/common/ntod': 2,
                                '000007/common/vsun': [3e4, 0, 0], '000007/d/pix': [0, 5],
                                '000007/d/flag': [0, 0], '000007/d/tod': [1.0, 2]}.items():
                f[name] = value
        open('list.txt', 'w').write('7 a.h5')
        sky = np.full(12, 1e-6)
        for name, maps in dict(i=sky, zeros=[sky, 0 * sky, 0 * sky], iqu=[sky, sky, sky]).items():
            hp.write_map(name + '.fits', maps, column_units='K', dtype=np.float32)
        """,
        "h5py",
        "healpy");
  }

  private static SignalModel model(String keys) {
    String band = "[[band]];name = 'b';filelist = 'list.txt';sky_has_dipole = false;";
    RunSettings settings =
        RunSettings.parse((band + keys).replace(';', '\n'), folder.resolve("run.toml"));
    return BandInputs.open(settings, Map.of(), new SingleRank())
        .bands()
        .get(0)
        .signalModel(new int[] {0});
  }

  @Test
  void aMapOfIntensityServes() {
    assertThat(model("sky_map = 'i.fits'").sky()).isPresent();
    assertThat(model("sky_map = 'zeros.fits'").sky()).isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          sky_map = 'iqu.fits'                              | iqu.fits: holds Q and U
          [[band.template]];name = 't';map = 'iqu.fits'     | iqu.fits: holds Q and U
          beam_moments = 'list.txt'                         | beam_moments
          sky_map = 'i.fits';sidelobes = 'a.h5'             | sidelobes
          sky_map = 'i.fits';[sky];quadrupole = 'sample'    | quadrupole
          """)
  void whatNeedsAnglesIsRefused(String keys, String culprit) {
    assertThatThrownBy(() -> model(keys)).hasMessageContainingAll(culprit, "the angle psi");
  }
}
