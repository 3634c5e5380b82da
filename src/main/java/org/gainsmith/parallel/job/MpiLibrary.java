package org.gainsmith.parallel.job;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;

/**
 * The few C functions of MPI that the transport needs. Handles are pointers in Open MPI and ints in
 * MPICH and its relatives; on 64-bit machines either travels in a register, so both are longs here,
 * as are addresses.
 */
final class MpiLibrary {
  /** MPI_COMM_WORLD and MPI_BYTE. */
  record Handles(long world, long byteType) {}

  private static final List<String> OPEN_MPI = List.of("libmpi.so.40");
  private static final List<String> MPICH =
      List.of("libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi_gnu.so.12");

  /** RTLD_GLOBAL | RTLD_NOW, without which Open MPI's plug-ins cannot see it. */
  private static final int OPEN_FLAGS = 0x102;

  private MpiLibrary() {}

  /**
   * Loads the library and binds the functions.
   *
   * @param openMpi whether the job's launcher suits Open MPI rather than MPICH
   */
  static Handles load(boolean openMpi) {
    String chosen = System.getenv().getOrDefault("GAINSMITH_MPI_LIBRARY", "");
    NativeLibrary library = open(chosen.isEmpty() ? candidates(openMpi) : List.of(chosen));
    Native.register(MpiLibrary.class, library);
    try {
      return new Handles(
          Pointer.nativeValue(library.getGlobalVariableAddress("ompi_mpi_comm_world")),
          Pointer.nativeValue(library.getGlobalVariableAddress("ompi_mpi_byte")));
    } catch (UnsatisfiedLinkError notOpenMpi) {
      return new Handles(0x44000000, 0x4c00010d);
    }
  }

  /** A Cray module that is loaded comes before whatever MPICH the system has too. */
  private static List<String> candidates(boolean openMpi) {
    return openMpi
        ? OPEN_MPI
        : Stream.concat(CrayLibraries.find(System.getenv()).stream(), MPICH.stream()).toList();
  }

  private static NativeLibrary open(List<String> names) {
    FunctionMapper mapper = (library, method) -> nameInC(method.getName());
    Map<String, Object> options =
        Map.of(Library.OPTION_OPEN_FLAGS, OPEN_FLAGS, Library.OPTION_FUNCTION_MAPPER, mapper);
    String reason = "";
    for (String name : names) {
      try {
        NativeLibrary library = NativeLibrary.getInstance(name, options);
        library.getFunction("MPI_Init_thread");
        return library;
      } catch (UnsatisfiedLinkError e) {
        reason = String.valueOf(e.getMessage()).lines().limit(2).reduce("", (a, b) -> b);
      }
    }
    throw new BadInputException(
        "cannot load the MPI library "
            + String.join(" or ", names)
            + " ("
            + reason
            + "); load your MPI module, or set GAINSMITH_MPI_LIBRARY to the library's path");
  }

  /** commRank is MPI_Comm_rank. */
  private static String nameInC(String method) {
    String words = method.replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    String name = words.equals("finish") ? "finalize" : words;
    return "MPI_" + Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }

  static native int initThread(long argc, long argv, int required, long provided);

  static native int commRank(long comm, long rank);

  static native int commSize(long comm, long size);

  static native int isend(
      long data, int count, long type, int to, int tag, long comm, long request);

  static native int irecv(
      long data, int count, long type, int from, int tag, long comm, long request);

  static native int test(long request, long done, long status);

  static native int getCount(long status, long type, long count);

  static native int getLibraryVersion(long text, long length);

  static native int abort(long comm, int status);

  /** MPI_Finalize, whose name Java has taken. */
  static native int finish();
}
