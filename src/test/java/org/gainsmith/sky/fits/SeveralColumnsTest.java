package org.gainsmith.sky.fits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No column of a mask or map is taken for its place alone. */
class SeveralColumnsTest {
  @TempDir Path folder;

  /** Column c cuts pixel c; one whose name ends in ! is empty, and one in = is like the first. */
  private Path file(String names) {
    List<MapColumn> columns = new ArrayList<>();
    for (String name : names.split(" ", -1)) {
      float[] values = new float[12];
      for (int pixel = 0; pixel < 12 && !name.endsWith("!"); pixel++) {
        values[pixel] = pixel == (name.endsWith("=") ? 0 : columns.size()) ? 0 : 1;
      }
      columns.add(new MapColumn(name.replaceAll("[!=]", ""), "K", values));
    }
    Path file = folder.resolve("columns.fits");
    MapWriter.write(file, 1, columns, "Test");
    return file;
  }

  @ParameterizedTest
  @CsvSource({
    "TEMPERATURE Q_POLARISATION U_POLARISATION, , 9",
    "COLUMN_1 COLUMN_2 COLUMN_3, , 9",
    "TMASK PMASK, , 10",
    "MASK_I MASK_Q MASK_U, , 9",
    "I_STOKES Q_STOKES! U_STOKES!, , 11",
    "TEMPERATURE N_OBS, , 11",
    "MASK1 MASK2=, , 11",
    "GAL020! GAL040, gal040, 11",
    "T Q U, T, 11"
  })
  void aMaskWithOneMeaningIsRead(String names, String column, int good) {
    assertThat(MaskFile.read(file(names), Optional.ofNullable(column)).good().cardinality())
        .isEqualTo(good);
  }

  @ParameterizedTest
  @CsvSource({
    "GAL020 GAL040 GAL060",
    "F030 F044 F070",
    "MASK_GAL MASK_PS",
    "COLUMN_1 COLUMN_2",
    "T Q U PTSRC"
  })
  void alternativeMasksAreListed(String names) {
    Path file = file(names);
    String listed = names.replace(" ", ", ");
    assertThatThrownBy(() -> MaskFile.read(file))
        .hasMessageContainingAll("columns.fits", listed, "mask_column");
    assertThatThrownBy(() -> MaskFile.read(file, Optional.of("other")))
        .hasMessageContainingAll("no column named other", listed);
  }

  @ParameterizedTest
  @CsvSource({
    "ANYTHING, true",
    "MEAN RMS, true",
    "I_STOKES HITS DUST, true",
    "DATA Q U, true",
    "Q U, true",
    "COL0 COL1 COL2, true",
    "F030 F044, false",
    "F030 F044 F070, false",
    "HITS DATA, false",
    "C1 C2 C3 C4, false",
    "N_OBS Q U, false",
    "CMB RMS DUST, false"
  })
  void aMapsColumnsMustSayWhichIsWhich(String names, boolean clear) {
    Path file = file(names);
    if (clear) {
      MapFile.checkColumns(file);
      assertThat(MapFile.readTemplate(file, Optional.empty(), 0).nside()).isEqualTo(1);
    } else {
      assertThatThrownBy(() -> MapFile.checkColumns(file))
          .hasMessageContaining("cannot tell I, Q and U");
    }
  }

  @Test
  void aCovarianceMustStateWhatItsMapHasOtherwiseThanUsual() {
    Python.run(
        folder,
        """
        import numpy as np
        from astropy.io import fits
        for name, cards in dict(plain={}, ORDERING={'ORDERING': 'NESTED'},
                                POLCCONV={'POLCCONV': 'IAU'}, COORDSYS={'COORDSYS': 'E'}).items():
            table = fits.BinTableHDU.from_columns([fits.Column(c, 'E', array=np.ones(12)) for c in 'QU'])
            table.header.update({'ORDERING': 'RING', **cards})
            table.writeto(name + '.fits')
        fits.writeto('bare.fits', np.eye(24))
        fits.writeto('stated.fits', np.eye(24), fits.Header(
            [('ORDERING', 'RING'), ('POLCCONV', 'COSMO'), ('COORDSYS', 'G')]))
        """,
        "astropy");
    CovarianceFile.checkConventions(folder.resolve("bare.fits"), folder.resolve("plain.fits"));
    for (String keyword : List.of("ORDERING", "POLCCONV", "COORDSYS")) {
      Path map = folder.resolve(keyword + ".fits");
      CovarianceFile.checkConventions(folder.resolve("stated.fits"), map);
      assertThatThrownBy(() -> CovarianceFile.checkConventions(folder.resolve("bare.fits"), map))
          .hasMessageContainingAll("bare.fits", keyword);
    }
  }
}
