package org.gainsmith.tod.huffman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
      List.of(HuffmanDecoder::values, HuffmanTest::fromChanges);

  /** Powers of two up to 2¹⁶ have a decoder of their own. */
  private static final int[] MODULI = {1, 4096, 3600, 1 << 16, 1 << 17};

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

  /**
   * Codes of equal length may never fall into step, and the steady part leaves the lanes uneven.
   * The short codes are those of angles, with now and then a jump that no short holds.
   */
  @Property(seed = "5", tries = 80)
  void longStreamsOfAnyTextureAreDecodedAndTheirDamageRefused(
      @ForAll long seed,
      @ForAll @IntRange(max = 9000) int steady,
      @ForAll boolean equalLengths,
      @ForAll boolean shortCodes) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] values = new int[30_000 + random.nextInt(8)];
    for (int i = 1; i < values.length; i++) {
      double spread = !shortCodes ? 300 : i % 97 == 0 ? 1e5 : 1.5;
      int uneven = i < steady ? 0 : (int) (spread * random.nextGaussian());
      values[i] = values[i - 1] + (equalLengths ? i % (shortCodes ? 8 : 32) : uneven);
    }
    HuffmanEncoder code = new HuffmanEncoder(List.of(values));
    int[] tree = ints(code.tree());
    int[] symbols = ints(code.symbols());
    byte[] bytes = code.encode(values);
    assertDecodes(tree, symbols, bytes, values);
    for (int count : List.of(2000, values.length / 2, values.length - 1, values.length + 1)) {
      assertRefused(tree, symbols, bytes, count);
    }
    bytes[random.nextInt(1, bytes.length)] ^= 0x5a;
    Optional<int[]> walked = walk(tree, symbols, bytes).filter(v -> v.length == values.length);
    if (walked.isPresent()) {
      assertDecodes(tree, symbols, bytes, walked.get());
    } else {
      assertRefused(tree, symbols, bytes, values.length);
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
    assertRefused(tree, symbols, bytes, wrongCount);
    if (walked.isPresent() && wrongCount > 3) {
      assertRefused(tree, symbols, bytes, wrongCount - 3);
    }
  }

  /** Nearly all codes have one bit, as suits pairs, but four of the longest outrun one window. */
  @Example
  void burstsOfTheLongestCodesAmongShortOnesAreDecoded() {
    int[] tree = comb(29);
    int[] symbols = IntStream.range(0, 29).map(s -> 1001 * s).toArray();
    byte[] bytes = new byte[4000];
    for (int burst = 50; burst < 3900; burst += 97) {
      Arrays.fill(bytes, burst, burst + 21, (byte) 0xff);
    }
    bytes[0] = 8;
    assertDecodes(tree, symbols, bytes, walk(tree, symbols, bytes).orElseThrow());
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
    for (int modulus : MODULI) {
      int[] wrapped = Arrays.stream(expected).map(value -> Math.floorMod(value, modulus)).toArray();
      assertThat(
              Arrays.mismatch(
                  decode(modulo(modulus), tree, symbols, bytes, wrapped.length), wrapped))
          .as("first wrong sample modulo %d", modulus)
          .isEqualTo(-1);
    }
  }

  private void assertRefused(int[] tree, int[] symbols, byte[] bytes, int count) {
    for (Method method : Stream.concat(METHODS.stream(), Stream.of(modulo(4096))).toList()) {
      assertThatThrownBy(() -> decode(method, tree, symbols, bytes, count))
          .isInstanceOf(MalformedException.class);
    }
  }

  private static Method modulo(int modulus) {
    return (decoder, stream, count, out) -> decoder.valuesModulo(modulus, stream, count, out);
  }

  private static void fromChanges(HuffmanDecoder decoder, BitStream stream, int count, int[] out) {
    BitSet given = new BitSet();
    decoder.changes(
        stream,
        count,
        (sample, value) -> {
          assertThat(given.length() <= sample && (sample == 0 || given.get(0))).isTrue();
          given.set(sample);
          out[sample] = value;
        });
    for (int i = given.nextClearBit(0); i < count; i = given.nextClearBit(i + 1)) {
      out[i] = out[i - 1];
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
