package org.gainsmith.parallel.job;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Transport;

/** MPJ Express's niodev device: TCP between JVMs, with no daemon. Waiting ranks sleep. */
public final class MpjTransport implements Transport {
  /** All ranks' addresses must fit one string of 64 KB. */
  static final int MAX_RANKS = 2000;

  /** Above every piece, so that a send never waits for its receive. */
  private static final int EAGER_LIMIT_BYTES = 1 << 20;

  private final int rank;
  private final int size;
  private final Class<?> mpi;
  private final Object world;
  private final Object byteType;
  private final Method send;
  private final Method receive;
  private final Method count;
  private final byte[] received = new byte[MAX_PIECE_BYTES];

  /** Returns MPJ's jar, or explains how to get it. */
  public static Path jar() {
    String home = System.getenv("MPJ_HOME");
    if (home == null || home.isEmpty()) {
      throw new BadInputException(
          "several ranks need MPJ Express: run 'gainsmith setup', or set MPJ_HOME");
    }
    for (String part : new String[] {"lib/mpj.jar", "conf/mpjexpress.conf"}) {
      if (!Files.isReadable(Path.of(home, part))) {
        throw new BadInputException(
            "MPJ_HOME is " + home + ", which has no " + part + "; correct it or unset it");
      }
    }
    return Path.of(home, "lib/mpj.jar");
  }

  /** Connects to every other rank, learning their addresses through {@code client}. */
  static MpjTransport join(int rank, int size, SupervisorClient client) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket listener = new ServerSocket(0, 1, loopback)) {
      Daemon.start("mpj-ports", () -> answerPortQuery(listener, client));
      String settings =
          String.join(
              ";",
              "#Number of Processes;" + size,
              "#Protocol Switch Limit;" + EAGER_LIMIT_BYTES,
              "#Server Name;" + loopback.getHostAddress(),
              "#Server Port;" + listener.getLocalPort());
      return new MpjTransport(rank, size, MpjLoader.listeningOn(client.address(), jar()), settings);
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new Broken("cannot start MPJ Express 0.44 from " + jar(), e);
    }
  }

  private MpjTransport(int rank, int size, ClassLoader loader, String settings)
      throws ReflectiveOperationException {
    this.rank = rank;
    this.size = size;
    mpi = loader.loadClass("mpi.MPI");
    String[] arguments = {Integer.toString(rank), settings, "niodev"};
    mpi.getMethod("Init", String[].class).invoke(null, (Object) arguments);
    world = mpi.getField("COMM_WORLD").get(null);
    byteType = mpi.getField("BYTE").get(null);
    Class<?> datatype = loader.loadClass("mpi.Datatype");
    Class<?>[] message = {Object.class, int.class, int.class, datatype, int.class, int.class};
    send = world.getClass().getMethod("Send", message);
    receive = world.getClass().getMethod("Recv", message);
    count = receive.getReturnType().getMethod("Get_count", datatype);
  }

  /** Plays the part of MPJ's own launcher, which hears each rank's ports and lists everyone's. */
  private static void answerPortQuery(ServerSocket listener, SupervisorClient client) {
    try (Socket device = listener.accept()) {
      DataInputStream in = new DataInputStream(device.getInputStream());
      in.readUTF();
      int writePort = in.readInt();
      int readPort = in.readInt();
      String mine = client.address().getHostAddress() + "@" + readPort + "@" + writePort;
      String all = client.share(mine + "@" + in.readInt());
      new DataOutputStream(device.getOutputStream()).writeUTF("#Peer Information;" + all);
    } catch (IOException e) {
      throw new Broken("cannot tell MPJ Express its peers", e);
    }
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public byte[] transfer(int to, byte[] message, int offset, int length, int from) {
    try {
      if (to != NOBODY) {
        send.invoke(world, message, offset, length, byteType, to, 0);
      }
      if (from == NOBODY) {
        return new byte[0];
      }
      Object status = receive.invoke(world, received, 0, received.length, byteType, from, 0);
      return Arrays.copyOf(received, (Integer) count.invoke(status, byteType));
    } catch (ReflectiveOperationException e) {
      throw new Broken("MPJ Express could not pass a message", e);
    }
  }

  @Override
  public String name() {
    return "MPJ Express 0.44 (TCP)";
  }

  @Override
  public double latencySeconds() {
    return 1e-4;
  }

  @Override
  public void close() {
    try {
      mpi.getMethod("Finalize").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new Broken("MPJ Express could not finish", e);
    }
  }
}
