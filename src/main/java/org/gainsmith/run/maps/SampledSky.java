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
 */
public record SampledSky(
    double[] meanKelvin,
    double[] sigmaKelvin,
    int[] solved,
    double[] givenKelvin,
    double[] quadrupoleKelvin) {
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
    return Optional.of(new SampledSky(mean, squares, solved, given, quadrupole));
  }

  /** What the mean adds to the templates: the given map, at this amplitude, and the quadrupole. */
  public double[] correctionKelvin(double givenAmplitude) {
    SkyMap rest = Stokes.map(Vectors.plusScaled(meanKelvin, -givenAmplitude, givenKelvin));
    return Stokes.interleave(Quadrupole.add(rest, Vectors.scaled(-1, quadrupoleKelvin)));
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
