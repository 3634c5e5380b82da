package org.gainsmith.chain.sky;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.numerics.SampleCovariance;
import org.gainsmith.sampler.ArrayNames;

/**
 * The posterior of one band's Q and U, with the gains marginalised. Its covariance is
 *
 * <pre>C = H⁻¹ + Cov[ E(map | gains) ]</pre>
 *
 * <p>H⁻¹, the covariance at fixed gains, is known exactly. Only the second term, which the gains
 * induce, is estimated from the draws. The draws' own covariance would have too low a rank.
 *
 * <p>Vectors hold Q of the pixels in which I, Q and U are all solved, and then U of the same.
 */
public final class PolarisationPosterior {
  /** Longer chains are thinned to this, which bounds the memory and the time. */
  private static final int MAX_DRAWS = 2000;

  private final StoredRun run;
  private final int band;
  private final int pixels;
  private final int[] solvedPixels;
  private final SampleCovariance conditionalMeans;

  private PolarisationPosterior(StoredRun run, int band, int pixels, int[] solvedPixels) {
    this.run = run;
    this.band = band;
    this.pixels = pixels;
    this.solvedPixels = solvedPixels;
    int thin = (int) ((run.kept() - 1) / MAX_DRAWS + 1);
    String name = ArrayNames.ofBand(band, ArrayNames.SKY_MEAN);
    List<double[]> means = new ArrayList<>();
    for (int chain = 0; chain < run.chains(); chain++) {
      int end = run.samples(chain);
      run.forEachSample(
          chain,
          IntStream.iterate(run.skipped(), s -> s < end, s -> s + thin).toArray(),
          draw -> means.add(polarisation(draw.array(name))));
    }
    conditionalMeans = new SampleCovariance(means.toArray(double[][]::new));
  }

  /** Empty unless the sampler stored H⁻¹, and some pixel has its Q and U solved. */
  public static Optional<PolarisationPosterior> of(StoredRun run, int band) {
    double[] solved = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_SOLVED));
    int[] solvedPixels = IntStream.range(0, solved.length).filter(p -> solved[p] == 3).toArray();
    // This small array is stored whenever the large one is.
    boolean stored = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_MODES)).length > 0;
    return stored && solvedPixels.length > 0
        ? Optional.of(new PolarisationPosterior(run, band, solved.length, solvedPixels))
        : Optional.empty();
  }

  private double[] polarisation(float[] stokes) {
    int count = solvedPixels.length;
    double[] vector = new double[2 * count];
    Arrays.setAll(vector, i -> stokes[3 * solvedPixels[i % count] + 1 + i / count]);
    return vector;
  }

  /** Pixels of the whole sky. */
  public int pixels() {
    return pixels;
  }

  /** Where each element of a vector lies among Q of all RING pixels followed by U of all. */
  public int[] places() {
    int count = solvedPixels.length;
    return IntStream.range(0, 2 * count)
        .map(i -> solvedPixels[i % count] + i / count * pixels)
        .toArray();
  }

  /** The mean of the conditional means, which has less Monte Carlo error than that of the draws. */
  public double[] meanKelvin() {
    return conditionalMeans.mean();
  }

  /** The lower triangle of C, in K²: row i holds the columns 0 to i. */
  public double[][] covarianceKelvin2() {
    double[] packed = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_QU_COVARIANCE));
    double[][] rows = new double[2 * solvedPixels.length][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(packed, i * (i + 1) / 2, (i + 1) * (i + 2) / 2));
    conditionalMeans.addTo(rows);
    return rows;
  }

  /** The leading maps of the error that the gains induce, in K. */
  public List<SampleCovariance.Component> gainErrors(int count) {
    return conditionalMeans.leadingComponents(count);
  }
}
