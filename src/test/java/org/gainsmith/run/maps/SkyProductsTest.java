package org.gainsmith.run.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.export.DrawSelection;
import org.gainsmith.chain.export.Export;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.run.Calibration;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a run in map mode hands on, read by the programs that its users have. */
class SkyProductsTest {
  private static final String MISSION =
      """
      scan = {pids = 80, pid_seconds = 70}
      sky = {nside = 4}
      map_error = {i_uK = 30, qu_uK = 20, nside = 4}
      band = [{sample_rate_hz = 2, nside = 4, noise_scale = 0.01}]
      """;
  private static final String RUN =
      """
      chain = {chains = 2, samples = 110, burn_in = 10}
      output = {maps = false}
      sky = {mode = 'map', nside = 4}
      gain = {find_jumps = false, prior = {sigma0 = 1e-4, alpha = -2.5}}
      [[band]]
      name = '030'
      simulation = 'mission.toml'
      """;
  private static final String READ =
      """
      import glob, h5py, healpy as hp, numpy as np
      def read(path):
          stokes = hp.read_map(path, field=None, dtype=float)[:3]
          return np.where(stokes < -1e30, np.nan, stokes)
      def stored(name):
          files = sorted(glob.glob('out/chain_0?/*.h5'))
          rows = [h5py.File(f)['band_000/' + name][:][h5py.File(f)['sample'][:] > 10] for f in files]
          return np.concatenate(rows).reshape(200, -1, 3).transpose(0, 2, 1).astype(float)
      setup = h5py.File('out/setup.h5')['setup/band_000']
      solved = setup['sky_solved'][:]
      sampled = np.array([solved > 0, solved == 3, solved == 3])
      draws = np.where(sampled, stored('sky'), np.nan)
      same = np.testing.assert_allclose
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void run() throws IOException {
    Files.writeString(folder.resolve("mission.toml"), MISSION);
    Calibration.of(RUN, folder).threads(1).run();
  }

  private static void export(Export.Format format, int thin, Path target, boolean overwrite) {
    StoredRun run = StoredRun.open(folder.resolve("out"));
    Export.write(run, format, new DrawSelection(false, thin, false), target, overwrite);
  }

  @Test
  void xarrayAndHealpyReadTheExportedDraws() {
    export(Export.Format.MERGED, 1, folder.resolve("merged.h5"), false);
    export(Export.Format.SKY, 50, folder.resolve("sky"), false);
    Python.run(
        folder,
        READ
            + """
            import xarray as xr
            sky = xr.open_dataset('merged.h5').sky.sel(band='030')
            same(sky.values.reshape(draws.shape), draws)
            same(sky.sel(stokes='U', chain=2, draw=3), draws[103, 2])
            assert len(glob.glob('sky/*')) == 4
            same(read('sky/030_sky_c0002_k000061.fits'), draws[150])
            """,
        "h5py",
        "healpy",
        "xarray");
  }

  @Test
  void twoExportsOfTheSkyAreNeverMixed(@TempDir Path target) {
    export(Export.Format.SKY, 40, target, false);
    export(Export.Format.SKY, 100, target, true);

    assertThat(OutputFolder.list(target, ".*")).hasSize(2);
  }

  @Test
  void aFixedSkyHasNoDrawsToExport(@TempDir Path fixed) {
    SyntheticRun.small(1).write(fixed, 1, 5);
    StoredRun run = StoredRun.open(fixed);

    assertThatThrownBy(
            () -> Export.write(run, Export.Format.SKY, DrawSelection.AFTER_BURN_IN, fixed, false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mode = \"map\"");
  }

  /** Under the given map they lie many σ high. */
  @Test
  void eachPidsChiSquareIsThatUnderTheMapThatWasFound() {
    Python.run(
        folder,
        """
        import h5py, numpy as np
        sigmas = h5py.File('out/setup.h5')['setup/detector_000/chi_square'][:]
        assert abs(np.nanmean(sigmas)) < 1 and 0.6 < np.nanstd(sigmas) < 1.5, sigmas
        """,
        "h5py");
  }

  @Test
  void theCorrectionUndoesTheMapsError() throws IOException {
    Python.run(
        folder,
        READ
            + """
            given = setup['sky_given'][:].reshape(-1, 3).T
            correction = read('out/maps/030_sky_correction.fits')
            same(correction, draws.mean(0) - given, atol=1e-10)
            same(read('out/maps/030_sky_significance.fits'), correction / draws.std(0, ddof=1), 1e-4)
            needed = read('out/maps/030_true_sky.fits') - given
            assert np.nanstd((correction - needed)[1:]) < 0.2 * np.std(needed[1:])
            """,
        "h5py",
        "healpy");

    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("Correction to the given map", "Its significance")
        .containsPattern("The correction is [23]\\d µK rms in I, and [12]\\d µK in Q and U")
        .doesNotContain("Not shown", "Without a sky_map");
  }
}
