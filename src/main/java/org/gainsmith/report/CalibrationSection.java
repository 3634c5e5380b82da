package org.gainsmith.report;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SolarDipole;
import org.gainsmith.chain.Verdict;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.report.Page.Tile;

/** The absolute gains, the Solar dipole and the templates' amplitudes. */
final class CalibrationSection {
  private CalibrationSection() {}

  static void add(Page page, Results results, Truth truth) {
    List<Tile> tiles = new ArrayList<>();
    for (BandInfo band : results.run().description().bands()) {
      tiles.add(g0Tile(band, results.g0(tiles.size()), truth.g0(band)));
    }
    results.dipole().ifPresent(dipole -> tiles.add(dipoleTile(dipole)));
    page.tiles(tiles);
    results.dipoleCaveat().ifPresent(page::paragraph);
    HtmlTable table =
        new HtmlTable(
            "Quantity", "Mean ± σ", "Unit", "MC error / σ", "R-hat", "ESS", "Tail ESS", "τ");
    for (Global global : Global.of(results)) {
      Estimate estimate = global.series().estimate();
      table.row(global.name(), Numbers.withError(estimate, global.scale()), global.unit());
      table.cell(Numbers.fixed(estimate.mcse() / estimate.sigma(), 3));
      addRhatAndEss(table, estimate.rhat(), estimate.ess());
      table.cell(Numbers.fixed(estimate.tailEss(), 0), estimate.tailEss() < Verdict.MIN_ESS);
      table.cell(Numbers.fixed(estimate.tau(), 1));
    }
    page.add(table);
  }

  static void addRhatAndEss(HtmlTable table, double rhat, double ess) {
    table.cell(Numbers.fixed(rhat, 3), rhat > Verdict.MAX_RHAT);
    table.cell(Numbers.fixed(ess, 0), ess < Verdict.MIN_ESS);
  }

  private static Tile g0Tile(BandInfo band, Estimate g0, double trueG0) {
    String note =
        "known to " + Numbers.significant(100 * g0.sigma() / Math.abs(g0.mean()), 2) + " %";
    if (Double.isFinite(trueG0)) {
      note +=
          "; the truth is %s, %s σ away"
              .formatted(
                  Numbers.significant(trueG0, 6),
                  Numbers.fixed(Math.abs(g0.mean() - trueG0) / g0.sigma(), 1));
    }
    return new Tile("Absolute gain g0, band " + band.name(), Numbers.withError(g0, 1), note);
  }

  private static Tile dipoleTile(SolarDipole dipole) {
    return new Tile(
        "Solar dipole, µK",
        Numbers.withError(dipole.amplitudeMicroK().estimate(), 1),
        "toward (l, b) = (%s°, %s°)"
            .formatted(
                Numbers.fixed(dipole.longitudeDegrees().estimate().mean(), 3),
                Numbers.fixed(dipole.latitudeDegrees().estimate().mean(), 3)));
  }
}
