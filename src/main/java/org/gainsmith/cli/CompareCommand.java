package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Solution;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.ComparisonReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith compare}. */
@Command(
    name = "compare",
    description = {
      "Compare two gain solutions, in per cent by band and detector.",
      "Each is a run's output folder or any export of it, a Commander chain (file or folder), or a"
          + " CSV file with the columns detector, pid and gain."
    },
    footer = {"%nExample:", "  gainsmith compare out chain_c0001.h5 --burn-in 200"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CompareCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "A", description = "The solution to judge.")
  private Path first;

  @Parameters(index = "1", paramLabel = "B", description = "The reference.")
  private Path second;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Where to write the page of plots. Default: compare.html.")
  private Path output = Path.of("compare.html");

  @Option(names = "--csv", paramLabel = "FILE", description = "Also write the table as CSV.")
  private Optional<Path> csv = Optional.empty();

  @Option(
      names = "--burn-in",
      paramLabel = "N",
      description =
          "Leave out each chain's first N samples. Default: a run's burn_in; half of a Commander chain.")
  private Optional<Integer> burnIn = Optional.empty();

  @Option(
      names = "--frequency-ghz",
      paramLabel = "BAND=GHZ",
      description = "A band's frequency, for a Commander4 chain in Rayleigh-Jeans units.")
  private Map<String, Double> frequenciesGhz = new HashMap<>();

  @Override
  public void run() {
    PageName.require(output);
    if (csv.filter(file -> samePlace(file, first) || samePlace(file, second)).isPresent()) {
      throw new BadInputException(csv.get(), "--csv would replace one of the solutions");
    }
    OptionalInt skip = burnIn.map(OptionalInt::of).orElse(OptionalInt.empty());
    Comparison comparison =
        Comparison.of(
            Solution.read(first, skip, frequenciesGhz),
            Solution.read(second, skip, frequenciesGhz));
    var out = spec.commandLine().getOut();
    out.print(ComparisonReport.text(comparison));
    ComparisonReport.write(comparison, output);
    csv.ifPresent(comparison::writeCsv);
    out.println("\nWrote " + output + csv.map(file -> " and " + file).orElse(""));
  }

  private static boolean samePlace(Path a, Path b) {
    return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
  }
}
