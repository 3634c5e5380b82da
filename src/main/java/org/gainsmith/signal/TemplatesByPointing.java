package org.gainsmith.signal;

import static org.gainsmith.signal.OpticsTable.TERMS;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/** Adds the terms of an {@link OpticsTable} to the templates that a pixel alone gives. */
final class TemplatesByPointing implements TemplateTable {
  private final TemplatesByPixel byPixel;
  private final OpticsTable optics;
  private final BlockNodes nodes;

  /** The terms that the model has, and the column of each. */
  private final int[] terms;

  private final int[] columns;

  private final double[] sums = new double[TERMS];
  private int[] pixels = new int[0];
  private int[] bins = new int[0];

  // The batch.
  private int first;
  private int length;
  private int[] places = new int[0];

  TemplatesByPointing(SignalModel model) {
    byPixel = new TemplatesByPixel(model);
    optics = new OpticsTable(model);
    nodes = new BlockNodes(model.nside());
    terms = IntStream.range(0, TERMS).filter(term -> columnOf(term, model) >= 0).toArray();
    columns = Arrays.stream(terms).map(term -> columnOf(term, model)).toArray();
  }

  /** Negative if the model lacks the term. */
  private static int columnOf(int term, SignalModel model) {
    TemplateLayout layout = model.layout();
    if (term < OpticsTable.QUADRUPOLE) {
      return model.beams().isEmpty() ? -1 : term - OpticsTable.BEAM;
    }
    if (term < OpticsTable.SIDELOBES) {
      return layout.quadrupole()
          ? layout.firstQuadrupoleColumn() + term - OpticsTable.QUADRUPOLE
          : -1;
    }
    return layout.sidelobes() ? layout.sidelobeColumn() : -1;
  }

  @Override
  public void start(Samples samples, int detector, int flagMask, OrbitalDipole dipole) {
    pixels = samples.pixels();
    bins = samples.angleBins();
    byPixel.start(samples, detector, flagMask, dipole);
    optics.start(detector, dipole, samples.angles());
    nodes.start(samples, optics.lmax());
  }

  @Override
  public void moveTo(int first, int length) {
    this.first = first;
    this.length = length;
    byPixel.moveTo(first, length);
    optics.makeRoom();
  }

  @Override
  public void writePlaces(int[] out) {
    byPixel.writePlaces(out);
  }

  @Override
  public void average(int samplesPerBlock, BlockSeries into) {
    byPixel.average(samplesPerBlock, into);
    places = places.length < length ? new int[length] : places;
    byPixel.writePlaces(places);
    int block = first / samplesPerBlock;
    for (int from = 0; from < length; from += samplesPerBlock, block++) {
      Arrays.fill(sums, 0);
      int count = into.counts()[block];
      if (count > 0) {
        int to = Math.min(length, from + samplesPerBlock);
        nodes.choose(first, places, from, to, byPixel.rows(), into, block);
        sumNodes();
      }
      double weight = 1.0 / Math.max(1, count);
      for (int i = 0; i < terms.length; i++) {
        double[] column = into.column(columns[i]);
        double pencil = terms[i] < OpticsTable.QUADRUPOLE ? column[block] : 0;
        column[block] = pencil + weight * sums[terms[i]];
      }
    }
  }

  private void sumNodes() {
    for (int node = 0; node < nodes.count(); node++) {
      int row = rowOf(places, nodes.sample(node));
      double weight = nodes.weight(node);
      double[] rows = optics.rows();
      for (int term = 0; term < TERMS; term++) {
        sums[term] += weight * rows[row + term];
      }
    }
  }

  private int rowOf(int[] places, int k) {
    return optics.row(pixels[first + k], bins[first + k], byPixel.rows(), places[k]);
  }

  @Override
  public void sum(int[] places, double[] amplitudes, double[] out) {
    byPixel.sum(places, amplitudes, out);
    double[] byTerm = new double[TERMS];
    for (int i = 0; i < terms.length; i++) {
      byTerm[terms[i]] = amplitudes[columns[i]];
    }
    if (Arrays.stream(byTerm).allMatch(amplitude -> amplitude == 0)) {
      return;
    }
    for (int k = 0; k < length; k++) {
      if (places[k] > 0) {
        int row = rowOf(places, k);
        double[] rows = optics.rows();
        double sum = 0;
        for (int term = 0; term < TERMS; term++) {
          sum += byTerm[term] * rows[row + term];
        }
        out[k] += sum;
      }
    }
  }
}
