package org.gainsmith.sky.fits;

import java.nio.file.Path;
import java.util.BitSet;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.SkyMask;

/** Reads processing masks from HEALPix FITS files. */
public final class MaskFile {
  private MaskFile() {}

  /** Reads the first column as a mask: a pixel is good where it exceeds ½. */
  public static SkyMask read(Path file) {
    return HealpixTable.open(
        file,
        table -> {
          Frame frame = MapConventions.frame(table.header());
          float[] values = table.read(table.maps().subList(0, 1), new double[] {1})[0];
          BitSet good = new BitSet(values.length);
          for (int pixel = 0; pixel < values.length; pixel++) {
            // Apodising in harmonic space leaves ripples a little below zero.
            if (values[pixel] < -0.1) {
              throw new BadInputException(
                  file, "holds negative values, so it is not a mask (1 = use, 0 = leave out)");
            }
            good.set(pixel, values[pixel] > 0.5);
          }
          if (good.isEmpty()) {
            throw new BadInputException(file, "masks the whole sky (1 = use, 0 = leave out)");
          }
          return frame.toGalactic(new SkyMask(table.grid().nside(), good));
        });
  }
}
