package org.gainsmith.sampler.linearmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gainsmith.sampler.ToySurvey.PIDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.DenseMapPosterior;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.ToySurvey;
import org.gainsmith.sampler.Trace;
import org.gainsmith.sampler.linearmap.LinearBand.MatrixSource;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The chain of the linearised model, against dense algebra on the exact one. */
class LinearMapSamplerTest {
  private static final Resources ALONE = new Resources(new SingleRank(), 1, 0);
  private static final GainModel MODEL = Models.fixedPrior(DenseMapPosterior.SIGMA0).build();

  private static LinearBand pass(ToySurvey survey, MapPoint point) {
    MapAccumulator sums = new MapAccumulator(point, Optional.empty(), survey.scans().blocks(), 1);
    List<MapAccumulator.Input> scans = new ArrayList<>();
    for (int q = 0; q < 2 * PIDS; q++) {
      scans.add(
          new MapAccumulator.Input(
              q / PIDS, q % PIDS, survey.observations.get(q).scan(), new double[0]));
    }
    List<ScanProducts> products = sums.add(scans);
    return new LinearBand(
        survey.band(),
        point,
        FineMap.NONE,
        sums.sums(),
        (detector, from, to) -> products.subList(detector * PIDS + from, detector * PIDS + to),
        new MatrixSource(sums::matrixChange));
  }

  /** The model about the point of the first fit under the given map, which is not the peak. */
  private static LinearSky linearised(ToySurvey survey) {
    MapPoint point =
        MapFit.start(List.of(survey.reduced()), List.of(survey.band()), MODEL, ALONE).get(0);
    return new LinearSky(List.of(pass(survey, point)), 0);
  }

  private static Sampler sampler(
      ToySurvey survey, GainModel model, Resources resources, Optional<StoredArrays> setup) {
    return LinearMapSampler.prepare(
        List.of(survey.reduced()),
        linearised(survey),
        model,
        1,
        resources,
        setup,
        (stage, share) -> {});
  }

  @ParameterizedTest
  @CsvSource({"false, true", "true, true", "true, false"})
  void theChainDrawsTheDensePosterior(boolean outsideHelp, boolean ridgeMove) {
    ToySurvey survey = new ToySurvey(outsideHelp);
    GainModel model = MODEL.toBuilder().ridgeMove(ridgeMove).build();
    Sampler sampler = sampler(survey, model, ALONE, Optional.empty());
    DenseMapPosterior exact = new DenseMapPosterior(survey);
    Trace trace = exact.assertDrawnBy(sampler);
    if (ridgeMove) {
      assertThat(trace.efficiency(ArrayNames.G0, 0)).isGreaterThan(0.7);
      assertThat(trace.mean(ArrayNames.RIDGE_ACCEPTED, 0)).isGreaterThan(0.99);
    }

    // The conditional covariance and the scatter of the conditional means make up the whole. The
    // means carry under half of it, so 3,000 of them give it to 1.3 %, and this bound is 4.6 σ.
    double[] conditional = sampler.setup().get(ArrayNames.ofBand(0, ArrayNames.SKY_QU_COVARIANCE));
    int pixels = ToySurvey.TWO_ANGLES;
    int[] values =
        IntStream.range(0, 2 * pixels).map(i -> 3 * (i % pixels) + 1 + i / pixels).toArray();
    String means = ArrayNames.ofBand(0, ArrayNames.SKY_MEAN);
    assertThat(conditional).hasSize(DetectorGrams.packedSize(values.length));
    for (int i = 0; i < values.length; i++) {
      for (int j = 0; j <= i; j++) {
        double scale =
            Math.sqrt(
                exact.mapCovariance(values[i], values[i])
                    * exact.mapCovariance(values[j], values[j]));
        double induced =
            new Covariance()
                .covariance(trace.series(means, values[i]), trace.series(means, values[j]));
        assertEquals(
            exact.mapCovariance(values[i], values[j]) / scale,
            (conditional[DetectorGrams.index(i, j)] + induced) / scale,
            0.06);
      }
    }
  }

  @Test
  void roundsComeToRestWhereTheChainsChiSquareIsLeast() {
    ToySurvey survey = new ToySurvey(true);
    LinearBand band = linearised(survey).bands().get(0);
    List<MapFit> fits = new ArrayList<>();
    for (int round = 1; round <= 3; round++) {
      fits.add(
          MapFit.of(
              List.of(survey.reduced()), List.of(band), MODEL, true, false, ALONE, (s, f) -> {}));
      band = pass(survey, fits.get(round - 1).points().get(0));
    }
    assertThat(fits.get(0).movedSigmas()).isGreaterThan(0.1);
    assertThat(fits.get(2).movedSigmas()).isLessThan(0.01);
    assertThat(fits.get(2).reducedChiSquares()[0]).isLessThan(fits.get(0).reducedChiSquares()[0]);
  }

  private static Map<String, double[]> on(
      int ranks,
      int groupSize,
      Optional<StoredArrays> setup,
      Function<Sampler, Map<String, double[]>> work) {
    return ThreadRanks.run(
            ranks,
            team ->
                work.apply(
                    sampler(new ToySurvey(true), MODEL, new Resources(team, 1, groupSize), setup)))
        .stream()
        .flatMap(arrays -> arrays.entrySet().stream())
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static Map<String, double[]> advance(Sampler.Chain chain, int from, int to) {
    IntStream.range(from, to - 1).forEach(chain::sweep);
    return chain.sweep(to - 1);
  }

  private static StoredArrays stored(Map<String, double[]> arrays) {
    return name -> arrays.getOrDefault(name, new double[0]).clone();
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 0", "2, 1, 1e-7", "3, 3, 1e-7", "5, 2, 1e-7"})
  void anyLayoutDrawsAndContinuesTheSameChain(int ranks, int groupSize, double relativeTolerance) {
    Map<String, double[]> alone = on(1, 0, Optional.empty(), s -> advance(s.start(1), 0, 8));
    Map<String, double[]> setup = on(ranks, groupSize, Optional.empty(), Sampler::setup);
    Map<String, double[]> checkpoint =
        on(
            ranks,
            groupSize,
            Optional.empty(),
            sampler -> {
              Sampler.Chain chain = sampler.start(1);
              advance(chain, 0, 4);
              return chain.checkpoint();
            });
    Map<String, double[]> resumed =
        on(
            ranks,
            groupSize,
            Optional.of(stored(setup)),
            s -> advance(s.resume(1, stored(checkpoint)), 4, 8));
    assertThat(resumed.keySet()).isEqualTo(alone.keySet());
    alone.forEach(
        (name, values) -> {
          double size = Arrays.stream(values).map(Math::abs).max().orElseThrow();
          assertArrayEquals(values, resumed.get(name), relativeTolerance * size, name);
        });
  }
}
