package org.gainsmith.tod.observations;

import java.util.List;
import java.util.Optional;
import org.gainsmith.sky.Frame;

/**
 * A band's files, ready to be read.
 *
 * @param frozen the same with the velocity that litebird_sim may have frozen; present where that
 *     matters, and only the signal can tell
 * @param frame that the pointing is stored in
 * @param remark how the files are read, for the user
 */
public record Arrangement(
    List<Recording> recordings, Optional<List<Recording>> frozen, Frame frame, String remark) {}
