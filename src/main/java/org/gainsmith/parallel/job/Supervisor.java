package org.gainsmith.parallel.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.gainsmith.parallel.job.ControlConnection.Kind;
import org.gainsmith.parallel.job.ControlConnection.Message;

/**
 * Watches over a job from threads of rank 0, which holds a connection to every rank. MPI leaves the
 * other ranks waiting when one dies or throws; here the first failure is printed, once, and ends
 * them all.
 */
public final class Supervisor {
  /** Starting Java on many nodes from one file system can be this slow. */
  static final int JOIN_SECONDS = 120;

  private final int size;
  private final ServerSocket listener;
  private final SupervisorAddress address;
  private final NavigableMap<Integer, ControlConnection> connections = new TreeMap<>();
  private final Map<Integer, String> shared = new TreeMap<>();
  private final List<Process> children = new CopyOnWriteArrayList<>();
  private final List<Runnable> whenAllJoined = new CopyOnWriteArrayList<>();
  private Optional<IntConsumer> abort = Optional.empty();
  private int finished;
  private boolean stopping;

  /** Listens at {@code host} until all {@code size} ranks have joined. */
  Supervisor(InetAddress host, int size) throws IOException {
    this.size = size;
    listener = new ServerSocket(0, size + 50, host);
    address =
        new SupervisorAddress(
            host.getHostAddress(), listener.getLocalPort(), UUID.randomUUID().toString());
    Daemon.start("supervisor", this::admit);
    CompletableFuture.delayedExecutor(JOIN_SECONDS, TimeUnit.SECONDS, Runnable::run)
        .execute(this::failIfRanksAreAbsent);
  }

  SupervisorAddress address() {
    return address;
  }

  /** Runs {@code action} when every rank has joined, or when the job fails before that. */
  void afterJoining(Runnable action) {
    whenAllJoined.add(action);
  }

  /** Lets the job's launcher, given the exit status, end the ranks after a failure. */
  synchronized void abortThrough(IntConsumer launcher) {
    abort = Optional.of(launcher);
  }

  /** Takes on a rank that this process started, and whose death is seen even before it joins. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the callback.
  void adopt(int rank, Process child) {
    children.add(child);
    child.onExit().thenRun(() -> childEnded(rank, child.exitValue()));
  }

  /** Waits for the ranks that this process started, so that none outlives the command. */
  public void reap() {
    for (Process child : children) {
      try {
        if (!child.waitFor(2, TimeUnit.SECONDS)) {
          child.destroyForcibly();
        }
      } catch (InterruptedException e) {
        child.destroyForcibly();
      }
    }
  }

  private void admit() {
    try {
      while (true) {
        Socket socket = listener.accept();
        Daemon.start("supervisor-connection", () -> serve(socket));
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        fail(new Failure(ExitStatus.FAILED, "rank 0 cannot accept the others: " + e.getMessage()));
      }
    }
  }

  private void serve(Socket socket) {
    int rank = -1;
    try (socket) {
      ControlConnection connection = new ControlConnection(socket);
      Message hello = connection.receiveGreeting();
      if (register(hello, connection)) {
        rank = hello.number();
        while (true) {
          handle(rank, connection.receive());
        }
      }
    } catch (IOException e) {
      if (rank >= 0) {
        lost(rank);
      }
    }
  }

  private synchronized boolean register(Message hello, ControlConnection connection)
      throws IOException {
    int rank = hello.number();
    if (!MessageDigest.isEqual(hello.text().getBytes(UTF_8), address.secret().getBytes(UTF_8))
        || rank < 0
        || rank >= size
        || connections.putIfAbsent(rank, connection) != null) {
      return false;
    }
    connection.send(Kind.HELLO, 0, "");
    if (stopping) {
      connection.send(Kind.STOP, 0, "");
    }
    if (connections.size() == size) {
      listener.close();
      whenAllJoined.forEach(Runnable::run);
    }
    return true;
  }

  private synchronized void handle(int rank, Message message) {
    switch (message.kind()) {
      case SHARE -> {
        shared.put(rank, message.text());
        if (shared.size() == size) {
          tellAll(Kind.SHARE, 0, String.join(";", shared.values()));
        }
      }
      case STOP -> {
        if (!stopping) {
          stopping = true;
          tellAll(Kind.STOP, 0, "");
        }
      }
      case DONE -> {
        if (++finished == size) {
          tellAll(Kind.DONE, 0, "");
        }
      }
      case FAIL -> fail(new Failure(message.number(), message.text()));
      case HELLO -> {}
    }
  }

  private synchronized void lost(int rank) {
    ControlConnection connection = connections.get(rank);
    if (finished < size && connection != null) {
      fail(Failure.death(rank, connection.peer()));
    }
  }

  private synchronized void childEnded(int rank, int status) {
    if (connections.containsKey(rank)) {
      return;
    }
    // A signal to the whole process group kills a rank that has no handlers yet.
    Daemon.sleep(100);
    fail(
        StopSignal.raised()
            ? new Failure(ExitStatus.STOPPED, "stopped before the work began")
            : new Failure(
                ExitStatus.FAILED, "rank " + rank + " died as it started, with status " + status));
  }

  private synchronized void failIfRanksAreAbsent() {
    List<Integer> absent =
        IntStream.range(0, size).filter(r -> !connections.containsKey(r)).limit(8).boxed().toList();
    if (!absent.isEmpty()) {
      fail(
          new Failure(
              ExitStatus.FAILED,
              (size - connections.size())
                  + " ranks, among them "
                  + absent
                  + ", did not reach rank 0 at "
                  + address.host()
                  + " within "
                  + JOIN_SECONDS
                  + " s; see docs/clusters.md"));
    }
  }

  /** Never returns, and keeps the lock, so that no later failure is heard. */
  private synchronized void fail(Failure failure) {
    // The message goes first: launchers kill every rank as soon as one has exited.
    System.err.println(failure.line());
    whenAllJoined.forEach(Runnable::run);
    abort.ifPresent(
        launcher -> {
          Daemon.start("abort", () -> launcher.accept(failure.status()));
          Daemon.sleep(2000);
        });
    connections.forEach(
        (rank, connection) -> {
          if (rank != 0) {
            connection.send(Kind.FAIL, failure.status(), "");
          }
        });
    children.forEach(Process::destroyForcibly);
    reap();
    Daemon.halt(failure.status());
  }

  /** Rank 0 hears last: once told that all are done it exits, and this thread with it. */
  private void tellAll(Kind kind, int number, String text) {
    connections.descendingMap().values().forEach(connection -> connection.send(kind, number, text));
  }
}
