package org.gainsmith.signal;

import static org.gainsmith.signal.TemplateLayout.DIPOLE_COLUMNS;
import static org.gainsmith.signal.TemplateLayout.ORBITAL;
import static org.gainsmith.signal.TemplateLayout.SOLAR_X;
import static org.gainsmith.signal.TemplateLayout.SOLAR_Y;
import static org.gainsmith.signal.TemplateLayout.SOLAR_Z;

import java.util.Arrays;
import java.util.BitSet;
import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.Angles;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.tod.Directions;
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.VelocityTrack;
import org.jspecify.annotations.Nullable;

/**
 * The templates of samples with {@link ExactPointing}. No two samples point alike, so each is
 * worked out afresh: the dipoles in the true direction and with the velocity of the moment, and the
 * maps in the pixel that holds that direction.
 */
final class TemplatesByDirection implements TemplateTable {
  private static final int GOOD = 1;
  private static final int FLAGGED = 0;

  private final SignalModel model;
  private final TemplateLayout layout;
  private final Directions directions = new Directions();

  /** One sample's templates of one kind. */
  private final double[] signals = new double[Quadrupole.MODES];

  /** The pixels of the present directions at {@link #pixelsNside}, which maps often share. */
  private final int[] pixels = new int[Directions.BATCH];

  private int pixelsNside;
  private final double[] longitudes = new double[Directions.BATCH];

  // The batch, with each sample's place and templates.
  private int first;
  private int length;
  private int[] places = new int[0];
  private double[][] columns;

  private Samples samples = new Samples();
  private int flagMask;
  private @Nullable BeamMoments beam;
  private @Nullable Pickup pickup;

  TemplatesByDirection(SignalModel model) {
    this.model = model;
    layout = model.layout();
    columns = new double[layout.dataColumn()][0];
  }

  /** The PID's mean dipole is not used, since the samples carry the velocity as it changes. */
  @Override
  public void start(Samples samples, int detector, int flagMask, OrbitalDipole dipole) {
    this.samples = samples;
    this.flagMask = flagMask;
    beam = model.beams().get(detector);
    pickup = model.sidelobes().get(detector);
  }

  @Override
  public void moveTo(int first, int length) {
    this.first = first;
    this.length = length;
    if (places.length < length) {
      places = new int[length];
      columns = new double[columns.length][length];
    }
    int[] flags = samples.flags();
    for (int k = 0; k < length; k++) {
      places[k] = (flags[first + k] & flagMask) == 0 ? GOOD : FLAGGED;
    }
    ExactPointing pointing = samples.exactPointing().orElseThrow();
    VelocityTrack velocities = pointing.velocities();
    // A run of samples fits the buffer of directions, and has one velocity.
    for (int at = 0; at < length; ) {
      int step = velocities.stepOf(first + at);
      int run =
          Math.min(Math.min(Directions.BATCH, length - at), velocities.endOf(step) - first - at);
      pointing.fill(first + at, run, directions);
      evaluate(
          OrbitalDipole.of(velocities.metresPerSecond()[step], model.quadrupoleFactor()), at, run);
      at += run;
    }
  }

  @Override
  public void writePlaces(int[] out) {
    System.arraycopy(places, 0, out, 0, length);
  }

  /** Writes the templates of the present directions from the index {@code at} on. */
  private void evaluate(OrbitalDipole dipole, int at, int run) {
    pixelsNside = 0;
    model.mask().ifPresent(mask -> applyMask(mask, at, run));
    model.sky().ifPresent(sky -> scan(sky, columns[TemplateLayout.SKY], at, run));
    for (int map = 0; map < layout.extraMaps(); map++) {
      scan(model.extraMaps().get(map), columns[layout.firstExtraMapColumn() + map], at, run);
    }
    if (beam == null) {
      pencilDipoles(dipole, at, run);
    } else {
      beamDipoles(beam, dipole, at, run);
    }
    if (layout.quadrupole()) {
      quadrupole(at, run);
    }
    if (layout.sidelobes()) {
      sidelobes(dipole, at, run);
    }
  }

  private int[] pixelsAt(int nside, int run) {
    if (pixelsNside != nside) {
      Healpix grid = new Healpix(nside);
      double[] x = directions.x();
      double[] y = directions.y();
      double[] z = directions.z();
      if (pixelsNside == 0) {
        Angles.longitudes(x, y, run, longitudes);
      }
      for (int k = 0; k < run; k++) {
        pixels[k] = grid.pixel(x[k], y[k], z[k], longitudes[k]);
      }
      pixelsNside = nside;
    }
    return pixels;
  }

  private void applyMask(SkyMask mask, int at, int run) {
    int[] pixels = pixelsAt(mask.nside(), run);
    BitSet good = mask.good();
    for (int k = 0; k < run; k++) {
      if (!good.get(pixels[k])) {
        places[at + k] = -Math.abs(places[at + k]);
      }
    }
  }

  /** I + η(Q cos 2ψ + U sin 2ψ); a sample is masked where the map is unseen. */
  private void scan(SkyMap map, double[] column, int at, int run) {
    int[] pixels = pixelsAt(map.nside(), run);
    double efficiency = samples.polarisationEfficiency();
    double[] cos = directions.cos2Psi();
    double[] sin = directions.sin2Psi();
    for (int k = 0; k < run; k++) {
      double kelvin = map.signal(pixels[k], efficiency * cos[k], efficiency * sin[k]);
      column[at + k] = kelvin;
      if (!Double.isFinite(kelvin)) {
        column[at + k] = 0;
        places[at + k] = -Math.abs(places[at + k]);
      }
    }
  }

  private void pencilDipoles(OrbitalDipole dipole, int at, int run) {
    double[] x = directions.x();
    double[] y = directions.y();
    double[] z = directions.z();
    double[] orbital = columns[ORBITAL];
    for (int k = 0; k < run; k++) {
      orbital[at + k] = dipole.kelvin(x[k], y[k], z[k]);
    }
    System.arraycopy(x, 0, columns[SOLAR_X], at, run);
    System.arraycopy(y, 0, columns[SOLAR_Y], at, run);
    System.arraycopy(z, 0, columns[SOLAR_Z], at, run);
  }

  private void beamDipoles(BeamMoments moments, OrbitalDipole dipole, int at, int run) {
    for (int k = 0; k < run; k++) {
      double south = directions.south()[k];
      double east = directions.east()[k];
      double scale = 1 / Math.sqrt(south * south + east * east);
      moments.dipoles(
          dipole,
          directions.x()[k],
          directions.y()[k],
          directions.z()[k],
          scale * south,
          scale * east,
          signals);
      for (int column = 0; column < DIPOLE_COLUMNS; column++) {
        columns[column][at + k] = signals[column];
      }
    }
  }

  private void quadrupole(int at, int run) {
    double efficiency = samples.polarisationEfficiency();
    for (int k = 0; k < run; k++) {
      Quadrupole.signals(
          directions.x()[k],
          directions.y()[k],
          directions.z()[k],
          efficiency * directions.cos2Psi()[k],
          efficiency * directions.sin2Psi()[k],
          signals);
      for (int mode = 0; mode < Quadrupole.MODES; mode++) {
        columns[layout.firstQuadrupoleColumn() + mode][at + k] = signals[mode];
      }
    }
  }

  private void sidelobes(OrbitalDipole dipole, int at, int run) {
    double[] column = columns[layout.sidelobeColumn()];
    Arrays.fill(column, at, at + run, 0);
    for (int k = 0; pickup != null && k < run; k++) {
      if (places[at + k] != FLAGGED) {
        double x = directions.x()[k];
        double y = directions.y()[k];
        double z = directions.z()[k];
        double south = directions.south()[k];
        double east = directions.east()[k];
        double scale = 1 / Math.sqrt(south * south + east * east);
        column[at + k] =
            pickup.kelvin(x, y, z, Angles.longitude(south, east))
                + pickup.orbitalKelvin(dipole, x, y, z, scale * south, scale * east);
      }
    }
  }

  @Override
  public void average(int samplesPerBlock, BlockSeries into) {
    for (int k = 0; k < length; k++) {
      for (int column = 0; places[k] != GOOD && column < columns.length; column++) {
        columns[column][k] = 0;
      }
    }
    int block = first / samplesPerBlock;
    for (int from = 0; from < length; from += samplesPerBlock) {
      averageBlock(from, Math.min(length, from + samplesPerBlock), into, block++);
    }
  }

  private void averageBlock(int from, int to, BlockSeries into, int block) {
    double[] signal = samples.signal();
    int count = 0;
    double data = 0;
    for (int k = from; k < to; k++) {
      if (places[k] == GOOD) {
        data += signal[first + k];
        count++;
      }
    }
    double weight = 1.0 / Math.max(1, count);
    into.counts()[block] = count;
    into.data()[block] = weight * data;
    averageDipoles(from, to, weight, into, block);
    for (int column = DIPOLE_COLUMNS; column < columns.length; column++) {
      double[] values = columns[column];
      double sum = 0;
      for (int k = from; k < to; k++) {
        sum += values[k];
      }
      into.column(column)[block] = weight * sum;
    }
  }

  /** In one loop, the four sums do not wait for each other. */
  private void averageDipoles(int from, int to, double weight, BlockSeries into, int block) {
    double[] orbital = columns[ORBITAL];
    double[] x = columns[SOLAR_X];
    double[] y = columns[SOLAR_Y];
    double[] z = columns[SOLAR_Z];
    double sumOrbital = 0;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    for (int k = from; k < to; k++) {
      sumOrbital += orbital[k];
      sumX += x[k];
      sumY += y[k];
      sumZ += z[k];
    }
    into.column(ORBITAL)[block] = weight * sumOrbital;
    into.column(SOLAR_X)[block] = weight * sumX;
    into.column(SOLAR_Y)[block] = weight * sumY;
    into.column(SOLAR_Z)[block] = weight * sumZ;
  }

  @Override
  public void sum(int[] places, double[] amplitudes, double[] out) {
    for (int k = 0; k < length; k++) {
      out[k] = places[k] == GOOD ? 0 : Double.NaN;
    }
    for (int column = 0; column < columns.length; column++) {
      double amplitude = amplitudes[column];
      double[] values = columns[column];
      if (amplitude != 0) {
        for (int k = 0; k < length; k++) {
          out[k] += amplitude * values[k];
        }
      }
    }
  }
}
