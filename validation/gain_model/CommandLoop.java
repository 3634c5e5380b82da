import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import org.gainsmith.cli.Main;

/**
 * Runs one command for each line of input, whose words are parted by tabs, and answers with a line
 * that holds its exit status and what it wrote to standard error. Thousands of small runs would
 * otherwise spend their time starting Java.
 */
public final class CommandLoop {
  private CommandLoop() {}

  public static void main(String[] args) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var answers = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      var errors = new ByteArrayOutputStream();
      System.setErr(new PrintStream(errors, true, StandardCharsets.UTF_8));
      PrintWriter progress = new PrintWriter(Writer.nullWriter());
      int status = Main.execute(progress, new PrintWriter(System.err), line.split("\t"));
      answers.println(
          status + " " + errors.toString(StandardCharsets.UTF_8).replaceAll("\\R", " "));
    }
  }
}
