package org.gainsmith.benchmark;

import java.nio.file.Path;
import java.util.Map;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.MapPass;
import org.gainsmith.run.sizing.MapTrial;

/** Times the pass that bins calibrated maps on one thread, with loading the sky but no writing. */
public final class MapTiming {
  private MapTiming() {}

  /** Takes a run file and a number of rounds; prints the processor seconds of one pass. */
  public static void main(String[] arguments) {
    RunSettings settings = RunSettings.read(Path.of(arguments[0]));
    BandInput band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
    MapPass pass = MapTrial.of(settings, band);
    System.out.println(
        CpuTime.fastest(
            Integer.parseInt(arguments[1]),
            () -> pass.run(new SingleRank(), 1, (name, done, all) -> {}, () -> false)));
  }
}
