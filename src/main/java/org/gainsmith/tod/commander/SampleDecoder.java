package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.object.datatype.OpaqueDataType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.MalformedException;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.huffman.BitStream;
import org.gainsmith.tod.huffman.HuffmanDecoder;

/** Turns the datasets of one PID's detectors into {@link Samples}, whatever their encoding. */
final class SampleDecoder {
  /** Buffers and tables that pass from one PID to the next. */
  static final class Workspace {
    private final BitStream stream = new BitStream();
    private final HuffmanDecoder pointing = new HuffmanDecoder();
    private final HuffmanDecoder signal = new HuffmanDecoder();
    private final LastPixels lastPixels = new LastPixels();
    private int[] sums = new int[0];
  }

  private static final AngleGrid NO_ANGLES = new AngleGrid(1, 0);

  private final Workspace work;
  private final TodFile file;
  private final Group common;
  private final int count;
  private final int angleBins;
  private final BandHeader header;
  private final BitSet unknownAngles = new BitSet(0);
  private boolean pointingCodeSet;
  private String signalTree = "";

  SampleDecoder(
      Workspace work, TodFile file, Group common, int count, int angleBins, BandHeader header) {
    this.work = work;
    this.file = file;
    this.common = common;
    this.count = count;
    this.angleBins = angleBins;
    this.header = header;
  }

  /** Sizes the samples and fills in their flags and pixels, with ψ = 0 throughout. */
  void pointingWithoutAngles(Group detector, Samples samples) {
    samples.reset(count, NO_ANGLES);
    flagsAndPixels(detector, samples);
    unknownAngles.clear();
    Arrays.fill(samples.angleBins(), 0, count, 0);
  }

  private void flagsAndPixels(Group detector, Samples samples) {
    Dataset flag = file.dataset(detector, "flag");
    if (isStream(flag)) {
      decode(
          flag, stream -> pointingDecoder().changes(stream, count, samples.flagBuffer()::setFrom));
    } else {
      plainIntegers(flag, samples.flags());
    }
    Dataset pix = file.dataset(detector, "pix");
    if (isStream(pix)) {
      decode(pix, stream -> decodePixels(pix, stream, samples));
    } else {
      plainIntegers(pix, samples.pixels());
      checkPixels(pix, samples);
    }
  }

  private void decodePixels(Dataset pix, BitStream stream, Samples samples) {
    HuffmanDecoder decoder = pointingDecoder();
    if (!work.lastPixels.restore(stream, samples)) {
      decoder.values(stream, count, samples.pixels());
      // Another detector may not have flagged the samples whose pixel is none.
      if (checkPixels(pix, samples)) {
        work.lastPixels.note(stream, samples);
      }
    }
  }

  /** Sizes the samples and fills in their flags, pixels and angles. */
  void pointing(Group detector, Samples samples) {
    Dataset psi = file.dataset(detector, "psi");
    boolean binned = isStream(psi) || !file.type(psi).floating();
    if (binned && angleBins == 0) {
      throw file.problem(psi, "holds bin numbers, but there is no /common/npsi");
    }
    // Commander3 counts bins from 1 and rounds down; Commander4 rounds to the nearest.
    samples.reset(
        count, binned ? new AngleGrid(angleBins, header.commander3() ? -0.5 : 0) : AngleGrid.FINE);
    flagsAndPixels(detector, samples);
    unknownAngles.clear();
    if (isStream(psi)) {
      decode(
          psi,
          stream -> pointingDecoder().valuesModulo(angleBins, stream, count, samples.angleBins()));
    } else if (binned) {
      plainIntegers(psi, samples.angleBins());
      AngleGrid.wrap(samples.angleBins(), count, angleBins);
    } else {
      binRadians(psi, samples);
    }
  }

  private static boolean isStream(Dataset dataset) {
    return dataset.getDataType() instanceof OpaqueDataType;
  }

  private void plainIntegers(Dataset dataset, int[] out) {
    file.type(dataset).toInts(file.bytes(file.sized(dataset, count)), count, out);
  }

  private HuffmanDecoder pointingDecoder() {
    if (!pointingCodeSet) {
      setCode(work.pointing, "", false);
      work.lastPixels.forget();
      pointingCodeSet = true;
    }
    return work.pointing;
  }

  private void decode(Dataset dataset, Consumer<BitStream> decoding) {
    try {
      decoding.accept(work.stream.load(file.bytes(dataset)));
    } catch (MalformedException e) {
      throw file.problem(dataset, e.problem());
    }
  }

  /** Floating-point symbols pass through the decoder as the bits of a float. */
  private void setCode(HuffmanDecoder decoder, String suffix, boolean floats) {
    Dataset tree = file.dataset(common, "hufftree" + suffix);
    Dataset symbols = file.dataset(common, "huffsymb" + suffix);
    int[] values = ints(symbols);
    if (floats) {
      double[] exact = file.numbers(symbols, values.length);
      Arrays.setAll(values, i -> Float.floatToRawIntBits((float) exact[i]));
    }
    try {
      decoder.setCode(ints(tree), values);
    } catch (MalformedException e) {
      throw file.problem(tree, e.problem());
    }
  }

  private int[] ints(Dataset dataset) {
    ByteBuffer bytes = file.bytes(dataset);
    int[] values = new int[(int) dataset.getSize()];
    file.type(dataset).toInts(bytes, values.length, values);
    return values;
  }

  /** Refuses a sample that has neither a pixel nor a flag; returns whether all have a pixel. */
  private boolean checkPixels(Dataset pix, Samples samples) {
    int[] pixels = samples.pixels();
    int last = 12 * header.nside() * header.nside() - 1;
    if (allWithin(pixels, last)) {
      return true;
    }
    for (int i = 0; i < count; i++) {
      if ((pixels[i] < 0 || pixels[i] > last) && samples.flags()[i] == 0) {
        throw file.problem(
            pix, "holds pixel " + pixels[i] + ", which nside " + header.nside() + " does not have");
      }
    }
    return false;
  }

  private boolean allWithin(int[] values, int last) {
    int signs = 0;
    for (int i = 0; i < count; i++) {
      signs |= values[i] | (last - values[i]);
    }
    return signs >= 0;
  }

  private void binRadians(Dataset psi, Samples samples) {
    double[] radians = samples.signal();
    file.type(psi).toDoubles(file.bytes(file.sized(psi, count)), count, radians);
    int[] bins = samples.angleBins();
    for (int i = 0; i < count; i++) {
      bins[i] = AngleGrid.FINE.bin(radians[i]);
      if (!Double.isFinite(radians[i])) {
        unknownAngles.set(i);
      }
    }
  }

  /** A bin cannot say that its angle was not finite, so the signal says it instead. */
  void markUnknownAngles(Samples samples, int firstSample) {
    unknownAngles.stream()
        .filter(i -> i >= firstSample)
        .forEach(i -> samples.signal()[i - firstSample] = Double.NaN);
  }

  /** Fills in the signal from {@code tod} or {@code ztod}. */
  void signal(Group detector, Samples samples) {
    Optional<Dataset> stored =
        file.find(detector, "tod", Dataset.class)
            .or(() -> file.find(detector, "ztod", Dataset.class));
    if (stored.isEmpty() && detector.getChild("diodes") != null) {
      throw file.problem(
          detector,
          "holds only undifferenced diodes, and no tod. The signal must come from Commander's"
              + " precomp_L2 file: set precomp_l2 = \"precomp_L2_<band>.h5\" in the band");
    }
    Dataset tod = stored.orElseGet(() -> file.dataset(detector, "tod"));
    if (isStream(tod)) {
      compressedSignal(tod, samples.signal());
    } else {
      file.readSignal(file.sized(tod, count), 0, samples);
    }
  }

  private void compressedSignal(Dataset tod, double[] signal) {
    int number = file.attribute(tod, "huffmanDictNumber").orElse(2.0).intValue();
    String suffix = number == 1 ? "" : Integer.toString(number);
    boolean floats = file.type(file.dataset(common, "huffsymb" + suffix)).floating();
    if (!signalTree.equals("hufftree" + suffix)) {
      setCode(work.signal, suffix, floats);
      signalTree = "hufftree" + suffix;
    }
    if (work.sums.length < count) {
      work.sums = new int[Samples.capacityFor(count)];
    }
    int[] sums = work.sums;
    decode(tod, stream -> work.signal.values(stream, count, sums));
    double scale =
        file.attribute(tod, "sigma0").orElse(1.0) / file.attribute(tod, "nsigma").orElse(1.0);
    double offset = file.attribute(tod, "offset").orElse(0.0);
    // The writer differenced floats in single precision, and Commander sums them so.
    float floatSum = 0;
    long sum = 0;
    for (int i = 0; i < count; i++) {
      int symbol = sums[i] - (i == 0 ? 0 : sums[i - 1]);
      floatSum += floats ? Float.intBitsToFloat(symbol) : 0;
      sum += symbol;
      signal[i] = (floats ? (double) floatSum : (double) sum) * scale + offset;
    }
  }
}
