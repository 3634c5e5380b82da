package org.gainsmith.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Planck LFI's three bands and 22 radiometers, with each band's mean noise. */
public enum LfiPreset {
  LFI30(28.4, 32.5079365, 512, 296, 0.1141, -0.92),
  LFI44(44.1, 46.5454545, 512, 427, 0.0524, -0.88),
  LFI70(70.4, 78.7692308, 1024, 527, 0.0197, -1.20);

  /** A horn feeds two radiometers, M and S, with orthogonal polarisations. Gains are in mV/K. */
  private record Horn(LfiPreset band, int number, double gainM, double gainS, double degrees) {}

  private static final List<Horn> HORNS =
      List.of(
          new Horn(LFI70, 18, 68.0, 45.0, 22.15),
          new Horn(LFI70, 19, 37.0, 24.0, 22.40),
          new Horn(LFI70, 20, 39.3, 33.2, 22.38),
          new Horn(LFI70, 21, 23.5, 24.0, -22.38),
          new Horn(LFI70, 22, 15.8, 16.2, -22.34),
          new Horn(LFI70, 23, 28.0, 19.0, -22.08),
          new Horn(LFI44, 24, 3.52, 5.60, 0.01),
          new Horn(LFI44, 25, 8.00, 7.95, -113.23),
          new Horn(LFI44, 26, 5.95, 6.90, 113.23),
          new Horn(LFI30, 27, 78.0, 65.5, -22.46),
          new Horn(LFI30, 28, 63.0, 52.0, 22.45));

  private final double frequencyGhz;
  private final double sampleRateHz;
  private final int nside;
  private final double noiseMicrokelvinRootSecond;
  private final double kneeHz;
  private final double alpha;

  LfiPreset(double ghz, double rateHz, int nside, double noise, double kneeHz, double alpha) {
    this.frequencyGhz = ghz;
    this.sampleRateHz = rateHz;
    this.nside = nside;
    this.noiseMicrokelvinRootSecond = noise;
    this.kneeHz = kneeHz;
    this.alpha = alpha;
  }

  /** The band, named 030, 044 or 070, with a pencil beam and gains in V/K. */
  public BandSpec band() {
    List<DetectorSpec> detectors = new ArrayList<>();
    for (Horn horn : HORNS) {
      if (horn.band() == this) {
        detectors.add(radiometer(horn.number() + "M", horn.gainM(), horn.degrees() + 90));
        detectors.add(radiometer(horn.number() + "S", horn.gainS(), horn.degrees()));
      }
    }
    String name = name().toLowerCase(Locale.ROOT).replace("lfi", "0");
    return new BandSpec(
        name, frequencyGhz, sampleRateHz, nside, detectors, true, false, new Optics(0, 0, 0), 0);
  }

  private DetectorSpec radiometer(String name, double millivoltsPerKelvin, double degrees) {
    return new DetectorSpec(
        name,
        millivoltsPerKelvin / 1e3,
        noiseMicrokelvinRootSecond / 1e6,
        kneeHz,
        alpha,
        degrees,
        1);
  }
}
