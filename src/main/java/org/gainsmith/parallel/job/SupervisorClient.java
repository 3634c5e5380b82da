package org.gainsmith.parallel.job;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import org.gainsmith.parallel.job.ControlConnection.Kind;
import org.gainsmith.parallel.job.ControlConnection.Message;

/** One rank's connection to the {@link Supervisor}. If it breaks, the rank halts. */
public final class SupervisorClient {
  private static final int CONNECT_MILLIS = 20_000;
  private static final int HALT_MILLIS = 10_000;
  private static final int MAX_MESSAGE_CHARS = 16_000;

  private final ControlConnection connection;
  private final InetAddress address;
  private final boolean reportsLossOfRankZero;
  private final CompletableFuture<String> shared = new CompletableFuture<>();
  private final CompletableFuture<Boolean> allDone = new CompletableFuture<>();

  private SupervisorClient(
      ControlConnection connection, InetAddress address, boolean reportsLossOfRankZero) {
    this.connection = connection;
    this.address = address;
    this.reportsLossOfRankZero = reportsLossOfRankZero;
  }

  static SupervisorClient connect(SupervisorAddress supervisor, int rank, int size)
      throws IOException {
    Socket socket = new Socket();
    try {
      socket.connect(new InetSocketAddress(supervisor.host(), supervisor.port()), CONNECT_MILLIS);
      ControlConnection connection = new ControlConnection(socket);
      connection.send(Kind.HELLO, rank, supervisor.secret());
      connection.receiveGreeting();
      // If rank 0 is lost, the last rank says so: it is the least likely to share its node.
      SupervisorClient client =
          new SupervisorClient(connection, socket.getLocalAddress(), rank == size - 1);
      Daemon.start("supervisor-client", client::listen);
      StopSignal.whenRaised(() -> connection.send(Kind.STOP, 0, ""));
      return client;
    } catch (IOException e) {
      socket.close();
      throw new IOException(
          "cannot reach rank 0 at " + supervisor.host() + ": " + e.getMessage(), e);
    }
  }

  /** This rank's address on the network that leads to rank 0. */
  InetAddress address() {
    return address;
  }

  /** Returns every rank's text, in rank order and joined by semicolons. Serves once. */
  String share(String text) {
    connection.send(Kind.SHARE, 0, text);
    return shared.join();
  }

  /** Waits until every rank has finished. */
  public void finish() {
    connection.send(Kind.DONE, 0, "");
    allDone.join();
  }

  /** Ends the whole job, and never returns. */
  public void fail(Failure failure) {
    String message = failure.message();
    connection.send(
        Kind.FAIL,
        failure.status(),
        message.substring(0, Math.min(message.length(), MAX_MESSAGE_CHARS)));
    Daemon.sleep(HALT_MILLIS);
    System.err.println(failure.line());
    Daemon.halt(failure.status());
  }

  private void listen() {
    try {
      while (!allDone.isDone()) {
        Message message = connection.receive();
        switch (message.kind()) {
          case SHARE -> shared.complete(message.text());
          case STOP -> StopSignal.raise();
          case DONE -> allDone.complete(true);
          case FAIL -> Daemon.halt(message.number());
          case HELLO -> {}
        }
      }
    } catch (IOException e) {
      if (reportsLossOfRankZero) {
        System.err.println(Failure.death(0, connection.peer()).line());
      }
      Daemon.halt(ExitStatus.FAILED);
    }
  }
}
