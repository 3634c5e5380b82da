package org.gainsmith.parallel.job;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import jdk.net.ExtendedSocketOptions;

/** The connection between one rank and the {@link Supervisor}. It carries no data of the run. */
final class ControlConnection {
  /** What a message says, and what its number and text then hold. */
  enum Kind {
    /** The rank, and the job's secret. The supervisor answers in kind. */
    HELLO,
    /** One rank's text; in the answer, every rank's. */
    SHARE,
    /** The stop flag has been raised. */
    STOP,
    /** From a rank: it has finished. In the answer: all have. */
    DONE,
    /** The exit status, and from a rank the message too. */
    FAIL
  }

  record Message(Kind kind, int number, String text) {}

  private final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;

  ControlConnection(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    // The kernel answers these probes, so a busy or suspended rank is never taken for dead, while a
    // node that vanishes without closing anything is noticed after 5 + 5 × 3 seconds.
    socket.setKeepAlive(true);
    if (socket.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
      socket.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, 5);
      socket.setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 5);
      socket.setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, 3);
    }
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
  }

  /** Returns false if the connection is broken, which the thread that reads it will also find. */
  @SuppressWarnings("EnumOrdinal") // Both ends run the same build.
  synchronized boolean send(Kind kind, int number, String text) {
    try {
      out.writeByte(kind.ordinal());
      out.writeInt(number);
      out.writeUTF(text);
      out.flush();
      return true;
    } catch (IOException broken) {
      return false;
    }
  }

  Message receive() throws IOException {
    int kind = in.readUnsignedByte();
    if (kind >= Kind.values().length) {
      throw new IOException("the other end is not Gainsmith");
    }
    return new Message(Kind.values()[kind], in.readInt(), in.readUTF());
  }

  /** Receives the first message, for which it does not wait long. */
  Message receiveGreeting() throws IOException {
    socket.setSoTimeout(20_000);
    Message message = receive();
    socket.setSoTimeout(0);
    return message;
  }

  /** The other end's address, for messages. */
  String peer() {
    return socket.getInetAddress().getHostAddress();
  }
}
