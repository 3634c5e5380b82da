package org.gainsmith.parallel.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Collectives;
import org.gainsmith.parallel.Transport;

/**
 * This process's place in a job, and the ways to join the others. tools/gainsmith reads what srun
 * or mpirun left in the environment, and passes it on as system properties.
 *
 * @param transport "local" for the ranks of --ranks, or else "mpj", "openmpi" or "mpich"
 */
public record Launch(String transport, int rank, int size) {
  /** Cray's launcher does not say how many ranks it started; the MPI library does. */
  public static final int UNKNOWN_SIZE = -1;

  static final int MAX_LOCAL_RANKS = 512;
  private static final String LOCAL = "local";
  private static final String ADDRESS_VARIABLE = "GAINSMITH_SUPERVISOR";

  /** A rank's connections to its job. Only rank 0 has the supervisor. */
  public record Joined(
      Transport transport, SupervisorClient client, Optional<Supervisor> supervisor) {}

  /** The launcher's job if there is one, or else a job of {@code localRanks} on this machine. */
  public static Launch detect(int localRanks) {
    int size = Integer.getInteger("gainsmith.ranks", 1);
    return size == 1
        ? new Launch(LOCAL, 0, localRanks)
        : new Launch(
            System.getProperty("gainsmith.transport", LOCAL),
            Integer.getInteger("gainsmith.rank", 0),
            size);
  }

  public void check(int localRanks) {
    if (localRanks != 1 && localRanks != size) {
      throw new BadInputException(
          "--ranks %s conflicts with the job's %stasks; leave it out"
              .formatted(localRanks, size == UNKNOWN_SIZE ? "" : size + " "));
    }
    if (transport.equals(LOCAL) && (size < 1 || size > MAX_LOCAL_RANKS)) {
      throw new BadInputException("--ranks must be from 1 to " + MAX_LOCAL_RANKS + ", not " + size);
    }
    if (transport.equals("mpj") && size > MpjTransport.MAX_RANKS) {
      throw new BadInputException(
          "MPJ Express joins at most "
              + MpjTransport.MAX_RANKS
              + " ranks; use fewer with more threads, or set GAINSMITH_TRANSPORT=mpi");
    }
  }

  /**
   * Joins the other ranks.
   *
   * @param connected told of the connection to the supervisor once it is made, for failures from
   *     then on
   */
  public Joined join(List<String> relaunch, Consumer<SupervisorClient> connected)
      throws IOException {
    if (!transport.equals(LOCAL) && !transport.equals("mpj")) {
      MpiTransport mpi = new MpiTransport(MpiLibrary.load(transport.equals("openmpi")), this);
      return new Launch(transport, mpi.rank(), mpi.size()).joinThrough(mpi, connected);
    }
    MpjTransport.jar();
    Optional<Supervisor> supervisor = supervise();
    SupervisorClient client =
        supervisor.isPresent() ? announce(supervisor.get(), relaunch) : findSupervisor();
    connected.accept(client);
    return new Joined(MpjTransport.join(rank, size, client), client, supervisor);
  }

  private Joined joinThrough(MpiTransport mpi, Consumer<SupervisorClient> connected)
      throws IOException {
    Optional<Supervisor> supervisor = supervise();
    if (transport.equals("mpich")) {
      // Otherwise its mpirun reports the signal with which it killed the slower ranks.
      supervisor.ifPresent(s -> s.abortThrough(mpi::abort));
    }
    byte[] text = supervisor.map(s -> s.address().text()).orElse("").getBytes(UTF_8);
    text = new Collectives(mpi).broadcast(text, 0);
    SupervisorClient client =
        SupervisorClient.connect(SupervisorAddress.parse(new String(text, UTF_8)), rank, size);
    connected.accept(client);
    return new Joined(mpi, client, supervisor);
  }

  static int ranksOnNode() {
    return Integer.getInteger("gainsmith.ranksOnNode", 1);
  }

  private Optional<Supervisor> supervise() throws IOException {
    if (rank != 0) {
      return Optional.empty();
    }
    boolean oneNode = transport.equals(LOCAL) || ranksOnNode() >= size;
    return Optional.of(
        new Supervisor(oneNode ? InetAddress.getLoopbackAddress() : NodeAddress.choose(), size));
  }

  private SupervisorClient announce(Supervisor supervisor, List<String> relaunch)
      throws IOException {
    if (transport.equals(LOCAL)) {
      for (int child = 1; child < size; child++) {
        supervisor.adopt(child, start(child, supervisor.address(), relaunch));
      }
    } else {
      rendezvous().post(supervisor);
    }
    return SupervisorClient.connect(supervisor.address(), rank, size);
  }

  private SupervisorClient findSupervisor() throws IOException {
    return transport.equals(LOCAL)
        ? SupervisorClient.connect(
            SupervisorAddress.parse(System.getenv().getOrDefault(ADDRESS_VARIABLE, "")), rank, size)
        : rendezvous().join(rank, size);
  }

  private static Rendezvous rendezvous() {
    return new Rendezvous(System.getProperty("gainsmith.step", "0"));
  }

  /** Starts a copy of this JVM. The secret goes by the environment, which others cannot read. */
  private Process start(int child, SupervisorAddress address, List<String> relaunch)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add("-Dgainsmith.transport=" + LOCAL);
    command.add("-Dgainsmith.rank=" + child);
    command.add("-Dgainsmith.ranks=" + size);
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(relaunch);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put(ADDRESS_VARIABLE, address.text());
    return builder.redirectOutput(Redirect.INHERIT).redirectError(Redirect.INHERIT).start();
  }

  /** The ranks among which this process's cores must be shared out. */
  public int ranksSharingCores() {
    return transport.equals(LOCAL) ? size : 1;
  }
}
