package org.gainsmith.cli;

import java.io.Console;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongSupplier;
import org.gainsmith.run.RunListener;

/**
 * Shows a run's progress and the time remaining: on a terminal as one line that is redrawn, and
 * elsewhere as plain lines that come ever less often, so that a job's log stays short.
 */
final class ConsoleProgress implements RunListener {
  private static final double REDRAW_SECONDS = 0.1;
  private static final double SHORTEST_GAP_SECONDS = 2;
  private static final double LONGEST_GAP_SECONDS = 300;
  private static final int BAR_WIDTH = 16;
  private static final String ERASE_LINE = "\r\u001B[K";

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean terminal;
  private final LongSupplier nanos;
  private String task = "";
  private long firstDone;
  private long shownDone;
  // The pace is taken from the first advance on: loading and warming up come before it.
  private long paceDone;
  private double paceSeconds;
  private long startNanos;
  private double nextSeconds;
  private boolean lineOpen;

  ConsoleProgress(PrintWriter out, PrintWriter err) {
    this(out, err, onTerminal(), System::nanoTime);
  }

  ConsoleProgress(PrintWriter out, PrintWriter err, boolean terminal, LongSupplier nanos) {
    this.out = out;
    this.err = err;
    this.terminal = terminal;
    this.nanos = nanos;
  }

  @Override
  public void message(String text) {
    endLine();
    out.println(text);
    out.flush();
  }

  @Override
  public void warning(String text) {
    endLine();
    err.println("gainsmith: warning: " + text);
    err.flush();
  }

  @Override
  public void progress(String name, long done, long total) {
    if (!name.equals(task)) {
      endLine();
      task = name;
      firstDone = done;
      startNanos = nanos.getAsLong();
      nextSeconds = 0;
      shownDone = -1;
      paceDone = -1;
    }
    double seconds = (nanos.getAsLong() - startNanos) * 1e-9;
    boolean last = done >= total;
    if (paceDone < 0 && done > firstDone) {
      paceDone = done;
      paceSeconds = seconds;
    }
    boolean nextQuarter = last || 4 * done / total > 4 * shownDone / total;
    if (done == shownDone || (seconds < nextSeconds && !nextQuarter)) {
      return;
    }
    shownDone = done;
    double gap = Math.min(LONGEST_GAP_SECONDS, Math.max(SHORTEST_GAP_SECONDS, seconds / 4));
    nextSeconds = seconds + (terminal ? REDRAW_SECONDS : gap);
    String state = state(done, total, seconds);
    if (terminal) {
      int filled = last ? BAR_WIDTH : (int) (BAR_WIDTH * done / total);
      String bar = "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled);
      out.print(ERASE_LINE + task + " [" + bar + "] " + state);
      lineOpen = true;
      if (last) {
        endLine();
      }
    } else {
      out.println(task + ": " + state);
    }
    out.flush();
  }

  /** Leaves the redrawn line, so that what follows starts on its own. */
  void endLine() {
    if (lineOpen) {
      out.println();
      out.flush();
      lineOpen = false;
    }
  }

  private String state(long done, long total, double seconds) {
    String count = done + "/" + total;
    if (done >= total) {
      return count + " in " + duration(seconds);
    }
    if (paceDone < 0 || done <= paceDone) {
      return count;
    }
    double remaining =
        (seconds - paceSeconds) * (double) (total - done) / (double) (done - paceDone);
    return count + " (" + 100 * done / total + "%), " + duration(remaining) + " remaining";
  }

  static String duration(double seconds) {
    long whole = Math.round(seconds);
    if (whole < 10) {
      return String.format(Locale.ROOT, "%.1f s", seconds);
    }
    if (whole < 120) {
      return whole + " s";
    }
    long minutes = Math.round(seconds / 60);
    return minutes < 60 ? minutes + " min" : minutes / 60 + " h " + minutes % 60 + " min";
  }

  @SuppressWarnings("SystemConsoleNull") // Java 22 to 24 always have a console, and are asked.
  private static boolean onTerminal() {
    Console console = System.console();
    if (console == null || "dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      return (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }
}
