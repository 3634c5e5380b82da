package org.gainsmith.run.input;

import java.util.List;
import java.util.Optional;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** Some detectors of a source, in any order. */
record DetectorSubset(ScanSource whole, List<String> detectors) implements ScanSource {
  private int inWhole(int detector) {
    return whole.detectors().indexOf(detectors.get(detector));
  }

  @Override
  public int[] pids() {
    return whole.pids();
  }

  @Override
  public double sampleRateHz() {
    return whole.sampleRateHz();
  }

  @Override
  public int nside() {
    return whole.nside();
  }

  @Override
  public double polarisationAngleRadians(int detector) {
    return whole.polarisationAngleRadians(inWhole(detector));
  }

  @Override
  public boolean hasAngles() {
    return whole.hasAngles();
  }

  @Override
  public String fingerprint() {
    return whole.fingerprint() + detectors;
  }

  @Override
  public String fingerprint(Communicator ranks) {
    return whole.fingerprint(ranks) + detectors;
  }

  @Override
  public double cost(int pid) {
    return whole.cost(pid);
  }

  @Override
  public ScanReader open() {
    ScanReader reader = whole.open();
    return new ScanReader() {
      @Override
      public Scan read(int pid) {
        return new SubsetScan(DetectorSubset.this, reader.read(pid));
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  private record SubsetScan(DetectorSubset subset, Scan whole) implements Scan {
    @Override
    public int sampleCount() {
      return whole.sampleCount();
    }

    @Override
    public double[] velocityMetresPerSecond() {
      return whole.velocityMetresPerSecond();
    }

    @Override
    public double startMjd() {
      return whole.startMjd();
    }

    @Override
    public Optional<NoiseSpectrum> noise(int detector) {
      return whole.noise(subset.inWhole(detector));
    }

    @Override
    public boolean load(int detector, Samples samples) {
      return whole.load(subset.inWhole(detector), samples);
    }
  }
}
