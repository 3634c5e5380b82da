package org.gainsmith.run;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.parallel.Communicator;

/** Brings a sampler's named arrays together on the rank that stores them. */
public final class NamedArrays {
  private NamedArrays() {}

  /** Returns every rank's arrays on rank 0; the others get their own back. */
  public static Map<String, double[]> gather(Communicator team, Map<String, double[]> own) {
    return gather(team, own, Double.BYTES);
  }

  /** What other ranks add to a draw is stored in single precision, so it travels in that. */
  public static Map<String, double[]> gatherDraw(Communicator team, Map<String, double[]> own) {
    return gather(team, own, Float.BYTES);
  }

  private static Map<String, double[]> gather(
      Communicator team, Map<String, double[]> own, int width) {
    if (team.size() == 1) {
      return own;
    }
    Map<String, double[]> all = new HashMap<>(own);
    for (byte[] message : team.gather(team.rank() == 0 ? new byte[0] : encode(own, width), 0)) {
      decode(message, width, all);
    }
    return all;
  }

  private static byte[] encode(Map<String, double[]> arrays, int width) {
    long size = 0;
    for (Map.Entry<String, double[]> entry : arrays.entrySet()) {
      size += 2L * Integer.BYTES + utf8(entry.getKey()).length;
      size += (long) width * entry.getValue().length;
    }
    ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
    arrays.forEach(
        (name, values) -> {
          out.putInt(utf8(name).length).put(utf8(name)).putInt(values.length);
          if (width == Double.BYTES) {
            out.asDoubleBuffer().put(values);
          } else {
            FloatBuffer floats = out.asFloatBuffer();
            for (int i = 0; i < values.length; i++) {
              floats.put(i, (float) values[i]);
            }
          }
          out.position(out.position() + width * values.length);
        });
    return out.array();
  }

  private static void decode(byte[] message, int width, Map<String, double[]> into) {
    ByteBuffer in = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
    while (in.hasRemaining()) {
      byte[] name = new byte[in.getInt()];
      double[] values = new double[in.get(name).getInt()];
      if (width == Double.BYTES) {
        in.asDoubleBuffer().get(values);
      } else {
        FloatBuffer floats = in.asFloatBuffer();
        for (int i = 0; i < values.length; i++) {
          values[i] = floats.get(i);
        }
      }
      in.position(in.position() + width * values.length);
      into.put(new String(name, StandardCharsets.UTF_8), values);
    }
  }

  private static byte[] utf8(String name) {
    return name.getBytes(StandardCharsets.UTF_8);
  }
}
