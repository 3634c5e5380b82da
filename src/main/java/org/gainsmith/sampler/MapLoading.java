package org.gainsmith.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.map.BandMap;
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.map.HeldScan;
import org.gainsmith.sampler.map.MapBand;
import org.gainsmith.sampler.map.MapScan;

/**
 * Puts each accepted scan on the rank that holds its drift, so that no Gram matrix has to travel.
 */
final class MapLoading {
  private record Place(int detector, int position) {}

  private MapLoading() {}

  /** The scans are nearly all the work, so unless told otherwise every rank gets an equal share. */
  static Resources spread(Resources given, int detectors) {
    int ranks = given.team().size();
    int groups = ArithmeticUtils.gcd(ranks, detectors);
    return given.groupSize() > 0
        ? given
        : new Resources(given.team(), given.threads(), ranks / groups);
  }

  static BandMap load(int number, MapBand band, Team team, double firstG0, Resources resources) {
    List<MapBand.Wanted> wanted = new ArrayList<>();
    List<Place> places = new ArrayList<>();
    double[][] factors = new double[team.roster().size()][0];
    for (Detector own : team.ownOf(number)) {
      DetectorGrams grams = team.roster().grams(own.number());
      DriftGrid grid = own.grid();
      int index = team.roster().entries().get(own.number()).index();
      factors[own.number()] = new double[grid.slice().size()];
      Arrays.fill(factors[own.number()], own.firstGain() / firstG0);
      for (int j = grid.slice().from(); j < grid.slice().to(); j++) {
        if (grid.acceptedBefore(j + 1) > grid.acceptedBefore(j)) {
          int pid = own.firstPid() + j;
          wanted.add(
              new MapBand.Wanted(index, pid, grams.noise(Arrays.binarySearch(grams.pids(), pid))));
          places.add(new Place(own.number(), j - grid.slice().from()));
        }
      }
    }
    List<MapScan> scans = band.loader().apply(wanted);
    List<HeldScan> held = new ArrayList<>();
    for (int i = 0; i < scans.size(); i++) {
      Place place = places.get(i);
      held.add(new HeldScan(place.detector, wanted.get(i).pid(), place.position, scans.get(i)));
    }
    Gains first = new Gains(new double[0], factors);
    return new BandMap(band, held, first, firstG0, resources.team(), resources.threads());
  }
}
