package org.gainsmith.testing;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import org.gainsmith.cli.Main;

/** Runs the program's commands within the test's own process. */
public final class Commands {
  private Commands() {}

  /** Each argument, such as a path, is passed as its text. */
  public static Launcher.Result execute(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(arguments).map(Object::toString).toArray(String[]::new);
    int status = Main.execute(new PrintWriter(out), new PrintWriter(err), words);
    return new Launcher.Result(status, out.toString(), err.toString());
  }
}
