package org.gainsmith.sampler.mapmode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.map.HeldScan;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.ScanSupply;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;

/**
 * Puts each accepted scan on the rank that holds its drift, so that no Gram matrix has to travel.
 */
final class MapLoading {
  /** The team and its scans under one selection of PIDs, and the given maps in data units. */
  record Loaded(DetectorPool pool, List<MapConditional> bands, double[][] maps) {}

  private record Place(int detector, int position) {}

  private final List<ReducedBand> reduced;
  private final List<MapSpec> bands;
  private final List<ScanSupply> supplies;
  private final GainModel model;
  private final Resources resources;
  private final Map<Place, MapScan> scans = new HashMap<>();
  private boolean read;

  /** The scans are nearly all the work, so unless told otherwise every rank gets an equal share. */
  MapLoading(
      List<ReducedBand> reduced,
      List<MapSpec> bands,
      List<ScanSupply> supplies,
      GainModel model,
      Resources given) {
    this.supplies = supplies;
    this.reduced = reduced;
    this.bands = bands;
    this.model = model;
    int ranks = given.team().size();
    int even = ranks / ArithmeticUtils.gcd(ranks, Roster.of(reduced).size());
    resources = given.groupSize() > 0 ? given : new Resources(given.team(), given.threads(), even);
  }

  /**
   * Only the first call reads data, so later ones may reject PIDs but not accept more.
   *
   * @param statuses the detectors' {@link ArrayNames#STATUS}; the reduction's selection where
   *     absent
   */
  Loaded load(StoredArrays statuses) {
    DetectorPool pool = DetectorPool.of(reduced, model, resources, statuses);
    Parameters first = new Parameters(pool.roster(), model, pool.firstGains(), true);
    List<MapConditional> loaded = new ArrayList<>();
    double[][] maps = new double[bands.size()][];
    for (int b = 0; b < maps.length; b++) {
      loaded.add(load(b, pool, first.firstG0(b)));
      maps[b] = Vectors.scaled(first.firstG0(b), bands.get(b).startKelvin());
    }
    read = true;
    return new Loaded(pool, loaded, maps);
  }

  private MapConditional load(int number, DetectorPool pool, double firstG0) {
    MapSpec band = bands.get(number);
    List<ScanSupply.Wanted> wanted = new ArrayList<>();
    List<Place> places = new ArrayList<>();
    double[][] factors = new double[pool.roster().size()][0];
    for (DetectorShare detector : pool.heldOf(number)) {
      DetectorGrams grams = pool.roster().grams(detector.number());
      DriftGrid grid = detector.grid();
      int index = pool.roster().entries().get(detector.number()).index();
      factors[detector.number()] = new double[grid.slice().size()];
      Arrays.fill(factors[detector.number()], detector.firstGain() / firstG0);
      for (int j = grid.slice().from(); j < grid.slice().to(); j++) {
        if (grid.accepted(j)) {
          int pid = detector.firstPid() + j;
          wanted.add(
              new ScanSupply.Wanted(
                  index, pid, grams.noise(Arrays.binarySearch(grams.pids(), pid))));
          places.add(new Place(detector.number(), j - grid.slice().from()));
        }
      }
    }
    List<MapScan> fresh = read ? List.of() : supplies.get(number).loader().apply(wanted);
    IntStream.range(0, fresh.size()).forEach(i -> scans.put(places.get(i), fresh.get(i)));
    List<HeldScan> held = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      Place place = places.get(i);
      MapScan scan = Objects.requireNonNull(scans.get(place));
      held.add(new HeldScan(place.detector, wanted.get(i).pid(), place.position, scan));
    }
    Gains first = new Gains(new double[0], factors);
    return new MapConditional(
        band,
        supplies.get(number).blocks(),
        held,
        first,
        firstG0,
        resources.team(),
        resources.threads());
  }
}
