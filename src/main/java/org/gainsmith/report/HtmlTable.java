package org.gainsmith.report;

import java.util.List;

/** A table of texts, filled cell by cell. All but the first column are set like numbers. */
final class HtmlTable implements Page.Element {
  private final StringBuilder rows = new StringBuilder("<tr>");
  private boolean prose;

  HtmlTable(String... headings) {
    this(List.of(headings));
  }

  HtmlTable(List<String> headings) {
    headings.forEach(heading -> rows.append(Page.tag("th", heading)));
  }

  /** Sets all columns as running text. */
  HtmlTable prose() {
    prose = true;
    return this;
  }

  HtmlTable row(String... cells) {
    rows.append("</tr>\n<tr>");
    for (String text : cells) {
      cell(text);
    }
    return this;
  }

  HtmlTable cell(String text) {
    return cell(text, false);
  }

  /** A cell that stands out if {@code flagged}. */
  HtmlTable cell(String text, boolean flagged) {
    rows.append(flagged ? "<td class=\"flag\">" : "<td>").append(Page.escape(text)).append("</td>");
    return this;
  }

  /** A cell with a bar, filled to this fraction. */
  HtmlTable bar(double fraction) {
    rows.append("<td><meter value=\"" + Numbers.fixed(fraction, 3) + "\"></meter></td>");
    return this;
  }

  @Override
  public String html() {
    return "<div class=\"table%s\"><table>%s</tr></table></div>"
        .formatted(prose ? " prose" : "", rows);
  }
}
