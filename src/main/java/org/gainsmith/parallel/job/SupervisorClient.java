package org.gainsmith.parallel.job;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import org.gainsmith.parallel.job.ControlConnection.Kind;
import org.gainsmith.parallel.job.ControlConnection.Note;

/** One rank's end of its line to the {@link Supervisor}. The rank lives no longer than the line. */
public final class SupervisorClient {
  private static final int CONNECT_MILLIS = 20_000;
  private static final int VERDICT_MILLIS = 10_000;
  private static final int MAX_MESSAGE_CHARS = 16_000;

  private final ControlConnection line;
  private final InetAddress address;
  private final boolean spokesman;
  private final CompletableFuture<String> shared = new CompletableFuture<>();
  private final CompletableFuture<Boolean> allDone = new CompletableFuture<>();

  private SupervisorClient(ControlConnection line, InetAddress address, boolean spokesman) {
    this.line = line;
    this.address = address;
    this.spokesman = spokesman;
  }

  static SupervisorClient connect(SupervisorAddress invitation, int rank, int size)
      throws IOException {
    Socket socket = new Socket();
    try {
      socket.connect(
          new InetSocketAddress(invitation.address(), invitation.port()), CONNECT_MILLIS);
      ControlConnection line = new ControlConnection(socket);
      line.send(Kind.HELLO, rank, invitation.secret());
      line.receiveGreeting();
      // If rank 0 is lost, the last rank says so: it is the least likely to share its node.
      SupervisorClient tether =
          new SupervisorClient(line, socket.getLocalAddress(), rank == size - 1);
      Daemon.start("tether", tether::listen);
      StopSignal.whenRaised(() -> line.send(Kind.STOP, 0, ""));
      return tether;
    } catch (IOException e) {
      socket.close();
      throw new IOException(
          "cannot reach rank 0 at " + invitation.address() + ": " + e.getMessage(), e);
    }
  }

  /** This rank's address on the network that leads to rank 0. */
  InetAddress address() {
    return address;
  }

  /** Returns every rank's text, in rank order and joined by semicolons. Serves once. */
  String share(String text) {
    line.send(Kind.SHARE, 0, text);
    return shared.join();
  }

  /** Waits until every rank has finished. */
  public void finish() {
    line.send(Kind.DONE, 0, "");
    allDone.join();
  }

  /** Ends the whole job, and never returns. */
  public void fail(Failure failure) {
    String message = failure.message();
    line.send(
        Kind.FAIL,
        failure.status(),
        message.substring(0, Math.min(message.length(), MAX_MESSAGE_CHARS)));
    Daemon.sleep(VERDICT_MILLIS);
    System.err.println(failure.line());
    Daemon.halt(failure.status());
  }

  private void listen() {
    try {
      while (!allDone.isDone()) {
        Note note = line.receive();
        switch (note.kind()) {
          case SHARE -> shared.complete(note.text());
          case STOP -> StopSignal.raise();
          case DONE -> allDone.complete(true);
          case FAIL -> Daemon.halt(note.number());
          case HELLO -> {}
        }
      }
    } catch (IOException e) {
      if (spokesman) {
        System.err.println(Failure.death(0, line.peer()).line());
      }
      Daemon.halt(ExitStatus.FAILED);
    }
  }
}
