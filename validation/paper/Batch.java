import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.gainsmith.config.MissionFile;
import org.gainsmith.run.Calibration;
import org.gainsmith.sky.fits.MapFile;

/**
 * Does many jobs in one JVM, which saves each of hundreds of small runs the start-up. A line of the
 * input is a verb, a space and a folder; the answer, when the job is done, is "done".
 */
public final class Batch {
  private Batch() {}

  /** The argument is the number of threads. */
  public static void main(String[] args) throws IOException {
    int threads = Integer.parseInt(args[0]);
    var jobs = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = jobs.readLine(); line != null; line = jobs.readLine()) {
      String[] job = line.split(" ", 2);
      Path folder = Path.of(job[1]);
      switch (job[0]) {
        case "run" -> Calibration.of(folder.resolve("run.toml")).threads(threads).run();
        case "sky" ->
            MapFile.write(
                folder.resolve("sky.fits"),
                MissionFile.read(folder.resolve("mission.toml")).band(0).skyMap(0));
        default -> throw new IllegalArgumentException("unknown job: " + line);
      }
      System.out.println("done");
    }
  }
}
