package org.gainsmith.io;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jblas.NativeBlas;
import org.jblas.util.LibraryLoader;
import org.jblas.util.Logger;

/**
 * Unpacks and loads the native library in JBLAS's jar, and prints nothing.
 *
 * <p>On x86-64 Linux that library asks for version 5 of the Fortran runtime, which many systems
 * lack, while the jar brings and loads version 4. It takes one function from there, which joins two
 * strings and which both versions have. So where version 5 is missing, we load a copy of the
 * library that asks for version 4. Its numerical code is the same, and so are the results.
 */
public final class JblasLibrary {
  private static final String X86_LINUX_LIBRARY = "/lib/static/Linux/amd64/sse3/libjblas.so";

  /** One byte of that file in JBLAS 1.2.5, and what takes its place. */
  private record Edit(long offset, int before, int after) {}

  private static final List<Edit> ASK_FOR_VERSION_4 =
      List.of(
          new Edit(0x7bf44, '5', '4'), // The file's name, libgfortran.so.5.
          new Edit(0x7bf59, '8', '7'), // The function's version, GFORTRAN_8.
          new Edit(0x80ad8, 0x68, 0x67)); // The ELF hash of that version.

  private JblasLibrary() {}

  /** Returns nothing if the library now works, and else the cause and the remedy. */
  public static Optional<String> load() {
    Logger.getLogger().setLevel(Logger.ERROR + 1);
    try {
      if (!works() && isX86Linux()) {
        loadEditedCopy();
      }
      return works() ? Optional.empty() : Optional.of(problem("it does not load"));
    } catch (IOException e) {
      return Optional.of(problem(IoErrors.reason(e)));
    } catch (LinkageError | RuntimeException e) {
      return Optional.of(problem("it does not load"));
    } finally {
      deleteUnpackedLibraries();
    }
  }

  private static boolean works() {
    try {
      return NativeBlas.ddot(1, new double[] {2}, 0, 1, new double[] {3}, 0, 1) == 6;
    } catch (LinkageError | RuntimeException e) {
      return false;
    }
  }

  private static boolean isX86Linux() {
    return System.getProperty("os.name").equals("Linux")
        && System.getProperty("os.arch").equals("amd64");
  }

  private static void loadEditedCopy() throws IOException {
    Path copy = Files.createTempFile("gainsmith-blas", ".so").toAbsolutePath();
    try (InputStream original = NativeBlas.class.getResourceAsStream(X86_LINUX_LIBRARY)) {
      try (FileChannel file =
          FileChannel.open(copy, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
        Objects.requireNonNull(original).transferTo(Channels.newOutputStream(file));
        for (Edit edit : ASK_FOR_VERSION_4) {
          ByteBuffer found = ByteBuffer.allocate(1);
          file.read(found, edit.offset());
          if (found.get(0) != edit.before()) {
            throw new IllegalStateException("not the library of JBLAS 1.2.5");
          }
          file.write(ByteBuffer.wrap(new byte[] {(byte) edit.after()}), edit.offset());
        }
      }
      System.load(copy.toString());
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  private static String problem(String cause) {
    if (!isX86Linux()) {
      return "the library in JBLAS does not load on %s, %s; install the system's libgfortran"
              .formatted(System.getProperty("os.name"), System.getProperty("os.arch"))
          + ", or put a libjblas built for it on java.library.path";
    }
    return "its library is unpacked into %s, where it fails (%s); name a folder that has 60 MB free"
            .formatted(System.getProperty("java.io.tmpdir"), cause)
        + " and may hold programs, with GAINSMITH_JAVA_OPTS=-Djava.io.tmpdir=DIR";
  }

  /** JBLAS deletes its 29 MB only at a clean exit, so each killed rank would leave them behind. */
  private static void deleteUnpackedLibraries() {
    try {
      Field folder = LibraryLoader.class.getDeclaredField("tempDir");
      folder.setAccessible(true);
      Arrays.stream(Objects.requireNonNull(((File) folder.get(null)).listFiles()))
          .forEach(File::delete);
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      // They are then left to JBLAS.
    }
  }
}
