import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.gainsmith.cli.Main;
import org.gainsmith.config.MissionFile;
import org.gainsmith.sky.fits.MapWriter;

/**
 * Runs one command for each line of input, whose words are parted by tabs, and answers with a line
 * that holds its exit status and what it wrote to standard error. Thousands of small runs would
 * otherwise spend their time starting Java.
 *
 * <p>Besides Gainsmith's own commands it knows {@code true-sky MISSION.toml MAP.fits}.
 */
public final class CommandLoop {
  private CommandLoop() {}

  public static void main(String[] args) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var answers = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
    PrintStream console = System.err;
    // Nothing that a library prints may be taken for an answer.
    System.setOut(console);
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      var errors = new ByteArrayOutputStream();
      System.setErr(new PrintStream(errors, true, StandardCharsets.UTF_8));
      int status;
      try {
        status = execute(line.split("\t"));
      } finally {
        System.setErr(console);
      }
      answers.println(
          status + " " + errors.toString(StandardCharsets.UTF_8).replaceAll("\\R", " "));
    }
  }

  private static int execute(String[] words) {
    if (words[0].equals("true-sky")) {
      MapWriter.write(Path.of(words[2]), MissionFile.read(Path.of(words[1])).band(0).skyMap(0));
      return 0;
    }
    return Main.execute(new PrintWriter(Writer.nullWriter()), new PrintWriter(System.err), words);
  }
}
