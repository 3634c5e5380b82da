package org.gainsmith.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.simulation.Mission.Fault.Kind;
import org.gainsmith.simulation.SimulatedBand.Stream;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/** Makes a band's data, d = g·s + offset + noise + glitches, one PID at a time. */
final class SimulatedReader implements ScanReader, Scan {
  /** One of the bits in LFI's flag mask. */
  private static final int BAD = 1 << 14;

  private static final double GLITCH_KELVIN = 0.5;
  private static final double MEAN_GLITCH_SECONDS = 0.5;

  private final SimulatedBand source;
  private final BandSpec band;
  private final ScanCircle circle;
  private final NoiseGenerator generator;
  private final List<String> horns;
  private double[] kelvin = new double[0];
  private int pid;
  private int count;

  /** The horn whose pointing the circle holds, or −1. */
  private int sweptHorn;

  SimulatedReader(SimulatedBand source) {
    this.source = source;
    band = source.description();
    circle = new ScanCircle(band.nside());
    horns = band.detectors().stream().map(SimulatedReader::horn).distinct().toList();
    generator = new NoiseGenerator(band.sampleRateHz());
  }

  private static String horn(DetectorSpec detector) {
    return detector.name().replaceFirst("[A-Za-z]$", "");
  }

  @Override
  public Scan read(int pid) {
    this.pid = pid;
    count = (int) source.cost(pid);
    sweptHorn = -1;
    return this;
  }

  @Override
  public int sampleCount() {
    return count;
  }

  @Override
  public double startMjd() {
    return source.survey().startMjd(pid);
  }

  @Override
  public double[] velocityMetresPerSecond() {
    return Orbit.velocityMetresPerSecond(startMjd());
  }

  @Override
  public Optional<NoiseSpectrum> noise(int detector) {
    return band.statesNoise()
        ? Optional.of(spectrum(band.detectors().get(detector), 1))
        : Optional.empty();
  }

  private NoiseSpectrum spectrum(DetectorSpec detector, double scale) {
    double sigmaKelvin = detector.noiseKelvinRootSecond() * Math.sqrt(band.sampleRateHz());
    return new NoiseSpectrum(
        scale * Math.abs(detector.gain()) * sigmaKelvin, detector.kneeHz(), detector.alpha());
  }

  @Override
  public boolean load(int index, Samples samples) {
    DetectorSpec detector = band.detectors().get(index);
    if (source.has(Kind.MISSING, detector, pid)) {
      return false;
    }
    sweep(detector);
    source
        .signal()
        .evaluate(detector, circle, velocityMetresPerSecond(), source.lagSeconds(detector), kelvin);
    RandomStream random = source.random(Stream.NOISE, detector).child(pid);
    double offset = detector.gain() * source.survey().offsetKelvin() * random.nextGaussian();
    double noiseScale = source.has(Kind.NOISY, detector, pid) ? 10 : 1;
    double[] noise = generator.draw(spectrum(detector, noiseScale), count, random);
    observe(detector, source.trueGain(index, pid), offset, noise, samples);
    addGlitches(detector, samples);
    addFaults(detector, samples);
    return true;
  }

  private void sweep(DetectorSpec detector) {
    ScanMotion motion = source.motion();
    int horn = motion.hornOffsetDegrees() == 0 ? 0 : horns.indexOf(horn(detector));
    if (horn == sweptHorn) {
      return;
    }
    RandomStream random = source.random(Stream.SCAN).child(pid);
    double[] axis = Orbit.spinAxis(startMjd());
    double phase = random.child(0).nextDouble();
    if (motion.isSteady()) {
      circle.sweep(axis, phase, count, band.sampleRateHz());
    } else {
      // The eighth of a turn sets two horns apart both along the scan and across it.
      double hornAzimuth = 2 * Math.PI * (0.125 + (double) horn / horns.size());
      circle.follow(
          new UnsteadySpin(motion, axis, phase, hornAzimuth, random.child(1)),
          count,
          band.sampleRateHz());
    }
    kelvin = kelvin.length < circle.points() ? new double[2 * circle.points()] : kelvin;
    sweptHorn = horn;
  }

  /** The signal is rounded as files round it, so that both give the very same data. */
  private void observe(
      DetectorSpec detector, double gain, double offset, double[] noise, Samples samples) {
    samples.reset(count, ScanCircle.ANGLES);
    int shift = ScanCircle.binShift(detector);
    int lastBin = ScanCircle.ANGLES.bins() - 1;
    for (int i = 0; i < count; i++) {
      int point = circle.pointOfSample()[i];
      samples.signal()[i] = (float) (gain * kelvin[point] + offset + noise[i]);
      samples.pixels()[i] = circle.pixels()[point];
      samples.angleBins()[i] = (circle.scanBins()[point] + shift) & lastBin;
    }
    Arrays.fill(samples.flags(), 0, count, 0);
  }

  /** Good and flagged stretches alternate, with lengths that are exponentially distributed. */
  private void addGlitches(DetectorSpec detector, Samples samples) {
    double fraction = source.survey().flaggedFraction();
    if (fraction == 0) {
      return;
    }
    RandomStream random = source.random(Stream.GLITCHES, detector).child(pid);
    double meanBad = Math.max(1, MEAN_GLITCH_SECONDS * band.sampleRateHz());
    double meanGood = meanBad * (1 - fraction) / fraction;
    double at = -meanGood * Math.log1p(-random.nextDouble());
    while (at < count) {
      double end = at - meanBad * Math.log1p(-random.nextDouble());
      for (int i = (int) at; i < Math.min(count, (int) end); i++) {
        double glitch = detector.gain() * GLITCH_KELVIN / (1 + i - (int) at);
        samples.signal()[i] = (float) (samples.signal()[i] + glitch);
        samples.flags()[i] = BAD;
      }
      at = end - meanGood * Math.log1p(-random.nextDouble());
    }
  }

  private void addFaults(DetectorSpec detector, Samples samples) {
    if (source.has(Kind.DEAD, detector, pid)) {
      Arrays.fill(samples.signal(), 0, count, (float) (1e-3 * detector.gain()));
    }
    if (source.has(Kind.FLAGGED, detector, pid)) {
      Arrays.fill(samples.flags(), count / 50, count, BAD);
    }
    if (source.has(Kind.NON_FINITE, detector, pid)) {
      for (int i = 0; i < count; i += 7) {
        samples.signal()[i] = Double.NaN;
      }
    }
  }
}
