package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Verdict;
import org.gainsmith.report.Page;
import org.gainsmith.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith report}. */
@Command(
    name = "report",
    description = "Write report.html from the samples stored so far; the run may still be going.",
    footer = {"%nExample:", "  gainsmith report out --truth truth.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ReportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run's output folder.")
  private Path folder;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Where to write the page. Default: DIR/report.html.")
  private Optional<Path> output = Optional.empty();

  @Option(
      names = "--truth",
      paramLabel = "CSV",
      description = "True gains to draw. Default: DIR/truth.csv, if it is there.")
  private Optional<Path> truth = Optional.empty();

  @Option(
      names = "--tables",
      description = "Also write gains.csv, rejections.csv and summary.json into DIR.")
  private boolean tables;

  @Option(
      names = "--figures",
      paramLabel = "DIR",
      description = "Also write each plot into this folder as SVG, with its numbers as CSV.")
  private Optional<Path> figures = Optional.empty();

  @Mixin private BurnInOption burnIn;

  @Override
  public void run() {
    Results results = Results.of(burnIn.open(folder));
    Path file = output.orElse(results.run().folder().report());
    PageName.require(file);
    Page page = Report.page(results, truth);
    Optional<String> drawn =
        figures.map(into -> "Wrote " + page.writeFigures(into) + " figures in " + into);
    page.write(file);
    if (tables) {
      results.write();
    }
    var out = spec.commandLine().getOut();
    Verdict verdict = results.verdict();
    results.run().warnings().forEach(warning -> out.println("Warning: " + warning));
    out.println(verdict.headline() + ".");
    verdict.advice().forEach(line -> out.println("  " + line));
    out.println("Wrote " + file);
    drawn.ifPresent(out::println);
  }
}
