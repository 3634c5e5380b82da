package org.gainsmith.report.plot;

import java.util.List;

/** Colours for numbers, as 0xRRGGBB, from stops at equal steps. */
record Palette(List<Integer> stops) {
  /** Blue through cream to red. */
  static final Palette DIVERGING =
      new Palette(List.of(0x10265c, 0x2272c3, 0x8fd0ea, 0xfbf3e2, 0xf7b054, 0xd6451f, 0x660b10));

  /** Dark to light, for numbers that are never negative. */
  static final Palette SEQUENTIAL =
      new Palette(List.of(0x1a1f45, 0x24618c, 0x2ba08c, 0x9bd06a, 0xfbf0b4));

  /** The grey of a missing value. */
  static final int UNSEEN = 0x8c929b;

  /** The colour at this fraction of the way from the first stop to the last. */
  int colour(double fraction) {
    double position = Math.max(0, Math.min(1, fraction)) * (stops.size() - 1);
    int below = Math.min((int) position, stops.size() - 2);
    int colour = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int from = (stops.get(below) >> shift) & 0xff;
      int to = (stops.get(below + 1) >> shift) & 0xff;
      colour |= (int) (from + (position - below) * (to - from)) << shift;
    }
    return colour;
  }
}
