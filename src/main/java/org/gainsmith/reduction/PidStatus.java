package org.gainsmith.reduction;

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

  public static PidStatus ofCode(int code) {
    for (PidStatus status : values()) {
      if (status.code == code) {
        return status;
      }
    }
    throw new IllegalArgumentException("no PID status has the code " + code);
  }
}
