package org.gainsmith.tod.flac;

import java.util.Arrays;
import org.gainsmith.tod.MalformedException;

/** Decodes one channel of one frame (RFC 9639, section 9.2). */
final class Subframe {
  private static final int CONSTANT = 0;
  private static final int VERBATIM = 1;
  private static final int FIRST_FIXED = 8;
  private static final int FIRST_LINEAR = 32;

  /** The fixed predictors of order 0 to 4, with the latest sample's coefficient first. */
  private static final long[][] FIXED = {{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}};

  private Subframe() {}

  /** Samples are longs, because the difference of two 32-bit channels takes 33 bits. */
  static void decode(Bits bits, int depth, long[] samples, int count) {
    int type = bits.field(7);
    long wasted = bits.field(1) == 1 ? bits.unary() + 1 : 0;
    require(wasted < depth);
    int width = depth - (int) wasted;
    if (type == CONSTANT) {
      Arrays.fill(samples, 0, count, bits.signed(width));
    } else if (type == VERBATIM) {
      readPlain(bits, width, samples, 0, count);
    } else if (type >= FIRST_FIXED && type < FIRST_FIXED + FIXED.length) {
      long[] coefficients = FIXED[type - FIRST_FIXED];
      require(coefficients.length <= count);
      readPlain(bits, width, samples, 0, coefficients.length);
      predict(bits, coefficients, 0, samples, count);
    } else {
      int order = type - FIRST_LINEAR + 1;
      require(order >= 1 && order <= Math.min(32, count));
      readPlain(bits, width, samples, 0, order);
      int precision = bits.field(4) + 1;
      int shift = (int) bits.signed(5);
      require(precision < 16 && shift >= 0);
      long[] coefficients = new long[order];
      readPlain(bits, precision, coefficients, 0, order);
      predict(bits, coefficients, shift, samples, count);
    }
    for (int i = 0; wasted > 0 && i < count; i++) {
      samples[i] <<= wasted;
    }
  }

  private static void readPlain(Bits bits, int width, long[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] = bits.signed(width);
    }
  }

  private static void predict(
      Bits bits, long[] coefficients, int shift, long[] samples, int count) {
    readResiduals(bits, coefficients.length, samples, count);
    for (int i = coefficients.length; i < count; i++) {
      long sum = 0;
      for (int j = 0; j < coefficients.length; j++) {
        sum += coefficients[j] * samples[i - 1 - j];
      }
      samples[i] += sum >> shift;
    }
  }

  /** They come in partitions, each with a Rice code of its own or in plain binary. */
  private static void readResiduals(Bits bits, int order, long[] residuals, int count) {
    int method = bits.field(2);
    int parameterWidth = 4 + method;
    int partitions = 1 << bits.field(4);
    int length = count / partitions;
    require(method < 2 && length * partitions == count && length >= order);
    for (int partition = 0; partition < partitions; partition++) {
      int from = Math.max(order, partition * length);
      int to = (partition + 1) * length;
      int parameter = bits.field(parameterWidth);
      if (parameter == (1 << parameterWidth) - 1) {
        readPlain(bits, bits.field(5), residuals, from, to);
      } else {
        for (int i = from; i < to; i++) {
          long folded = (bits.unary() << parameter) | bits.unsigned(parameter);
          residuals[i] = (folded >>> 1) ^ -(folded & 1);
        }
      }
    }
  }

  static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new MalformedException("has a damaged FLAC frame");
    }
  }
}
