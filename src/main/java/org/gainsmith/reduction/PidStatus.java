package org.gainsmith.reduction;

import org.gainsmith.signal.BlockSeries;

/** Whether a detector's pointing period is used, and why not. The codes are stored in files. */
public enum PidStatus {
  ACCEPTED(0, "accepted"),
  NOT_LISTED(1, "not in the file list"),
  EXCLUDED(2, "excluded by the settings"),
  NO_DATA(3, "no data"),
  TOO_FEW_SAMPLES(4, "too few good samples"),
  NOT_FINITE(5, "non-finite values"),
  NO_SIGNAL(6, "no signal"),
  CHI_SQUARE(7, "chi-square too high"),
  BAD_NOISE(8, "unusable noise parameters");

  private final int code;
  private final String reason;

  PidStatus(int code, String reason) {
    this.code = code;
    this.reason = reason;
  }

  public int code() {
    return code;
  }

  public String reason() {
    return reason;
  }

  /** Whether the data can be weighted at all, before any threshold of the user's. */
  static PidStatus of(BlockSeries series) {
    double[] data = series.data();
    int[] counts = series.counts();
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    for (int t = 0; t < series.blocks(); t++) {
      if (counts[t] > 0) {
        if (!Double.isFinite(data[t] * data[t])) {
          return NOT_FINITE;
        }
        lowest = data[t] < lowest ? data[t] : lowest;
        highest = data[t] > highest ? data[t] : highest;
      }
    }
    // χ² needs degrees of freedom left after the offset and every template are fitted.
    if (series.goodBlocks() <= series.columns().length + 1) {
      return TOO_FEW_SAMPLES;
    }
    return highest - lowest <= 1e-13 * Math.abs(highest) ? NO_SIGNAL : ACCEPTED;
  }

  public static PidStatus ofCode(int code) {
    for (PidStatus status : values()) {
      if (status.code == code) {
        return status;
      }
    }
    throw new IllegalArgumentException("no PID status has the code " + code);
  }
}
