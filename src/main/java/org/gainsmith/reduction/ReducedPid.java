package org.gainsmith.reduction;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * What is kept of one detector in one PID, before the user's selection.
 *
 * @param blocks those with a good sample
 * @param chiSquare of the PID's own best fit
 * @param degreesOfFreedom of that fit
 * @param dipoleRate see {@link DetectorGrams#DIPOLE_RATE}
 * @param gram packed YᵀN⁻¹Y; empty unless the status is accepted
 */
record ReducedPid(
    PidStatus status,
    double mjd,
    double goodFraction,
    int blocks,
    NoiseSpectrum noise,
    boolean noiseFitted,
    double chiSquare,
    int degreesOfFreedom,
    double[] dipoleRate,
    double[] gram) {

  /**
   * The numbers that precede the Gram matrix in a row of the cache, in their stored order. New ones
   * go last, and read as NaN from parts that lack them.
   */
  private enum Field {
    STATUS(pid -> pid.status().code()),
    MJD(ReducedPid::mjd),
    GOOD_FRACTION(ReducedPid::goodFraction),
    BLOCKS(ReducedPid::blocks),
    NOISE_SIGMA(pid -> pid.noise().sigma()),
    NOISE_KNEE_HZ(pid -> pid.noise().kneeHz()),
    NOISE_ALPHA(pid -> pid.noise().alpha()),
    NOISE_FITTED(pid -> pid.noiseFitted() ? 1 : 0),
    CHI_SQUARE(ReducedPid::chiSquare),
    DEGREES_OF_FREEDOM(ReducedPid::degreesOfFreedom),
    DIPOLE_RATE_X(pid -> pid.dipoleRate()[0]),
    DIPOLE_RATE_Y(pid -> pid.dipoleRate()[1]),
    DIPOLE_RATE_Z(pid -> pid.dipoleRate()[2]),
    NOISE_BUMP_HEIGHT(pid -> pid.noise().bump().height()),
    NOISE_BUMP_PEAK_HZ(pid -> pid.noise().bump().peakHz()),
    NOISE_BUMP_WIDTH(pid -> pid.noise().bump().widthDecades());

    @SuppressWarnings("ImmutableEnumChecker") // The functions above hold no state.
    private final ToDoubleFunction<ReducedPid> value;

    Field(ToDoubleFunction<ReducedPid> value) {
      this.value = value;
    }
  }

  /** The fields' names, as the cache lists them. */
  static final List<String> FIELDS =
      Arrays.stream(Field.values()).map(field -> field.name().toLowerCase(Locale.ROOT)).toList();

  private static final NoiseSpectrum UNKNOWN =
      new NoiseSpectrum(Double.NaN, Double.NaN, Double.NaN);

  static ReducedPid rejected(PidStatus status, double mjd, double goodFraction) {
    double[] noRate = {Double.NaN, Double.NaN, Double.NaN};
    return new ReducedPid(
        status, mjd, goodFraction, 0, UNKNOWN, false, Double.NaN, 0, noRate, new double[0]);
  }

  static int rowLength(int columns) {
    return FIELDS.size() + DetectorGrams.packedSize(columns);
  }

  double[] toRow(int columns) {
    double[] row = new double[rowLength(columns)];
    for (Field field : Field.values()) {
      row[position(field)] = field.value.applyAsDouble(this);
    }
    System.arraycopy(gram, 0, row, FIELDS.size(), gram.length);
    return row;
  }

  /** Reads one of the rows of a part that has this many {@code fields}. */
  static ReducedPid ofRow(double[] rows, int row, int fields, int columns) {
    int at = row * (fields + DetectorGrams.packedSize(columns));
    ToDoubleFunction<Field> stored =
        field -> position(field) < fields ? rows[at + position(field)] : Double.NaN;
    PidStatus status = PidStatus.ofCode((int) stored.applyAsDouble(Field.STATUS));
    int gramLength = status == PidStatus.ACCEPTED ? DetectorGrams.packedSize(columns) : 0;
    return new ReducedPid(
        status,
        stored.applyAsDouble(Field.MJD),
        stored.applyAsDouble(Field.GOOD_FRACTION),
        (int) stored.applyAsDouble(Field.BLOCKS),
        new NoiseSpectrum(
            stored.applyAsDouble(Field.NOISE_SIGMA),
            stored.applyAsDouble(Field.NOISE_KNEE_HZ),
            stored.applyAsDouble(Field.NOISE_ALPHA),
            NoiseBump.orNone(
                stored.applyAsDouble(Field.NOISE_BUMP_HEIGHT),
                stored.applyAsDouble(Field.NOISE_BUMP_PEAK_HZ),
                stored.applyAsDouble(Field.NOISE_BUMP_WIDTH))),
        stored.applyAsDouble(Field.NOISE_FITTED) != 0,
        stored.applyAsDouble(Field.CHI_SQUARE),
        (int) stored.applyAsDouble(Field.DEGREES_OF_FREEDOM),
        Stream.of(Field.DIPOLE_RATE_X, Field.DIPOLE_RATE_Y, Field.DIPOLE_RATE_Z)
            .mapToDouble(stored)
            .toArray(),
        Arrays.copyOfRange(rows, at + fields, at + fields + gramLength));
  }

  @SuppressWarnings("EnumOrdinal") // The order of declaration is the stored order.
  private static int position(Field field) {
    return field.ordinal();
  }
}
