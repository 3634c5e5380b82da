package org.gainsmith.run.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.gainsmith.chain.SyntheticRun;
import org.gainsmith.chain.sky.CorrectionSignificance;
import org.gainsmith.chain.sky.PolarisationPosterior;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.fits.CovarianceFile;
import org.gainsmith.testing.Python;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a made-up chain of nside 2, whose second band alone has a sampled sky. */
class PolarisationFilesTest {
  private static final int PIXELS = 48;
  private static final double[] SOLVED =
      IntStream.range(0, PIXELS).mapToDouble(pixel -> Math.min(3, pixel % 8)).toArray();
  private static final int SIZE = 2 * 30;

  @TempDir Path folder;
  private ChainStore store;
  private StoredRun run;

  @BeforeEach
  void write() {
    SyntheticRun made = SyntheticRun.small(5);
    Map<String, double[]> setup = made.setup();
    setup.put(ArrayNames.ofBand(1, ArrayNames.SKY_SOLVED), SOLVED);
    setup.put(ArrayNames.ofBand(1, ArrayNames.SKY_MODES), new double[] {SIZE});
    setup.put(
        ArrayNames.ofBand(1, ArrayNames.SKY_QU_COVARIANCE),
        IntStream.range(0, SIZE)
            .boxed()
            .flatMapToDouble(
                i -> IntStream.rangeClosed(0, i).mapToDouble(j -> 1e-12 * (1 + j) / (1 + i)))
            .toArray());
    store = new ChainStore(folder);
    store.create(made.description(), setup);
    RandomStream random = RandomStream.of(1, 0);
    for (int chain = 1; chain <= 2; chain++) {
      ChainWriter writer = store.writer(made.description(), chain, 0);
      for (int sample = 0; sample < 20; sample++) {
        Map<String, double[]> draw = made.draw(chain, sample);
        draw.put(
            ArrayNames.ofBand(1, ArrayNames.SKY_MEAN),
            Vectors.scaled(1e-6, random.gaussians(3 * PIXELS)));
        writer.add(draw);
      }
      writer.flush(Map.of("state", new double[1]), SyntheticRun.ORIGIN);
    }
    run = StoredRun.open(folder);
    PolarisationFiles.write(
        PolarisationPosterior.of(run, 1).orElseThrow(), run.folder().maps(), "044");
  }

  @Test
  void theFilesAreWhatNumPyMakesOfTheChain() {
    Python.run(
        folder,
        """
        import glob, h5py, healpy as hp, numpy as np
        from astropy.io import fits
        same = np.testing.assert_allclose
        setup = h5py.File('setup.h5')['setup/band_001']
        used = np.tile(setup['sky_solved'][:] == 3, 2)
        means = np.concatenate(
            [h5py.File(f)['band_001/sky_mean'][5:] for f in glob.glob('chain_0?/*.h5')])
        means = np.hstack([means[:, 1::3], means[:, 2::3]])[:, used].astype(float)
        fixed = np.zeros((60, 60))
        fixed[np.tril_indices(60)] = setup['sky_qu_covariance'][:]
        expected = np.zeros((96, 96))
        expected[np.ix_(used, used)] = fixed + np.tril(fixed, -1).T + np.cov(means.T)
        with fits.open('maps/044_qu_covariance.fits') as file:
            file.verify('exception')
            same(file[0].data, expected, 1e-6)
        def read(kind):
            return np.ravel(hp.read_map(f'maps/044_{kind}.fits', field=(0, 1), dtype=float))
        same(read('qu')[used], means.mean(0), 1e-6)
        same(read('qu')[~used], hp.UNSEEN, 1e-6)
        values, vectors = np.linalg.eigh(np.cov(means.T))
        for k in range(1, 5):
            same(abs(read(f'gain_error_{k}')[used] @ vectors[:, -k]), values[-k] ** 0.5, 1e-6)
        """,
        "h5py",
        "healpy",
        "astropy");
  }

  @Test
  void theCovarianceReadsBackAsAnExternalOne() {
    PolarisationPosterior posterior = PolarisationPosterior.of(run, 1).orElseThrow();
    double[][] read =
        CovarianceFile.read(folder.resolve("maps/044_qu_covariance.fits"), 2, Optional.empty(), 0);

    int[] places = posterior.places();
    double[] lastRow = Arrays.stream(places).mapToDouble(j -> read[places[SIZE - 1]][j]).toArray();
    assertThat(lastRow).containsExactly(posterior.covarianceKelvin2()[SIZE - 1], within(1e-18));
  }

  @Test
  void aBandWithoutTheArraysHasNoCovariance() {
    assertThat(PolarisationPosterior.of(run, 0)).isEmpty();
  }

  @Test
  void noHeaderHoldsTheTime() throws IOException {
    for (Path file : run.folder().mapFiles()) {
      assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
          .doesNotContainPattern("\\d\\d:\\d\\d:\\d\\d");
    }
  }

  @Test
  void theFilesGoWithTheirChain() {
    assertThat(run.folder().mapFiles()).hasSize(6);
    store.clear();
    assertThat(run.folder().mapFiles()).isEmpty();
  }

  @Test
  void theSignificanceIsThatOfTheChiSquareDistribution() {
    double probability = new ChiSquaredDistribution(576).cumulativeProbability(720);

    assertThat(new CorrectionSignificance(720, 576).sigmas())
        .isCloseTo(
            new NormalDistribution().inverseCumulativeProbability(probability),
            withinPercentage(0.5));
  }
}
