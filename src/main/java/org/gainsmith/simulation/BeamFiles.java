package org.gainsmith.simulation;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.sky.beam.InstrumentFile;

/** Describes a band's {@link Optics} in the files that a run reads beams from. */
final class BeamFiles {
  /** The sidelobe's harmonics have fallen below 10⁻⁶ by here. */
  private static final int LMAX = 24;

  private static final List<String> MOMENTS =
      List.of("100", "010", "001", "200", "110", "101", "020", "011", "002");

  private BeamFiles() {}

  /** The table of the means of x^a y^b z^c over the beam. */
  static void writeMoments(BandSpec band, Path file) {
    double spill = band.optics().spill();
    double[] lobe = Optics.lobe();
    StringBuilder row = new StringBuilder();
    for (String powers : MOMENTS) {
      double inLobe = spill;
      for (int k = 0; k < 3; k++) {
        inLobe *= Math.pow(lobe[k], powers.charAt(k) - '0');
      }
      row.append(',').append(inLobe + (powers.startsWith("00") ? 1 - spill : 0));
    }
    StringBuilder text = new StringBuilder("detector,S" + String.join(",S", MOMENTS) + ",frame\n");
    band.detectors()
        .forEach(detector -> text.append(detector.name()).append(row).append(",horn\n"));
    AtomicFile.write(file, partial -> Files.writeString(partial, text));
  }

  /** A Commander instrument file that holds the sidelobes. */
  static void writeInstrument(BandSpec band, Path target) {
    double[] harmonics =
        sidelobeHarmonics(band.optics().sidelobeFraction() / InstrumentFile.SIDELOBE_SCALE);
    AtomicFile.write(
        target,
        partial -> {
          try (WritableHdfFile file = HdfFile.write(partial)) {
            for (DetectorSpec detector : band.detectors()) {
              WritableGroup group = file.putGroup(detector.name());
              group.putGroup("sl").putDataset("T", harmonics);
              group.putDataset("sllmax", new long[] {LMAX});
              group.putDataset("slmmax", new long[] {LMAX});
              group.putDataset("centFreq", new double[] {band.frequencyGhz()});
            }
          }
        });
  }

  /** a_ℓm = response · b_ℓ · Y*_ℓm(lobe) for a Gaussian b_ℓ, packed as Commander packs them. */
  private static double[] sidelobeHarmonics(double response) {
    double width = Optics.sidelobeSigmaRadians();
    double cos = Math.cos(Optics.LOBE_COLATITUDE);
    double[] packed = new double[(LMAX + 1) * (LMAX + 1)];
    double diagonal = 1 / Math.sqrt(4 * Math.PI);
    for (int m = 0; m <= LMAX; m++) {
      double legendre = diagonal;
      double scaledPrevious = 0;
      for (int l = m; l <= LMAX; l++) {
        double size = response * Math.exp(-0.5 * l * (l + 1) * width * width) * legendre;
        packed[l * l + l - m] = -Math.sqrt(2) * size * Math.sin(m * Optics.LOBE_AZIMUTH);
        packed[l * l + l + m] =
            (m == 0 ? 1 : Math.sqrt(2)) * size * Math.cos(m * Optics.LOBE_AZIMUTH);
        double factor = Math.sqrt((4.0 * (l + 1) * (l + 1) - 1) / ((l + 1) * (l + 1) - m * m));
        double next = factor * (cos * legendre - scaledPrevious);
        scaledPrevious = legendre / factor;
        legendre = next;
      }
      diagonal *= -Math.sin(Optics.LOBE_COLATITUDE) * Math.sqrt((2 * m + 3.0) / (2 * m + 2));
    }
    return packed;
  }
}
