package org.gainsmith.report.plot;

import org.gainsmith.report.Page;

/** A part of a page that can also stand alone, as a drawing and as the numbers behind it. */
public interface Figure extends Page.Element {
  String title();

  /** A whole SVG file, which needs no style sheet. */
  String svg();

  /** What is drawn, with a header line. */
  String csv();
}
