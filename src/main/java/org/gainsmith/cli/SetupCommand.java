package org.gainsmith.cli;

import org.gainsmith.parallel.Job;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code gainsmith setup}. The launcher has built and fetched by now; this checks the outcome. */
@Command(
    name = "setup",
    description =
        "Obtain MPJ Express for runs on several ranks. After this, nothing needs a network.",
    footer = {"%nExample:", "  gainsmith setup && sbatch jobscripts/multi-node.sbatch run.toml"})
@SuppressWarnings("NullAway.Init") // picocli sets the field.
final class SetupCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    spec.commandLine().getOut().println("Ready. Several ranks will use " + Job.mpjJar());
  }
}
