package org.gainsmith.sampler.mapmode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.DenseMapPosterior;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.ToySurvey;
import org.gainsmith.sampler.Trace;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The whole chain that holds its scans, against the posterior by dense algebra. */
class MapSamplerTest {
  @ParameterizedTest
  @CsvSource({"false, true", "true, true", "true, false"})
  void theChainDrawsTheDensePosterior(boolean outsideHelp, boolean ridgeMove) {
    ToySurvey survey = new ToySurvey(outsideHelp);
    Models models = Models.fixedPrior(DenseMapPosterior.SIGMA0);
    models.ridgeMove = ridgeMove;
    MapSampler sampler =
        MapSampler.prepare(
            List.of(survey.reduced()),
            List.of(survey.band()),
            List.of(survey.scans()),
            models.build(),
            1,
            new Resources(new SingleRank(), 1, 0),
            Optional.empty(),
            (stage, share) -> {});
    Trace trace = new DenseMapPosterior(survey).assertDrawnBy(sampler);
    if (ridgeMove) {
      assertThat(trace.efficiency(ArrayNames.G0, 0)).isGreaterThan(0.7);
    }
  }
}
