package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.function.UnaryOperator;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.map.ExternalMap;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;

/** Turns the settings of a run that samples the sky into what its sampler needs. */
public final class MapMode {
  private final List<BandInput> bands;
  private final int nside;
  private final List<Optional<ExternalMap>> externals;

  /** Checks the settings against the data, and reads the external maps. */
  public MapMode(RunSettings settings, List<BandInput> bands) {
    this.bands = bands;
    nside = settings.get(ModelKeys.SKY_NSIDE).orElseThrow();
    for (BandInput band : bands) {
      if (nside > band.source().nside()) {
        throw settings
            .table()
            .problem(
                ModelKeys.SKY_NSIDE,
                "is %d, above the %d of band %s's pointing"
                    .formatted(nside, band.source().nside(), band.name()));
      }
    }
    externals = bands.stream().map(band -> ExternalMaps.read(band, nside)).toList();
  }

  /** Every rank of the team calls it. */
  public List<MapSpec> bands(
      List<ReducedBand> reduced, Resources resources, ObjDoubleConsumer<String> progress) {
    List<MapSpec> all = new ArrayList<>();
    Communicator team = resources.team();
    for (int b = 0; b < bands.size(); b++) {
      BandInput band = bands.get(b);
      double samples =
          team.sum(team.rank() == 0 ? BlockLength.samples(band, reduced.get(b), nside) : 0);
      BlockGrid blocks = new BlockGrid((int) samples, band.source().sampleRateHz());
      Optional<SkyMap> given = band.signalModel(band.skyGroups().get(0)).sky();
      double[] start =
          given
              .map(map -> Stokes.meanOfSeen(map, nside))
              .orElseGet(() -> new double[3 * new Healpix(nside).pixels()]);
      List<Template> templates = new ArrayList<>(band.templates());
      int sky = TemplateLayout.columnOf(templates, Template.Kind.SKY);
      // Of a given map, only what the sampled one cannot hold stays a template.
      UnaryOperator<MapScan> finish = UnaryOperator.identity();
      if (given.isPresent() && (given.get().nside() > nside || band.hasDetectorMaps())) {
        finish = scan -> scan.less(sky, start);
      } else if (given.isPresent()) {
        templates.remove(sky);
        finish = scan -> scan.without(sky);
      }
      String stage = "Loading the scans of band " + band.name();
      ScanLoader loader =
          new ScanLoader(
              band,
              nside,
              blocks,
              finish,
              resources.threads(),
              done -> progress.accept(stage, done));
      // One band defines the Solar dipole; the others' foregrounds have dipoles of their own.
      all.add(
          new MapSpec(
              band.name(),
              nside,
              blocks,
              templates,
              start,
              b == 0,
              band.selection(),
              externals.get(b),
              loader::load));
    }
    return all;
  }
}
