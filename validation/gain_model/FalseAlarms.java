import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.checks.BandChecks;
import org.gainsmith.checks.BandFit;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.KnownDipole;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.sky.Dipole;

/**
 * Checks the true solution of sound Gram matrices, which needs no chain. The truth is distributed
 * like one draw from the posterior, so it leaves larger residuals than the posterior mean does.
 */
final class FalseAlarms {
  private FalseAlarms() {}

  /** Takes the PIDs, the detectors and the runs; prints a line of failed checks for each run. */
  public static void main(String[] args) {
    int pids = Integer.parseInt(args[0]);
    int detectors = Integer.parseInt(args[1]);
    for (int run = 0; run < Integer.parseInt(args[2]); run++) {
      SyntheticGrams survey =
          SyntheticGrams.planckLike(detectors, pids, 1e-7, 1_000_000L * pids + run);
      System.out.println(
          BandChecks.of(truth(survey), 1).stream()
              .filter(check -> check.status() != Check.Status.PASSED)
              .map(check -> check.kind().name())
              .collect(Collectors.joining(" ")));
    }
  }

  private static BandFit truth(SyntheticGrams survey) {
    double[] amplitudes =
        Vectors.concatenate(
            new double[] {1},
            Vectors.scaled(SyntheticGrams.SOLAR_DIPOLE_FACTOR, Dipole.solarKelvin()),
            new double[] {SyntheticGrams.SKY_AMPLITUDE});
    List<double[]> gains =
        IntStream.range(0, survey.meanGains().length).mapToObj(survey::gains).toList();
    ReducedBand band = survey.reduced(gains::get);
    List<DetectorGrams> grams = IntStream.range(0, gains.size()).mapToObj(band.loader()).toList();
    for (int d = 0; d < gains.size(); d++) {
      PidStatus[] status = grams.get(d).status();
      double[] used = gains.get(d);
      Arrays.setAll(used, j -> status[j] == PidStatus.ACCEPTED ? used[j] : Double.NaN);
    }
    BitSet sampled = new BitSet();
    sampled.set(1, amplitudes.length);
    return new BandFit(
        new ReducedBand(band.name(), band.detectors(), band.pids(), band.templates(), grams::get),
        IntStream.range(0, gains.size())
            .mapToObj(d -> new BandFit.Detector(d, amplitudes, gains.get(d)))
            .toList(),
        0,
        sampled,
        BandFit.Sky.FIXED,
        true,
        Optional.of(new KnownDipole(Dipole.solarKelvin(), KnownDipole.SIGMA_WITH_MAP_KELVIN)));
  }
}
