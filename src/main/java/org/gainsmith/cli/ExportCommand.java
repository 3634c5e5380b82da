package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.export.Commander4Unit;
import org.gainsmith.chain.export.DrawSelection;
import org.gainsmith.chain.export.Export;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith export}. */
@Command(
    name = "export",
    description = "Write a run's samples for xarray, Commander3, Commander4 or a FITS reader.",
    footer = {
      "%nExample:",
      "  gainsmith export out --format merged --thin 10",
      "  gainsmith export out --format commander3 --into chain_c0001.h5 --output new.h5",
      "  gainsmith export out --format commander4 --last --unit uK_RJ"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run's output folder.")
  private Path folder;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "merged (one HDF5 file; the default), commander3, commander4, fits, or sky (a map for each draw).")
  private Export.Format format = Export.Format.MERGED;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description =
          "The file, or for sky and for Commander's layouts without --into the folder. Default: in DIR/export.")
  private Optional<Path> output = Optional.empty();

  @Option(names = "--thin", paramLabel = "N", description = "Keep one sample in N.")
  private int thin = 1;

  @Option(names = "--last", description = "Keep only each chain's newest sample.")
  private boolean lastOnly;

  @Option(names = "--with-burn-in", description = "Keep the burn-in too.")
  private boolean withBurnIn;

  @Option(names = "--overwrite", description = "Replace an earlier export, or files in the way.")
  private boolean overwrite;

  @Option(
      names = "--into",
      paramLabel = "CHAIN.h5",
      description =
          "commander3: copy this chain, with the posterior mean (or, with --last, the newest draw) in its last sample.")
  private Optional<Path> into = Optional.empty();

  @Option(
      names = "--detectors",
      paramLabel = "NAME",
      split = ",",
      description = "With --into: the order of the chain's detectors, if it is not the run's.")
  private List<String> rowOrder = new ArrayList<>();

  @Option(
      names = "--unit",
      paramLabel = "UNIT",
      description =
          "commander4: gains per K_CMB (the default), mK_CMB, uK_CMB, K_RJ, mK_RJ, uK_RJ or MJy/sr.")
  private Optional<String> unit = Optional.empty();

  @Option(
      names = "--frequency-ghz",
      paramLabel = "BAND=GHZ",
      description = "With --unit: a band's frequency, in place of the run's frequency_ghz.")
  private Map<String, Double> frequenciesGhz = new HashMap<>();

  @Mixin private BurnInOption burnIn;

  @Override
  public void run() {
    checkOptions();
    StoredRun run = burnIn.open(folder);
    run.warnings().forEach(warning -> say("Warning: " + warning));
    if (into.isPresent()) {
      copyChain(run, into.get());
      return;
    }
    Path target = output.orElse(format.defaultTarget(folder));
    DrawSelection selection = new DrawSelection(withBurnIn, thin, lastOnly);
    if (format == Export.Format.COMMANDER4) {
      Commander4Unit chosen =
          Commander4Unit.parse(unit.orElse(Commander4Unit.K_CMB.name()), frequenciesGhz);
      sayWritten(Export.writeCommander4(run, chosen, selection, target, overwrite), target);
      say("Commander4 takes the gains' unit from its parameter file. Give each of these bands:");
      say("  " + chosen.parameterLine());
    } else {
      sayWritten(Export.write(run, format, selection, target, overwrite), target);
    }
  }

  private void checkOptions() {
    require(thin >= 1, "--thin must be at least 1, not " + thin);
    require(
        into.isEmpty() || format == Export.Format.COMMANDER3, "--into needs --format commander3");
    require(
        into.isEmpty() || (thin == 1 && !withBurnIn),
        "--into writes one sample, so it takes no --thin or --with-burn-in");
    require(rowOrder.isEmpty() || into.isPresent(), "--detectors needs --into");
    require(
        unit.isEmpty() || format == Export.Format.COMMANDER4, "--unit needs --format commander4");
    require(frequenciesGhz.isEmpty() || unit.isPresent(), "--frequency-ghz needs --unit");
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new BadInputException(problem);
    }
  }

  private void copyChain(StoredRun run, Path chain) {
    Path copy = output.orElse(run.folder().exports().resolve(String.valueOf(chain.getFileName())));
    List<String> names = rowOrder.stream().map(String::strip).toList();
    Export.writeIntoCommander3(run, lastOnly, names, chain, copy, overwrite).forEach(this::say);
    say(
        "Wrote "
            + copy
            + ", with "
            + (lastOnly ? "the first chain's newest draw" : "the posterior mean"));
  }

  private void sayWritten(List<Path> files, Path target) {
    say("Wrote " + (files.size() == 1 ? files.get(0) : files.size() + " files in " + target));
  }

  private void say(String line) {
    spec.commandLine().getOut().println(line);
  }
}
