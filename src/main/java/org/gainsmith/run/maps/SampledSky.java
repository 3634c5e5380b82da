package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapWriter;

/**
 * The posterior of one band's sampled map. Arrays hold I, Q and U of each pixel in turn.
 *
 * @param solved how many combinations of I, Q and U were sampled in each pixel
 * @param givenKelvin the given map at this nside, or zeros
 * @param quadrupoleKelvin the mean coefficients of the quadrupole's templates; zeros if it has none
 * @param fineKelvin what {@code refine} found beyond the sampled map, at its own nside; or empty
 */
public record SampledSky(
    double[] meanKelvin,
    double[] sigmaKelvin,
    int[] solved,
    double[] givenKelvin,
    double[] quadrupoleKelvin,
    double[] fineKelvin) {
  /** Streams the kept draws; empty if the run held the sky fixed. */
  public static Optional<SampledSky> of(Results results, int band, boolean quadrupoleTemplates) {
    StoredRun run = results.run();
    int[] solved =
        Arrays.stream(run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_SOLVED)))
            .mapToInt(n -> (int) n)
            .toArray();
    if (solved.length == 0) {
      return Optional.empty();
    }
    double[] mean = new double[3 * solved.length];
    double[] squares = new double[mean.length];
    long[] count = {0};
    for (int chain = 0; chain < run.chains(); chain++) {
      run.forEachSample(
          chain,
          IntStream.range(run.skipped(), run.samples(chain)).toArray(),
          sample -> {
            float[] draw = sample.array(ArrayNames.ofBand(band, ArrayNames.SKY));
            count[0]++;
            for (int i = 0; i < mean.length; i++) {
              double change = draw[i] - mean[i];
              mean[i] += change / (double) count[0];
              squares[i] += change * (draw[i] - mean[i]);
            }
          });
    }
    Arrays.setAll(squares, i -> Math.sqrt(squares[i] / (double) (count[0] - 1)));
    double[] quadrupole =
        results.series(ArrayNames.QUADRUPOLE).stream()
            .mapToDouble(series -> quadrupoleTemplates ? series.estimate().mean() : 0)
            .toArray();
    double[] given = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_GIVEN));
    double[] fine = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_FINE));
    return Optional.of(new SampledSky(mean, squares, solved, given, quadrupole, fine));
  }

  /**
   * What the mean and the fine map add to the templates: the given map, at this amplitude, and the
   * quadrupole.
   */
  public double[] correctionKelvin(double givenAmplitude) {
    SkyMap rest = Stokes.map(Vectors.plusScaled(meanKelvin, -givenAmplitude, givenKelvin));
    return Stokes.interleave(withFine(Quadrupole.add(rest, Vectors.scaled(-1, quadrupoleKelvin))));
  }

  private SkyMap withFine(SkyMap coarse) {
    return fineKelvin.length == 0 ? coarse : coarse.plus(1, Stokes.map(fineKelvin));
  }

  /**
   * Writes all of the sky that the run has found, fit to be the {@code sky_map} of another.
   *
   * @param given the band's sky template, which stays as it is where the data are masked
   */
  public void writeRefined(Path file, Optional<SkyMap> given, double givenAmplitude) {
    double[] change = Vectors.plusScaled(meanKelvin, -givenAmplitude, givenKelvin);
    Arrays.setAll(change, i -> solved[i / 3] > 0 ? change[i] : 0);
    SkyMap found = withFine(Stokes.map(change));
    SkyMap whole =
        given.map(map -> found.plus(givenAmplitude, map)).orElseGet(() -> whereSeen(found));
    MapWriter.write(
        file,
        whole.nside(),
        MapWriter.stokesColumns(whole),
        "The sky as refined, without the Solar dipole");
  }

  private SkyMap whereSeen(SkyMap found) {
    double[] values = Stokes.interleave(found);
    Arrays.setAll(values, i -> isSeen(i / 3) ? values[i] : Double.NaN);
    return Stokes.map(values);
  }

  /** The fine map is exactly zero only where it has no data, or no other pixel to differ from. */
  private boolean isSeen(int pixel) {
    return fineKelvin.length == 0 ? solved[pixel] > 0 : fineKelvin[3 * pixel] != 0;
  }

  /** Writes the mean less the given map, and that over σ; nothing if no map was given. */
  public void writeCorrection(Path correctionFile, Path significanceFile) {
    if (Arrays.stream(givenKelvin).allMatch(kelvin -> kelvin == 0)) {
      return;
    }
    double[] difference = Vectors.plusScaled(meanKelvin, -1, givenKelvin);
    SkyMap correction = Stokes.marked(difference, solved);
    MapWriter.write(
        correctionFile,
        correction.nside(),
        MapWriter.stokesColumns(correction),
        "Posterior mean of the sampled sky less the given map");
    Arrays.setAll(difference, i -> difference[i] / sigmaKelvin[i]);
    MapWriter.write(
        significanceFile,
        correction.nside(),
        MapWriter.stokesColumns(Stokes.marked(difference, solved)).stream()
            .map(column -> new MapColumn(column.name(), "", column.values()))
            .toList(),
        "The correction to the given map over its standard deviation");
  }

  /** Writes the mean with each pixel's mark, and the standard deviation. */
  public void write(Path meanFile, Path sigmaFile) {
    SkyMap mean = Stokes.marked(meanKelvin, solved);
    float[] marks = new float[solved.length];
    IntStream.range(0, marks.length).forEach(pixel -> marks[pixel] = solved[pixel]);
    List<MapColumn> columns = new ArrayList<>(MapWriter.stokesColumns(mean));
    columns.add(new MapColumn("SOLVED", "", marks));
    MapWriter.write(meanFile, mean.nside(), columns, "Posterior mean of the sampled sky");
    MapWriter.write(
        sigmaFile,
        mean.nside(),
        MapWriter.stokesColumns(Stokes.marked(sigmaKelvin, solved)),
        "Posterior standard deviation of the sampled sky");
  }
}
