package org.gainsmith.tod.flac;

import static org.gainsmith.tod.flac.Subframe.require;

import java.util.Map;
import java.util.TreeMap;
import org.gainsmith.tod.MalformedException;

/**
 * Decodes ranges of one FLAC stream of one or two channels, and checks each frame's CRC. It keeps
 * where frames begin, and not the bytes, so that a long stream can be read in slices.
 */
public final class FlacStream {
  /** Receives one sample; {@code second} is zero in a stream of one channel. */
  @FunctionalInterface
  public interface Sink {
    void accept(int index, int first, int second);
  }

  /** Gives some of the stream's bytes, from within its length. */
  @FunctionalInterface
  public interface Source {
    byte[] read(long from, int count);
  }

  private static final long SIGNATURE = 0x664C6143;
  private static final int FRAME_SYNC = 0x7FFC;
  private static final int STREAM_INFO_BYTES = 34;
  private static final int[] DEPTHS = {0, 8, 12, -1, 16, 20, 24, 32};
  private static final int LEFT_AND_SIDE = 8;
  private static final int SIDE_AND_RIGHT = 9;
  private static final int MID_AND_SIDE = 10;
  private static final int[] CRC_TABLE = crcTable();

  /** Frames take less for each sample of a channel: an encoder can store any in 33 bits. */
  private static final int MOST_BYTES_PER_VALUE = 16;

  private static final int BLOCK_HEADER_BYTES = 4;

  private final Source source;
  private final long streamBytes;
  private final int mostFrameBytes;
  private final int channels;
  private final int depth;

  /** The first byte of some frames, by the index of their first sample. */
  private final TreeMap<Long, Long> frameStarts = new TreeMap<>();

  /** Reads the stream's metadata; throws {@link MalformedException} if it is not FLAC. */
  public FlacStream(Source source, long streamBytes) {
    this.source = source;
    this.streamBytes = streamBytes;
    Bits bits = new Bits(read(0, 2 * BLOCK_HEADER_BYTES + STREAM_INFO_BYTES), 0);
    if (bits.unsigned(32) != SIGNATURE) {
      throw new MalformedException("has a stream that is not FLAC");
    }
    boolean last = bits.field(1) == 1;
    require(bits.field(7) == 0 && bits.field(24) == STREAM_INFO_BYTES);
    long next = (long) bits.align() + STREAM_INFO_BYTES;
    bits.unsigned(16);
    int longestFrame = bits.field(16);
    // The frames' sizes in bytes, which an encoder may leave out, and the rate are not needed.
    bits.unsigned(48);
    bits.unsigned(20);
    channels = bits.field(3) + 1;
    depth = bits.field(5) + 1;
    if (channels > 2) {
      throw new MalformedException("has a FLAC stream of " + channels + " channels, not 1 or 2");
    }
    mostFrameBytes = MOST_BYTES_PER_VALUE * channels * Math.max(16, longestFrame);
    while (!last) {
      bits = new Bits(read(next, BLOCK_HEADER_BYTES), 0);
      last = bits.field(1) == 1;
      bits.field(7);
      next += BLOCK_HEADER_BYTES + bits.field(24);
    }
    frameStarts.put(0L, next);
  }

  /** Fewer bytes where the stream ends. */
  private byte[] read(long from, int count) {
    return from < streamBytes
        ? source.read(from, (int) Math.min(count, streamBytes - from))
        : new byte[0];
  }

  public int channels() {
    return channels;
  }

  /** Passes {@code count} samples, from {@code first} on, to the sink with indices from 0. */
  public void decode(long first, int count, Sink sink) {
    Map.Entry<Long, Long> known = frameStarts.floorEntry(first);
    long frameFirst = known.getKey();
    long windowStart = known.getValue();
    byte[] window = new byte[0];
    Bits bits = new Bits(window, 0);
    long[][] samples = new long[2][0];
    while (frameFirst < first + count) {
      if (window.length - bits.align() < mostFrameBytes
          && windowStart + window.length < streamBytes) {
        windowStart += bits.align();
        window = read(windowStart, 2 * mostFrameBytes);
        bits = new Bits(window, 0);
      }
      int frameByte = bits.align();
      int length = readFrame(bits, samples);
      if (crc(window, frameByte, bits.align()) != 0) {
        throw new MalformedException("has a FLAC frame whose checksum is wrong");
      }
      int end = (int) Math.min(length, first + count - frameFirst);
      for (int i = (int) Math.min(length, Math.max(0, first - frameFirst)); i < end; i++) {
        sink.accept((int) (frameFirst + i - first), (int) samples[0][i], (int) samples[1][i]);
      }
      if (frameFirst + length >= first + count) {
        frameStarts.put(frameFirst, windowStart + frameByte);
      }
      frameFirst += length;
    }
  }

  /** Returns the frame's length, and enlarges the channels' arrays if it must (section 9.1). */
  private int readFrame(Bits bits, long[][] samples) {
    require(bits.field(15) == FRAME_SYNC);
    bits.field(1);
    int lengthCode = bits.field(4);
    int rateCode = bits.field(4);
    int layout = bits.field(4);
    int depthCode = bits.field(3);
    bits.field(1);
    require(depthCode == 0 || DEPTHS[depthCode] == depth);
    require(
        layout == channels - 1
            || (channels == 2 && layout >= LEFT_AND_SIDE && layout <= MID_AND_SIDE));
    // The frame's number is coded as in UTF-8: its leading ones count its bytes.
    int numberBytes = Integer.numberOfLeadingZeros(~(bits.field(8) << 24));
    bits.unsigned(Byte.SIZE * Math.max(0, numberBytes - 1));
    int length = frameLength(lengthCode, bits);
    bits.unsigned(rateCode == 12 ? 8 : rateCode == 13 || rateCode == 14 ? 16 : 0);
    // The header's own checksum is covered by the frame's.
    bits.field(8);

    if (samples[0].length < length) {
      samples[0] = new long[length];
      samples[1] = new long[length];
    }
    int side = layout < LEFT_AND_SIDE ? -1 : layout == SIDE_AND_RIGHT ? 0 : 1;
    for (int channel = 0; channel < channels; channel++) {
      Subframe.decode(bits, channel == side ? depth + 1 : depth, samples[channel], length);
    }
    separateChannels(layout, samples[0], samples[1], length);
    bits.align();
    bits.field(16);
    return length;
  }

  private static int frameLength(int code, Bits bits) {
    require(code != 0);
    return switch (code) {
      case 1 -> 192;
      case 2, 3, 4, 5 -> 144 << code;
      case 6 -> bits.field(8) + 1;
      case 7 -> bits.field(16) + 1;
      default -> 1 << code;
    };
  }

  /** The side channel is left less right, and the middle one their mean, rounded down. */
  private static void separateChannels(int layout, long[] first, long[] second, int length) {
    for (int i = 0; layout >= LEFT_AND_SIDE && i < length; i++) {
      if (layout == LEFT_AND_SIDE) {
        second[i] = first[i] - second[i];
      } else if (layout == SIDE_AND_RIGHT) {
        first[i] += second[i];
      } else {
        long sum = (first[i] << 1) | (second[i] & 1);
        first[i] = (sum + second[i]) >> 1;
        second[i] = (sum - second[i]) >> 1;
      }
    }
  }

  /** CRC-16 with x¹⁶ + x¹⁵ + x² + 1. It is zero over bytes that end in their own CRC. */
  private static int crc(byte[] bytes, int from, int to) {
    int crc = 0;
    for (int i = from; i < to; i++) {
      crc = ((crc << 8) & 0xFFFF) ^ CRC_TABLE[(crc >>> 8) ^ Byte.toUnsignedInt(bytes[i])];
    }
    return crc;
  }

  private static int[] crcTable() {
    int[] table = new int[256];
    for (int value = 0; value < table.length; value++) {
      int crc = value << 8;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x18005;
      }
      table[value] = crc;
    }
    return table;
  }
}
