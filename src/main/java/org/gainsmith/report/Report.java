package org.gainsmith.report;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Verdict;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.Origin;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;

/** Writes report.html: a run at a glance, the verdict first. */
public final class Report {
  private Report() {}

  /** Writes the output folder's report, with the true gains if the folder has them. */
  public static void write(Results results) {
    page(results, Optional.empty()).write(results.run().folder().report());
  }

  /** The report, not yet written; {@code truthTable} replaces the folder's truth.csv. */
  public static Page page(Results results, Optional<Path> truthTable) {
    StoredRun run = results.run();
    List<String> warnings = new ArrayList<>(run.warnings());
    Optional<Solution> table = truthTable.map(Solution::readTable);
    if (table.isEmpty() && Files.exists(run.folder().truth())) {
      try {
        table = Optional.of(Solution.readTable(run.folder().truth()));
      } catch (BadInputException e) {
        warnings.add("The true gains are not shown: " + e.getMessage());
      }
    }
    Truth truth = new Truth(results, table);
    if (table.isPresent() && !truth.known()) {
      warnings.add(table.get().path() + " has none of this run's detectors and PIDs.");
    }
    Page page = new Page("Gainsmith report", subtitle(run));
    Verdict verdict = results.verdict();
    String tone =
        !verdict.converged() || !verdict.fits() ? "bad" : verdict.passes() ? "good" : "warn";
    page.notice("verdict", tone, verdict.headline(), verdict.advice());
    if (!warnings.isEmpty()) {
      page.notice("warnings", "warn", Numbers.count(warnings.size(), "warning"), warnings);
    }
    Detail detail = Detail.of(run);
    page.section("calibration", "Calibration", () -> CalibrationSection.add(page, results, truth));
    page.section("gains", "Gains", () -> GainSection.add(page, results, truth, detail));
    page.section("posterior", "Posterior", () -> PosteriorSection.add(page, results));
    page.section("checks", "Checks on the fit", () -> ChecksSection.add(page, results));
    page.section("convergence", "Convergence", () -> ConvergenceSection.add(page, results, detail));
    page.section("prior", "Prior", () -> PriorSection.add(page, results, detail));
    page.section("quality", "χ² and rejections", () -> QualitySection.add(page, results, detail));
    if (SkySection.appliesTo(run)) {
      page.section("sky", "Sky", () -> SkySection.add(page, run));
    }
    List<Path> maps = run.folder().mapFiles().stream().filter(f -> !SkySection.shows(f)).toList();
    page.section("maps", "Maps", () -> MapSection.add(page, results, maps));
    // Read again, since the maps are timed after the results have been opened.
    Optional<RunStatus> latest = RunStatus.read(run.folder().status());
    page.section("timings", "Timings", () -> addTimings(page, latest));
    page.section("settings", "Settings", () -> addSettings(page, run.description()));
    latest
        .flatMap(RunStatus::origin)
        .ifPresent(
            origin -> page.section("provenance", "Provenance", () -> addOrigin(page, origin)));
    return page;
  }

  private static String subtitle(StoredRun run) {
    List<String> bands = run.description().bands().stream().map(BandInfo::name).toList();
    return String.join(
        " · ",
        (bands.size() == 1 ? "Band " : "Bands ") + String.join(", ", bands),
        Numbers.count(run.description().detectors().size(), "detector"),
        Numbers.count(
            run.description().bands().stream().mapToInt(b -> b.pids().length).max().orElse(0),
            "PID"),
        Numbers.count(run.chains(), "chain"),
        Numbers.count(run.kept(), "draw") + " kept");
  }

  private static void addTimings(Page page, Optional<RunStatus> found) {
    if (found.isEmpty()) {
      page.paragraph("The folder has no readable run.json, which holds the timings.");
      return;
    }
    RunStatus status = found.get();
    page.paragraph(
        "Wall-clock time of the latest start, on %s of %s%s."
            .formatted(
                Numbers.count(status.ranks(), "rank"),
                Numbers.count(status.threads(), "thread"),
                status.resumedAt() > 0 ? "; it resumed at sample " + status.resumedAt() : ""));
    Map<String, Double> timings = status.timingsSeconds();
    double longest = timings.values().stream().reduce(1e-9, Math::max);
    HtmlTable table = new HtmlTable("Phase", "Time", "");
    timings.forEach((phase, s) -> table.row(phase, Numbers.duration(s)).bar(s / longest));
    if (!timings.isEmpty()) {
      page.add(table);
    }
  }

  private static void addOrigin(Page page, Origin origin) {
    page.paragraph("The program of the latest start. Each segment of a chain names its own.");
    HtmlTable table = new HtmlTable("Key", "Value").prose();
    origin.entries().forEach((key, text) -> table.row(key, text));
    page.add(table);
  }

  private static void addSettings(Page page, RunDescription description) {
    HtmlTable table = new HtmlTable("Key", "Value").prose();
    description
        .settings()
        .forEach((key, v) -> table.row(key, v.length() > 500 ? v.substring(0, 500) + " …" : v));
    table.row("fingerprint of the inputs", description.fingerprint());
    page.folded("All settings, defaults included", false, () -> page.add(table));
  }
}
