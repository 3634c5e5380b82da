package org.gainsmith.tod.flac;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.tod.MalformedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Streams that the reference encoder, libFLAC, wrote. */
class FlacStreamTest {
  private static final int COUNT = 9001;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "constant",
        "verbatim",
        "fixed",
        "linear",
        "wasted-bits",
        "spikes",
        "left-side",
        "side-right",
        "mid-side",
        "side-of-33-bits",
        "independent",
        "16-bits"
      })
  void givesBackTheSamplesWholeAndInSlicesOfAnyOrder(String name) throws IOException {
    byte[] bytes = read(name + ".flac");
    FlacStream stream = stream(bytes);
    int channels = stream.channels();
    int[] expected = new int[COUNT * channels];
    ByteBuffer.wrap(read(name + ".int32")).asIntBuffer().get(expected);

    for (int[] range : new int[][] {{4100, 5000}, {5000, COUNT}, {17, 18}, {0, COUNT}}) {
      assertThat(decode(stream, range[0], range[1] - range[0]))
          .isEqualTo(Arrays.copyOfRange(expected, range[0] * channels, range[1] * channels));
    }
  }

  @Test
  void theNextSliceDoesNotReadTheWholeStream() throws IOException {
    byte[] bytes = read("verbatim.flac");
    AtomicLong bytesRead = new AtomicLong();
    FlacStream stream = stream(bytes, bytesRead);
    decode(stream, 0, 5000);
    bytesRead.set(0);
    decode(stream, 5000, 100);

    assertThat(bytesRead.get()).isBetween(400L, bytes.length / 5L);
  }

  @Test
  void everyDamagedFrameIsRefused() throws IOException {
    byte[] bytes = read("mid-side.flac");
    for (int at = 100; at < bytes.length; at += at < 400 ? 1 : 211) {
      byte[] damaged = bytes.clone();
      damaged[at] ^= (byte) (1 << at % 8);
      assertThatThrownBy(() -> decode(stream(damaged), 0, COUNT))
          .isInstanceOf(MalformedException.class);
    }
    byte[] cut = Arrays.copyOf(bytes, bytes.length - 1);
    assertThatThrownBy(() -> decode(stream(cut), 0, COUNT)).hasMessageContaining("ends too soon");
    assertThatThrownBy(() -> stream(new byte[50])).hasMessageContaining("not FLAC");
  }

  /** libFLAC never writes residuals in plain binary, though the format allows it. */
  @Test
  void residualsMayBeInPlainBinary() {
    // A fixed predictor of order 1 that starts at 5, and then residuals of three bits: 3, −4, −1.
    String text = "0 001001 0  00000101  00 0000 1111 00011  011 100 111".replace(" ", "");
    byte[] bytes = ByteBuffer.allocate(8).putLong(Long.parseLong(text, 2) << 24).array();
    long[] samples = new long[4];
    Subframe.decode(new Bits(bytes, 0), 8, samples, 4);

    assertThat(samples).containsExactly(5, 8, 4, 3);
  }

  private static FlacStream stream(byte[] bytes) {
    return stream(bytes, new AtomicLong());
  }

  private static FlacStream stream(byte[] bytes, AtomicLong bytesRead) {
    return new FlacStream(
        (from, count) -> {
          bytesRead.addAndGet(count);
          return Arrays.copyOfRange(bytes, (int) from, (int) from + count);
        },
        bytes.length);
  }

  private static int[] decode(FlacStream stream, int first, int count) {
    int channels = stream.channels();
    int[] samples = new int[count * channels];
    stream.decode(
        first,
        count,
        (i, left, right) -> {
          samples[i * channels + channels - 1] = right;
          samples[i * channels] = left;
        });
    return samples;
  }

  private static byte[] read(String name) throws IOException {
    return Files.readAllBytes(SimulatorCases.path("flac").resolve(name));
  }
}
