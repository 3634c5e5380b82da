package org.gainsmith.run.mapmode;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.LinearMapSampler;
import org.gainsmith.sampler.linearmap.MapFit;
import org.gainsmith.sampler.map.ExternalMap;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.ScanSupply;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sky.SkyMap;

/** Turns the settings of a run that samples the sky into what its sampler needs. */
public final class MapMode {
  /** Raise it with any change to the numbers that the rounds give, so that caches are redone. */
  private static final int METHOD_VERSION = 1;

  /** Reduces one band again, on all ranks. */
  @FunctionalInterface
  public interface Reducer {
    /** The band with this map as one more template, through the cache in {@code folder}. */
    ReducedBand reduce(int band, SkyMap further, Path folder);
  }

  private final RunSettings settings;
  private final BandInputs inputs;
  private final int nside;
  private final List<Optional<ExternalMap>> externals;

  /** Checks the settings against the data, and reads the external maps. */
  public MapMode(RunSettings settings, BandInputs inputs) {
    this.settings = settings;
    this.inputs = inputs;
    nside = settings.get(ModelKeys.SKY_NSIDE).orElseThrow();
    for (BandInput band : inputs.bands()) {
      if (nside > band.source().nside()) {
        throw settings
            .table()
            .problem(
                ModelKeys.SKY_NSIDE,
                "is %d, above the %d of band %s's pointing"
                    .formatted(nside, band.source().nside(), band.name()));
      }
    }
    externals = inputs.bands().stream().map(band -> ExternalMaps.read(band, nside)).toList();
  }

  /**
   * Whether the chain draws from the linearised model. Otherwise it holds the scans, as do the
   * chains of release 0.1.0 at any nside.
   */
  public boolean isLinear(Optional<StoredArrays> setup) {
    return setup.map(LinearMapSampler::wrote).orElse(nside <= ModelKeys.MAX_LINEAR_NSIDE);
  }

  /**
   * Refuses a map whose normal matrix this rank's heap cannot hold.
   *
   * @param teams how many run chains side by side; each factors every band's matrix
   */
  public void requireHeap(Communicator world, int teams, long heapBytes) {
    List<MapSize> sizes = inputs.bands().stream().map(band -> MapSize.of(band, nside)).toList();
    double needed =
        teams == 1
            ? MapSize.heapBytes(sizes, world.rank(), world.size())
            : MapSize.largestHeapBytes(sizes, world.size() / teams);
    if (needed > (double) heapBytes) {
      throw settings
          .table()
          .problem(
              ModelKeys.SKY_NSIDE,
              String.format(
                  Locale.ROOT,
                  "is %d, whose normal matrix needs a heap of %.0f MB, and this rank has %.0f MB."
                      + " Halve it, or give each rank more memory ('gainsmith inspect' tells how much)",
                  nside,
                  needed / 1e6,
                  (double) heapBytes / 1e6));
    }
  }

  private List<MappedBand> bands() {
    return IntStream.range(0, externals.size())
        .mapToObj(b -> MappedBand.of(inputs.bands().get(b), nside, b == 0, externals.get(b)))
        .toList();
  }

  /** Finds the linearised model, or takes it from the cache. Collective over the whole job. */
  public SkyRounds.Result linearise(
      List<ReducedBand> reduced,
      GainModel model,
      Reducer reducer,
      Resources world,
      SkyProgress progress) {
    boolean refine = settings.get(ModelKeys.SKY_REFINE);
    List<String> units =
        inputs.bands().stream()
            .flatMap(b -> b.settings().get(BandKeys.EXTERNAL_UNIT).stream())
            .toList();
    String method =
        List.of(METHOD_VERSION, nside, refine, MapFit.describe(model), units).toString();
    SkyCache cache = new SkyCache(settings.cacheFolder().resolve("sky-" + inputs.digest(method)));
    List<MappedBand> bands = bands();
    NoiseRefit noise = new NoiseRefit(bands, reduced, reducer, cache);
    SkyRounds.Result found =
        new SkyRounds(bands, noise, model, refine, cache, world, progress).run();
    for (int b = 0; b < bands.size(); b++) {
      MappedBand band = bands.get(b);
      LinearBand linear = found.sky().bands().get(b);
      Supplier<SkyMap> sky = () -> Stokes.map(band.addedKelvin(linear.point(), linear.fine()));
      inputs
          .noiseWarnings(b, sky, settings.cacheFolder(), cache.folder(), world.team())
          .forEach(progress::warning);
    }
    return found;
  }

  /** What the sampler that holds the scans is made from, by band. */
  public record HeldScans(List<MapSpec> maps, List<ScanSupply> scans) {}

  /** Every rank of the team calls it. */
  public HeldScans heldScans(
      List<ReducedBand> reduced, Resources resources, ObjDoubleConsumer<String> progress) {
    List<MappedBand> bands = bands();
    List<ScanSupply> scans = new ArrayList<>();
    for (MappedBand band : bands) {
      String stage = "Loading the scans of band " + band.spec().name();
      scans.add(
          band.supply(
              BlockLength.of(band, reduced.get(scans.size()), inputs.readings(), resources.team()),
              resources.team(),
              resources.threads(),
              done -> progress.accept(stage, done)));
    }
    return new HeldScans(bands.stream().map(MappedBand::spec).toList(), scans);
  }
}
