package org.gainsmith.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.report.plot.Figure;

/** Builds a self-contained page with no scripts. Every text that it is given is escaped. */
public final class Page {
  private final String title;
  private final String subtitle;
  private final StringBuilder menu = new StringBuilder();
  private final StringBuilder body = new StringBuilder();
  private final FigureFiles figures = new FigureFiles();
  private String openSection = "";
  private String openPart = "";

  /** Something that writes its own markup, escaping whatever text it holds. */
  public interface Element {
    String html();
  }

  /** One headline figure. */
  record Tile(String label, String value, String note) {}

  Page(String title, String subtitle) {
    this.title = title;
    this.subtitle = subtitle;
  }

  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  public static String tag(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name + ">";
  }

  /** A section with an entry in the menu; {@code id} is ours, never a user's. */
  void section(String id, String heading, Runnable content) {
    menu.append("<a href=\"#" + id + "\">" + escape(heading) + "</a>");
    body.append("<section id=\"" + id + "\">").append(tag("h2", heading));
    openSection = id;
    content.run();
    body.append("</section>\n");
  }

  /** A coloured box; {@code tone} is good, warn or bad. */
  void notice(String id, String tone, String heading, List<String> lines) {
    body.append("<section id=\"" + id + "\" class=\"notice " + tone + "\">");
    body.append(tag("h2", heading)).append("<ul>");
    lines.forEach(line -> body.append(tag("li", line)));
    body.append("</ul></section>\n");
  }

  void heading(String text) {
    body.append(tag("h3", text));
  }

  void paragraph(String text) {
    body.append(tag("p", text)).append('\n');
  }

  void tiles(List<Tile> tiles) {
    body.append("<div class=\"tiles\">");
    for (Tile tile : tiles) {
      body.append("<div class=\"tile\">").append(tag("span", tile.label()));
      body.append(tag("strong", tile.value())).append(tag("span", tile.note())).append("</div>");
    }
    body.append("</div>\n");
  }

  void add(Element element) {
    if (element instanceof Figure figure) {
      figures.add(openSection, openPart, figure);
    }
    body.append(element.html()).append('\n');
  }

  /** Up to three figures abreast. */
  void grid(List<? extends Element> elements) {
    arrange("grid", elements);
  }

  /** Up to two figures abreast. */
  void pairs(List<? extends Element> elements) {
    arrange("grid pairs", elements);
  }

  private void arrange(String classes, List<? extends Element> elements) {
    body.append("<div class=\"" + classes + "\">");
    elements.forEach(this::add);
    body.append("</div>\n");
  }

  /** A part that opens on a click. */
  void folded(String summary, boolean open, Runnable content) {
    body.append(open ? "<details open>" : "<details>").append(tag("summary", summary));
    openPart = summary;
    content.run();
    openPart = "";
    body.append("</details>\n");
  }

  /** Writes each figure as SVG and CSV, and returns how many there are. */
  public int writeFigures(Path folder) {
    return figures.write(folder);
  }

  public void write(Path file) {
    String html =
        """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" \
        content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        %s<style>
        %s</style></head><body>
        <header>%s%s</header>
        <nav><div>%s</div></nav>
        <main>
        %s</main></body></html>
        """
            .formatted(
                tag("title", title),
                resource("style.css"),
                tag("h1", title),
                tag("p", subtitle),
                menu,
                body);
    AtomicFile.write(file, partial -> Files.write(partial, html.getBytes(StandardCharsets.UTF_8)));
  }

  /** A text file that lies beside this class. */
  public static String resource(String name) {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
