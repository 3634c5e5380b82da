package org.gainsmith.cli;

import org.gainsmith.io.BadInputException;

/** Checks the values of numeric options. */
final class Ranges {
  private Ranges() {}

  static void require(String option, Number value, int least, int most) {
    if (!(value.doubleValue() >= least && value.doubleValue() <= most)) {
      throw new BadInputException(
          option + " is " + value + ", but must be from " + least + " to " + most);
    }
  }
}
