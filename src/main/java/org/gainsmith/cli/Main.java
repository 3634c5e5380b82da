package org.gainsmith.cli;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.gainsmith.config.Spelling;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.run.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code gainsmith} program. */
@Command(
    name = "gainsmith",
    description = "Draw the posterior of a CMB experiment's detector gains from its raw data.",
    version = Version.TEXT,
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    sortSynopsis = false,
    usageHelpWidth = 100,
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nExample:",
      "  gainsmith demo",
      "  gainsmith init filelist.txt && gainsmith run run.toml --ranks 2",
      "%nExit status: 0 done, 1 failed, 2 bad input, 75 stopped early with a checkpoint."
    })
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          // In the order that the help shows them.
          DemoCommand.class,
          InitCommand.class,
          InspectCommand.class,
          DoctorCommand.class,
          RunCommand.class,
          SimulateCommand.class,
          ReportCommand.class,
          MapsCommand.class,
          ExportCommand.class,
          CompareCommand.class,
          BenchCommand.class,
          SetupCommand.class,
          CompletionCommand.class);

  private Main() {}

  public static void main(String[] args) {
    if (args.length > 0 && (args[0].equals("run") || args[0].equals("demo"))) {
      StopSignal.install(); // Before the command line is parsed, which takes a while.
    }
    PrintWriter out =
        new PrintWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8), true);
    PrintWriter err =
        new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
    System.exit(execute(out, err, args));
  }

  /** Runs one command and returns its exit status. */
  public static int execute(PrintWriter out, PrintWriter err, String... args) {
    if (args.length > 0 && args[0].equals("help")) {
      return args.length == 1 ? execute(out, err, "--help") : execute(out, err, args[1], "--help");
    }
    // Building every command's model by reflection would slow each start.
    List<Class<?>> named =
        COMMANDS.stream().filter(type -> args.length > 0 && nameOf(type).equals(args[0])).toList();
    CommandLine program = with(named.isEmpty() ? COMMANDS : named);
    program.setOut(out).setErr(err).setExpandAtFiles(false);
    program.setCaseInsensitiveEnumValuesAllowed(true);
    program.setParameterExceptionHandler((problem, unused) -> usageProblem(problem, err));
    program.setExecutionExceptionHandler(
        (thrown, command, parsed) -> ExitStatus.report(thrown, err));
    try {
      if (args.length == 0) {
        program.usage(err);
        return ExitStatus.BAD_INPUT;
      }
      return program.execute(args);
    } catch (Error e) {
      return ExitStatus.report(e, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  static CommandLine withAllCommands() {
    return with(COMMANDS);
  }

  private static CommandLine with(List<Class<?>> commands) {
    CommandLine program = new CommandLine(new Main());
    commands.forEach(program::addSubcommand);
    return program;
  }

  private static String nameOf(Class<?> command) {
    return command.getAnnotation(Command.class).name();
  }

  private static int usageProblem(ParameterException problem, PrintWriter err) {
    CommandLine command = problem.getCommandLine();
    String message = String.valueOf(problem.getMessage());
    if (problem instanceof UnmatchedArgumentException unmatched) {
      String word = unmatched.getUnmatched().get(0);
      boolean option = word.startsWith("-");
      if (option || command.getParent() == null) {
        var known = option ? command.getCommandSpec().optionsMap() : command.getSubcommands();
        message =
            (option ? "unknown option " : "unknown command ")
                + word
                + Spelling.nearest(word, known.keySet())
                    .map(near -> "; did you mean " + near + "?")
                    .orElse("");
      }
    }
    err.println("gainsmith: " + message);
    err.println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    return ExitStatus.BAD_INPUT;
  }
}
