package org.gainsmith.tod;

import java.util.List;
import org.gainsmith.parallel.Communicator;

/**
 * The time-ordered data of one band: Commander files, a simulated mission, or a user's own. Every
 * rank makes its own source, so making one must not read the bulk of the data.
 */
public interface ScanSource {
  /** Detector names; other methods refer to a detector by its index here. */
  List<String> detectors();

  /** The pointing periods (PIDs) on offer, ascending. */
  int[] pids();

  double sampleRateHz();

  /** Resolution of the pointing, which is in HEALPix RING order and Galactic coordinates. */
  int nside();

  /**
   * The part of a detector's ψ that is its polarisation angle; sidelobes, and beams in their horn's
   * frame, are oriented without it.
   */
  default double polarisationAngleRadians(int detector) {
    return 0;
  }

  /** Whether the data give ψ. If not, samples hold ψ = 0, and only intensity can be modelled. */
  default boolean hasAngles() {
    return true;
  }

  /** Text that changes whenever the data do. Caches and chains are tied to it. */
  String fingerprint();

  /** The {@link #fingerprint()}, on every rank of a set that may share the work of finding it. */
  default String fingerprint(Communicator ranks) {
    return fingerprint();
  }

  /** Relative cost of reading a PID, used only to balance ranks. */
  default double cost(int pid) {
    return 1;
  }

  /** Opens a reader for use by one thread. */
  ScanReader open();
}
