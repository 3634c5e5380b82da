package org.gainsmith.testing;

import java.nio.file.Path;
import org.gainsmith.config.MissionFile;
import org.gainsmith.simulation.Mission;

/** Simulated missions for tests. */
public final class Missions {
  private Missions() {}

  /** The mission that this text of a mission file describes. */
  public static Mission of(String toml) {
    return MissionFile.parse(toml, Path.of("mission.toml"));
  }
}
