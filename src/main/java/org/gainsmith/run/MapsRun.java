package org.gainsmith.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.Report;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.input.Readings;
import org.gainsmith.tod.ScanSource;

/** Makes the maps of the samples that an output folder holds, and draws none. */
final class MapsRun {
  private MapsRun() {}

  /** Collective. */
  static Outcome execute(RunContext context, Map<String, ScanSource> sources, OptionalInt burnIn) {
    Path folder = context.settings().output();
    Optional<StoredRun> stored =
        context.isRoot() ? Optional.of(StoredRun.open(folder, burnIn)) : Optional.empty();
    Optional<FolderLock> lock = stored.map(run -> FolderLock.take(folder, context.log()));
    try {
      Readings readings = Resume.readings(context, /* overwrite= */ false);
      BandInputs inputs = BandInputs.open(context.settings(), sources, readings, context.world());
      Provenance provenance = Provenance.of(context.settings(), inputs);
      List<String> differences =
          stored.map(run -> provenance.differences(run.description())).orElse(List.of());
      if (!differences.isEmpty()) {
        throw new BadInputException(
            folder,
            "holds a chain made with other settings or inputs ("
                + differences.get(0)
                + "); its maps need the same ones");
      }
      inputs.misreadings().forEach(context.log()::warning);
      OutputMaps maps = new OutputMaps(context, inputs);
      maps.check();
      Optional<Results> results = stored.map(Results::of);
      if (!maps.write(results, false)) {
        return new Outcome(false, folder, Optional.empty());
      }
      results.ifPresent(Report::write);
      return new Outcome(true, folder, results);
    } finally {
      lock.ifPresent(FolderLock::close);
    }
  }
}
