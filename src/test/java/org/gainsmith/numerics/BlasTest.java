package org.gainsmith.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.gainsmith.testing.Launcher;
import org.jblas.DoubleMatrix;
import org.jblas.Singular;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loads the native library in child processes, whose program is {@link #main}. */
public class BlasTest {
  @TempDir Path folder;

  @BeforeEach
  void onX86Linux() {
    assumeThat(System.getProperty("os.name") + System.getProperty("os.arch"))
        .isEqualTo("Linuxamd64");
  }

  /** An empty file of that name, first on the loader's path, hides the system's. */
  @Test
  void loadsSilentlyAndGivesTheSameBitsWithoutTheSystemsFortranRuntime() throws IOException {
    Files.createFile(folder.resolve("libgfortran.so.5"));
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Launcher.Result child = child(Map.of("LD_LIBRARY_PATH", folder.toString()), temporary);
    assertThat(Blas.isNative()).isTrue();
    assertThat(child.out().lines()).containsExactly(singularValues(), "libgfortran.so.5: false");
    assertThat(child.err()).isEmpty();
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void whereItCannotBeUnpackedTheRemedyIsNamedAndNothingElseIsPrinted() throws IOException {
    Path temporary = Files.createFile(folder.resolve("not-a-folder"));
    Launcher.Result child = child(Map.of(), temporary);
    assertThat(child.out()).contains(temporary.toString(), "-Djava.io.tmpdir=DIR");
    assertThat(child.err()).doesNotContain("jblas", "Exception");
  }

  private Launcher.Result child(Map<String, String> environment, Path temporary) {
    List<String> command = new ArrayList<>(Launcher.java(BlasTest.class));
    command.add(1, "-Djava.io.tmpdir=" + temporary);
    return Launcher.start(folder, environment, command).finish();
  }

  /** LAPACK's dgesvd calls the one function that comes from the Fortran runtime. */
  private static String singularValues() {
    DoubleMatrix matrix = new DoubleMatrix(90, 40, RandomStream.of(1).gaussians(90 * 40));
    synchronized (Blas.LOCK) {
      return Arrays.toString(Singular.fullSVD(matrix)[1].data);
    }
  }

  public static void main(String[] arguments) throws IOException {
    System.out.println(Blas.problem().orElseGet(BlasTest::singularValues));
    String loaded = Files.readString(Path.of("/proc/self/maps"));
    System.out.println("libgfortran.so.5: " + loaded.contains("libgfortran.so.5"));
  }
}
