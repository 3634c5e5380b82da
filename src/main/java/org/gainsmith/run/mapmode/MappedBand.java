package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.map.ExternalMap;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.ScanSupply;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Grids;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;

/**
 * A band whose sky is sampled. Down to the sampled map's resolution a given map is only the start;
 * what it holds beyond that stays a template.
 */
record MappedBand(BandInput input, MapSpec spec) {
  /**
   * Loads the given map.
   *
   * @param holdsDipole true for one band, which defines the Solar dipole; the others' foregrounds
   *     have dipoles of their own
   */
  static MappedBand of(
      BandInput band, int nside, boolean holdsDipole, Optional<ExternalMap> external) {
    Optional<SkyMap> given = band.signalModel(band.skyGroups().get(0)).sky();
    double[] start =
        given
            .map(map -> Stokes.meanOfSeen(map, nside))
            .orElseGet(() -> new double[3 * new Healpix(nside).pixels()]);
    List<Template> templates = new ArrayList<>(band.templates());
    if (given.isPresent() && given.get().nside() <= nside && !band.hasDetectorMaps()) {
      templates.removeIf(template -> template.kind() == Template.Kind.SKY);
    }
    return new MappedBand(
        band,
        new MapSpec(band.name(), nside, templates, start, holdsDipole, band.selection(), external));
  }

  ScanPacker packer(SignalModel model, int nside, BlockGrid blocks) {
    return new ScanPacker(model, nside, blocks, input.flagMask());
  }

  /** A packed scan with the columns of the {@link #spec}'s templates. */
  MapScan withSpecTemplates(MapScan scan) {
    int sky = TemplateLayout.columnOf(input.templates(), Template.Kind.SKY);
    if (sky < 0) {
      return scan;
    }
    return keepsSkyTemplate() ? scan.less(sky, spec.startKelvin()) : scan.without(sky);
  }

  private boolean keepsSkyTemplate() {
    return spec.templates().size() == input.templates().size();
  }

  /** The coefficients of the input's templates, for those of the spec's. */
  double[] inputCoefficients(double[] coefficients) {
    return input.templates().stream()
        .mapToInt(spec.templates()::indexOf)
        .mapToDouble(column -> column < 0 ? 0 : coefficients[column])
        .toArray();
  }

  /** All that the maps add to the input's own templates, in data units, on a grid of this nside. */
  double[] wholeMap(MapPoint point, FineMap fine, int nside) {
    int sky = TemplateLayout.columnOf(spec.templates(), Template.Kind.SKY);
    double given = sky < 0 ? 0 : point.detectors().get(0).coefficients()[sky];
    double[] coarse = Vectors.plusScaled(point.map(), -given, spec.startKelvin());
    return Vectors.plusScaled(Grids.repeated(coarse, spec.nside(), nside), 1, fine.values());
  }

  /** The same in K, on the finest grid that the maps have. */
  double[] addedKelvin(MapPoint point, FineMap fine) {
    int nside = fine.isEmpty() ? spec.nside() : fine.nside();
    return Vectors.scaled(1 / point.g0(), wholeMap(point, fine, nside));
  }

  /** For a sampler that holds the scans in memory. */
  ScanSupply supply(BlockGrid blocks, Communicator ranks, int threads, DoubleConsumer progress) {
    return new ScanSupply(
        blocks,
        wanted -> {
          Map<Wanted, MapScan> loaded = new HashMap<>();
          new ScanStream(input, ranks, threads, progress)
              .<MapScan>read(
                  wanted,
                  model -> {
                    ScanPacker packer = packer(model, spec.nside(), blocks);
                    return (scan, samples, velocity) ->
                        withSpecTemplates(packer.pack(scan, samples, velocity));
                  },
                  (scans, packed) -> {
                    for (int i = 0; i < scans.size(); i++) {
                      loaded.put(scans.get(i), packed.get(i));
                    }
                  });
          return wanted.stream().map(scan -> Objects.requireNonNull(loaded.get(scan))).toList();
        });
  }
}
