package org.gainsmith.sampler.map;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.PidSelection;
import org.gainsmith.signal.Template;

/**
 * What is needed to sample one band's map. It is the same on every rank.
 *
 * @param templates what the scans' columns stand for, but for the last
 * @param startKelvin I, Q and U of each RING pixel in turn
 * @param holdsDipole whether the map keeps its start's dipole, which defines the Solar dipole
 * @param selection applied once more when there is a first map
 * @param loader reads this rank's scans, in the order asked for; every rank calls it once
 */
public record MapSpec(
    String name,
    int nside,
    BlockGrid blocks,
    List<Template> templates,
    double[] startKelvin,
    boolean holdsDipole,
    PidSelection selection,
    Optional<ExternalMap> external,
    Function<List<Wanted>, List<MapScan>> loader) {

  /** A scan to projection; {@code detector} is the index within the band. */
  public record Wanted(int detector, int pid, NoiseSpectrum noise) {}

  /** The first of the quadrupole's columns, or −1. */
  int quadrupoleColumn() {
    return templates.stream().map(Template::kind).toList().indexOf(Template.Kind.QUADRUPOLE);
  }
}
