package org.gainsmith.report;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.SolarDipole;
import org.gainsmith.sampler.ArrayNames;

/**
 * A sampled number other than a detector's gain, as the report names it.
 *
 * @param scale from the stored unit to {@code unit}
 * @param headline whether it is among the few whose traces are always in view
 */
record Global(String name, String unit, double scale, Series series, boolean headline) {
  static final String GAIN_UNIT = "data units per K";

  static List<Global> of(Results results) {
    List<Global> all = new ArrayList<>();
    for (Series g0 : results.series(ArrayNames.G0)) {
      all.add(new Global("g0, band " + g0.label(), GAIN_UNIT, 1, g0, true));
    }
    for (SolarDipole dipole : results.dipole().stream().toList()) {
      all.add(new Global("Solar dipole amplitude", "µK", 1, dipole.amplitudeMicroK(), true));
      all.add(new Global("Solar dipole longitude", "degrees", 1, dipole.longitudeDegrees(), false));
      all.add(new Global("Solar dipole latitude", "degrees", 1, dipole.latitudeDegrees(), false));
    }
    for (Series amplitude : results.series(ArrayNames.AMPLITUDE)) {
      all.add(new Global("Amplitude " + amplitude.label(), "", 1, amplitude, false));
    }
    for (Series mode : results.series(ArrayNames.QUADRUPOLE)) {
      String name = "EE " + mode.label().replace("_", ", mode ");
      all.add(new Global(name, "µK", 1e6, mode, false));
    }
    for (Series lag : results.series(ArrayNames.TIME_LAG)) {
      if (Double.isFinite(lag.estimate().mean())) {
        all.add(new Global("Time lag of " + lag.label(), "ms", 1e3, lag, false));
      }
    }
    return all;
  }
}
