package org.gainsmith.tod.observations;

import java.util.List;
import java.util.Optional;

/**
 * A band's files, ready to be read.
 *
 * @param frozen the same with the velocity that litebird_sim may have frozen; present where that
 *     matters, and only the signal can tell
 * @param remark how the files are read, for the user
 */
public record Arrangement(
    List<Recording> recordings,
    Optional<List<Recording>> frozen,
    SimulatedDipole dipole,
    String remark) {}
