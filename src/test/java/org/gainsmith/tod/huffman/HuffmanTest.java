package org.gainsmith.tod.huffman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.gainsmith.tod.MalformedException;

/** The table decoders against a plain walk of the tree, and against what was encoded. */
class HuffmanTest {
  private interface Method {
    void decode(HuffmanDecoder decoder, BitStream stream, int count, int[] out);
  }

  private static final List<Method> METHODS =
      List.of(HuffmanDecoder::values, HuffmanDecoder::steadyValues);

  /** Reused throughout, as a reader reuses its own. */
  private final HuffmanDecoder decoder = new HuffmanDecoder();

  private final BitStream stream = new BitStream();

  @Example
  void decodesAWorkedExample() {
    int[] tree = {7, 1, 4, 6, 3, 5, 2};
    assertDecodes(tree, new int[] {-1, 0, 1, 5}, new byte[] {6, 0x2e, (byte) 0x80}, 5, 5, 6, 6, 5);
  }

  @Example
  void aLoneSymbolIsStillSummed() {
    assertDecodes(new int[] {1}, new int[] {3}, new byte[] {4, 0}, 3, 6, 9, 12);
    assertDecodes(new int[] {1}, new int[] {0}, new byte[] {8, 0, 0}, new int[8]);
  }

  @Property(seed = "1", tries = 400, edgeCases = EdgeCasesMode.NONE)
  void returnsWhatWasEncoded(
      @ForAll long seed,
      @ForAll @IntRange(max = 20_000) int count,
      @ForAll @IntRange(max = 32) int stepBits,
      @ForAll @IntRange(max = 100) int percentSteady) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] values = series(random, count, stepBits, percentSteady);
    HuffmanEncoder code = new HuffmanEncoder(List.of(values, series(random, 500, 8, 50)));
    assertDecodes(ints(code.tree()), ints(code.symbols()), code.encode(values), values);
  }

  /** Every run then has the same length, and the counts end the stream at each place in a run. */
  @Property(seed = "2", tries = 30)
  void decodesCodesOfEqualLength(@ForAll @IntRange(min = 9000, max = 9100) int count) {
    int[] values = new int[count];
    for (int i = 1; i < count; i++) {
      values[i] = values[i - 1] + (i * 13) % 32;
    }
    HuffmanEncoder code = new HuffmanEncoder(List.of(values));
    assertDecodes(ints(code.tree()), ints(code.symbols()), code.encode(values), values);
  }

  /** Codes of five bits never fall into step, and the steady part leaves the lanes uneven. */
  @Property(seed = "5", tries = 40)
  void longStreamsOfAnyTextureAreDecodedAndTheirDamageRefused(
      @ForAll long seed, @ForAll @IntRange(max = 9000) int steady, @ForAll boolean equalLengths) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] values = new int[30_000 + random.nextInt(8)];
    for (int i = 1; i < values.length; i++) {
      int step = equalLengths ? i % 32 : i < steady ? 0 : (int) (300 * random.nextGaussian());
      values[i] = values[i - 1] + step;
    }
    HuffmanEncoder code = new HuffmanEncoder(List.of(values));
    int[] tree = ints(code.tree());
    int[] symbols = ints(code.symbols());
    byte[] bytes = code.encode(values);
    assertDecodes(tree, symbols, bytes, values);
    for (int count : List.of(2000, values.length / 2, values.length - 1, values.length + 1)) {
      assertThatThrownBy(() -> decode(HuffmanDecoder::values, tree, symbols, bytes, count))
          .isInstanceOf(MalformedException.class);
    }
    bytes[random.nextInt(1, bytes.length)] ^= 0x5a;
    Optional<int[]> walked = walk(tree, symbols, bytes).filter(v -> v.length == values.length);
    if (walked.isPresent()) {
      assertDecodes(tree, symbols, bytes, walked.get());
    } else {
      assertThatThrownBy(() -> decode(HuffmanDecoder::values, tree, symbols, bytes, values.length))
          .isInstanceOf(MalformedException.class);
    }
  }

  /** Random bits under a random tree hold codes of every length, or end in the middle of one. */
  @Property(seed = "3", tries = 400, edgeCases = EdgeCasesMode.NONE)
  void agreesWithAWalkOnAnyBits(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 56) int symbolCount,
      @ForAll @IntRange(min = 2, max = 6000) int length,
      @ForAll @IntRange(max = 4) int bias) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] tree = comb(symbolCount);
    int[] symbols = IntStream.range(0, symbolCount).map(s -> random.nextInt(-2, 2) * s).toArray();
    byte[] bytes = new byte[length];
    for (int i = 1; i < length; i++) {
      bytes[i] = (byte) random.ints(1 + bias).reduce(0, (a, b) -> a | b);
    }
    bytes[0] = (byte) random.nextInt(1, 9);
    Optional<int[]> walked = walk(tree, symbols, bytes);
    walked.ifPresent(values -> assertDecodes(tree, symbols, bytes, values));
    int wrongCount = walked.map(v -> v.length + random.nextInt(1, 3)).orElse(length);
    for (Method method : METHODS) {
      for (int count :
          walked.isPresent() && wrongCount > 3
              ? List.of(wrongCount, wrongCount - 3)
              : List.of(wrongCount)) {
        assertThatThrownBy(() -> decode(method, tree, symbols, bytes, count))
            .isInstanceOf(MalformedException.class);
      }
    }
  }

  @Property(seed = "4", tries = 500)
  void refusesEveryTreeWithALoopOrAStrayNode(
      @ForAll @Size(6) List<@IntRange(min = -1, max = 8) Integer> children) {
    int[] tree = IntStream.concat(IntStream.of(7), children.stream().mapToInt(c -> c)).toArray();
    if (tree[3] == 7 || tree[6] == 7 || tree[3] == tree[6] || tree[3] < 1 || tree[6] > 7) {
      assertThatThrownBy(() -> decoder.setCode(tree, new int[4]))
          .isInstanceOf(MalformedException.class);
    }
  }

  private void assertDecodes(int[] tree, int[] symbols, byte[] bytes, int... expected) {
    for (Method method : METHODS) {
      assertThat(Arrays.mismatch(decode(method, tree, symbols, bytes, expected.length), expected))
          .as("first wrong sample")
          .isEqualTo(-1);
    }
  }

  private int[] decode(Method method, int[] tree, int[] symbols, byte[] bytes, int count) {
    decoder.setCode(tree, symbols);
    int[] out = new int[count];
    method.decode(decoder, stream.load(ByteBuffer.wrap(bytes)), count, out);
    return out;
  }

  private static int[] series(SplittableRandom random, int count, int stepBits, int percentSteady) {
    int[] values = new int[count];
    for (int i = 0; i < count; i++) {
      int step = random.nextInt() >> (31 - random.nextInt(Math.max(1, stepBits)));
      values[i] = (i == 0 ? 0 : values[i - 1]) + (random.nextInt(100) < percentSteady ? 0 : step);
    }
    return values;
  }

  /** The deepest tree: each inner node has a leaf under bit 0. */
  private static int[] comb(int symbols) {
    int[] tree = new int[2 * symbols - 1];
    tree[0] = tree.length;
    for (int node = symbols + 1; node <= tree.length; node++) {
      tree[node - symbols] = tree.length - node + 1;
      tree[node - 1] = node - 1;
    }
    return tree;
  }

  /** The values in a stream, one bit at a time; empty if it ends within a code. */
  private static Optional<int[]> walk(int[] tree, int[] symbols, byte[] bytes) {
    IntStream.Builder values = IntStream.builder();
    int node = tree[0];
    int sum = 0;
    for (int bit = 8; bit < 8 * bytes.length - bytes[0]; bit++) {
      node =
          ((bytes[bit / 8] >> (7 - bit % 8)) & 1) == 0
              ? tree[node - symbols.length]
              : tree[node - 1];
      if (node <= symbols.length) {
        sum += symbols[node - 1];
        values.add(sum);
        node = tree[0];
      }
    }
    return node == tree[0] ? Optional.of(values.build().toArray()) : Optional.empty();
  }

  private static int[] ints(long[] values) {
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }
}
