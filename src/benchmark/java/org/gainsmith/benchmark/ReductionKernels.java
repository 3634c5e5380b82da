package org.gainsmith.benchmark;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.GramProduct;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.tod.Samples;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Setup;

/** What follows the decoding of a PID, with a third of the sky masked; times are per raw sample. */
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(HourOfScans.SAMPLES)
public class ReductionKernels extends Kernel {
  private static final double[] VELOCITY = {12e3, -20e3, 18e3};
  private static final NoiseSpectrum NOISE = new NoiseSpectrum(1, 0.1, -0.9);
  private static final BlockGrid GRID = BlockGrid.of(HourOfScans.RATE_HZ);

  private final Samples samples = HourOfScans.samples();
  private final BlockAverager averager = new BlockAverager(model(), GRID, 1);
  private final BlockSeries series = new BlockSeries();
  private final NoiseFilter filter = new NoiseFilter();
  private final GramProduct product = new GramProduct();
  private final double[] gram = new double[DetectorGrams.packedSize(6)];

  private static SignalModel model() {
    int pixels = new Healpix(HourOfScans.NSIDE).pixels();
    float[] stokes = new float[pixels];
    for (int pixel = 0; pixel < pixels; pixel++) {
      stokes[pixel] = 1e-6f * (pixel % 101);
    }
    SkyMask mask = SkyMask.all(HourOfScans.NSIDE);
    mask.good().clear(pixels / 3, 2 * pixels / 3);
    SkyMap sky = new SkyMap(HourOfScans.NSIDE, stokes, stokes, stokes);
    return new SignalModel(
        HourOfScans.NSIDE,
        1,
        Optional.of(mask),
        Optional.of(sky),
        false,
        Map.of(),
        Map.of(),
        List.of());
  }

  @Setup
  public void prepare() {
    projectAndAverage();
    factorNoise();
  }

  @Benchmark
  public BlockSeries projectAndAverage() {
    averager.average(samples, 0, VELOCITY, series);
    return series;
  }

  @Benchmark
  public boolean factorNoise() {
    return filter.set(NOISE, GRID, series.counts(), series.blocks());
  }

  @Benchmark
  public double[] whitenAndMultiply() {
    product.multiply(filter, series.columns(), gram, 0);
    return gram;
  }
}
