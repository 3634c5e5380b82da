package org.gainsmith.tod.huffman;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.gainsmith.benchmark.HourOfScans;
import org.gainsmith.benchmark.Kernel;
import org.gainsmith.tod.Samples;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Setup;

/** Decodes each of a PID's streams under their common code; times are per sample. */
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(HourOfScans.SAMPLES)
public class HuffmanKernels extends Kernel {
  private final HuffmanDecoder decoder = new HuffmanDecoder();
  private final int[] out = new int[HourOfScans.SAMPLES];
  private List<BitStream> streams = List.of();

  @Setup
  public void encode() {
    Samples samples = HourOfScans.samples();
    List<int[]> series =
        Stream.of(samples.pixels(), samples.angleBins(), samples.flags())
            .map(values -> Arrays.copyOf(values, samples.count()))
            .toList();
    HuffmanEncoder code = new HuffmanEncoder(series);
    decoder.setCode(ints(code.tree()), ints(code.symbols()));
    streams =
        series.stream()
            .map(values -> new BitStream().load(ByteBuffer.wrap(code.encode(values))))
            .toList();
  }

  @Benchmark
  public int[] pixels() {
    decoder.values(streams.get(0), out.length, out);
    return out;
  }

  @Benchmark
  public int[] angles() {
    decoder.valuesModulo(4096, streams.get(1), out.length, out);
    return out;
  }

  @Benchmark
  public int[] flags() {
    decoder.changes(streams.get(2), out.length, (sample, value) -> out[sample] = value);
    return out;
  }

  private static int[] ints(long[] values) {
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }
}
