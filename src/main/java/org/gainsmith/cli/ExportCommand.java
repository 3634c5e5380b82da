package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
      "  gainsmith export out --format commander3 --last --output init"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run's output folder.")
  private Path folder;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "merged (one HDF5 file; the default), commander3, commander4 or fits.")
  private Export.Format format = Export.Format.MERGED;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description = "The file, or for Commander's layouts the folder. Default: in DIR/export.")
  private Optional<Path> output = Optional.empty();

  @Option(names = "--thin", paramLabel = "N", description = "Keep one sample in N.")
  private int thin = 1;

  @Option(names = "--last", description = "Keep only each chain's newest sample.")
  private boolean lastOnly;

  @Option(names = "--with-burn-in", description = "Keep the burn-in too.")
  private boolean withBurnIn;

  @Option(names = "--overwrite", description = "Replace an earlier export, or files in the way.")
  private boolean overwrite;

  @Mixin private BurnInOption burnIn;

  @Override
  public void run() {
    if (thin < 1) {
      throw new BadInputException("--thin must be at least 1, not " + thin);
    }
    StoredRun run = burnIn.open(folder);
    var out = spec.commandLine().getOut();
    run.warnings().forEach(warning -> out.println("Warning: " + warning));
    Path target = output.orElse(format.defaultTarget(folder));
    List<Path> files =
        Export.write(run, format, new DrawSelection(withBurnIn, thin, lastOnly), target, overwrite);
    out.println(
        "Wrote " + (files.size() == 1 ? files.get(0) : files.size() + " files in " + target));
  }
}
