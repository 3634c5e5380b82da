package org.gainsmith.tod.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.testing.Python;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TodFileTest {
  /** Two whole pieces of a read, and part of a third. */
  private static final int COUNT = 70_001;

  @Test
  void aLongRowOfSignalIsReadHoweverItIsStored(@TempDir Path folder) {
    Python.run(
        folder,
        """
        import h5py, numpy
        rows = numpy.arange(2 * %d).reshape(2, -1)
        with h5py.File('signal.h5', 'w') as out:
            out.create_dataset('plain', data=rows, dtype='<f4')
            out.create_dataset('big_endian', data=rows, dtype='>f4')
            out.create_dataset('double', data=rows, dtype='<f8')
            out.create_dataset('gzip', data=rows, dtype='<f4', chunks=(1, 9000), compression='gzip')
        """
            .formatted(COUNT),
        "h5py");
    double[] expected = IntStream.range(COUNT, 2 * COUNT).asDoubleStream().toArray();
    try (TodFile file = new TodFile(folder.resolve("signal.h5"), new TodFile.Scratch())) {
      for (String name : List.of("plain", "big_endian", "double", "gzip")) {
        Samples samples = new Samples();
        samples.reset(COUNT, AngleGrid.FINE);
        file.readSignal(file.dataset(file.root(), name), COUNT, samples);
        assertThat(Arrays.mismatch(Arrays.copyOf(samples.signal(), COUNT), expected))
            .as("first wrong sample of %s", name)
            .isEqualTo(-1);
      }
    }
  }
}
