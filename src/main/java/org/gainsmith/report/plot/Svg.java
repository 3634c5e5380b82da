package org.gainsmith.report.plot;

import java.util.List;
import org.gainsmith.report.Page;

/** The markup that figures share, on a page and in files of their own. */
public final class Svg {
  private static final String STYLE = Page.resource("figure.css");
  private static final int LINE = 16;

  /** No fonts are at hand to measure a text, so this is the width of a typical character. */
  static final int CHARACTER = 7;

  /** A line of a legend; {@code classes} are those of the layer that it explains. */
  public record Key(String classes, String name) {}

  private Svg() {}

  /** A text; {@code attributes} are ours, never a user's. */
  public static String text(long x, long y, String anchor, String attributes, String text) {
    return "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\"%s>%s</text>"
        .formatted(x, y, anchor, attributes, Page.escape(text));
  }

  /** A drawing as a page shows it, under a caption. */
  static String inPage(
      String title, List<Key> legend, int width, int height, boolean wide, String drawing) {
    StringBuilder html = new StringBuilder(wide ? "<figure class=\"wide\">" : "<figure>");
    html.append("<figcaption>").append(Page.tag("strong", title));
    for (Key key : legend) {
      html.append(
          "<span><i class=\"" + key.classes() + "\"></i>" + Page.escape(key.name()) + "</span>");
    }
    html.append("</figcaption><svg role=\"img\" aria-label=\"" + Page.escape(title) + "\"");
    html.append(" viewBox=\"0 0 " + width + " " + height + "\">");
    return html.append(drawing).append("</svg></figure>").toString();
  }

  /** A drawing as a file, on white, under its title and legend. */
  public static String document(
      String title, List<Key> legend, int width, int height, String drawing) {
    StringBuilder head = new StringBuilder(text(8, LINE, "start", " class=\"title\"", title));
    int x = width;
    int y = LINE;
    for (Key key : legend) {
      int length = 26 + CHARACTER * key.name().length();
      if (x + length > width) {
        x = 8;
        y += LINE;
      }
      head.append(swatch(key.classes(), x, y - 4)).append(text(x + 18, y, "start", "", key.name()));
      x += length;
    }
    int top = y + 6;
    int whole = Math.max(width, 16 + (CHARACTER + 1) * title.length());
    String size = "width=\"%s\" height=\"%s\"".formatted(whole, top + height);
    return String.join(
            "\n",
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>",
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                + size
                + " viewBox=\"0 0 "
                + whole
                + " "
                + (top + height)
                + "\">",
            Page.tag("title", title),
            "<style>" + STYLE + "</style>",
            "<rect " + size + " fill=\"#fff\"/>",
            head,
            "<g transform=\"translate(0 " + top + ")\">" + drawing + "</g>",
            "</svg>\n")
        // XML forbids these even when escaped, and a detector's name may hold one.
        .replaceAll("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F]", "?");
  }

  private static String swatch(String classes, int x, int y) {
    boolean filled = classes.startsWith("band") || classes.startsWith("span");
    String shape = filled ? "m0 -5h14v10h-14z" : classes.startsWith("dots") ? "m7 0v0" : "h14";
    return "<path class=\"%s\" d=\"M%s %s%s\"/>".formatted(classes, x, y, shape);
  }
}
