package org.gainsmith.sky.fits;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.SkyMask;

/** Reads processing masks from HEALPix FITS files. A column allows a pixel where it exceeds ½. */
public final class MaskFile {
  private static final int MOST_LISTED = 12;

  private final Path file;
  private final List<FitsColumn> columns;
  private final int nside;
  private final Frame frame;

  private MaskFile(Path file, HealpixTable table) {
    this.file = file;
    columns = table.maps();
    nside = table.grid().nside();
    frame = MapConventions.frame(table.header());
  }

  private static MaskFile open(Path file) {
    return HealpixTable.open(file, table -> new MaskFile(file, table));
  }

  /** Reads a file that has one meaning; see {@link #read(Path, Optional)}. */
  public static SkyMask read(Path file) {
    return read(file, Optional.empty());
  }

  /**
   * Reads the named column. If none is named, a pixel must be allowed by all of the columns for T,
   * Q and U; other masks side by side are alternatives, and are refused unless they are the same.
   */
  public static SkyMask read(Path file, Optional<String> column) {
    MaskFile mask = open(file);
    return mask.inGalacticFrame(mask.allowed(column));
  }

  /** Reads the first column alone, as release 0.1.0 did. */
  public static SkyMask readFirstColumn(Path file) {
    MaskFile mask = open(file);
    return mask.inGalacticFrame(mask.allowedBy(0));
  }

  /** Whether {@link #read(Path, Optional)} and {@link #readFirstColumn} give the same mask. */
  public static boolean isFirstColumn(Path file, Optional<String> column) {
    MaskFile mask = open(file);
    if (mask.chosen(column).equals(List.of(0))) {
      return true;
    }
    BitSet allowed = mask.allowed(column);
    try {
      return allowed.equals(mask.allowedBy(0));
    } catch (BadInputException firstIsNoMask) {
      return false;
    }
  }

  /** The named column, or else the first and all that are not hit counts or the like. */
  private List<Integer> chosen(Optional<String> column) {
    List<Integer> chosen =
        IntStream.range(0, columns.size())
            .filter(
                c ->
                    column.isPresent()
                        ? columns.get(c).name().equalsIgnoreCase(column.get())
                        : c == 0 || !StokesColumns.describesNoise(columns.get(c)))
            .boxed()
            .toList();
    if (column.isPresent() && chosen.size() != 1) {
      throw new BadInputException(
          file,
          "has %s column named %s, among %s"
              .formatted(chosen.isEmpty() ? "no" : "more than one", column.get(), names()));
    }
    return chosen;
  }

  private BitSet allowed(Optional<String> column) {
    List<Integer> chosen = chosen(column);
    boolean stokes = StokesColumns.areMasksOfStokes(chosen.stream().map(columns::get).toList());
    BitSet allowed = allowedBy(chosen.get(0));
    for (int other : chosen.subList(1, chosen.size())) {
      BitSet also = allowedBy(other);
      if (!stokes && !also.equals(allowed)) {
        throw new BadInputException(
            file, "holds several masks, " + names() + "; pick one with mask_column");
      }
      // A mask for intensity alone is often saved with empty columns for Q and U.
      if (!also.isEmpty()) {
        allowed.and(also);
      }
    }
    return allowed;
  }

  /** One column at a time, since eight of nside 2048 would take 1.6 GB. */
  private BitSet allowedBy(int column) {
    float[] values =
        HealpixTable.open(
            file, table -> table.read(List.of(table.maps().get(column)), new double[] {1})[0]);
    BitSet good = new BitSet(values.length);
    for (int pixel = 0; pixel < values.length; pixel++) {
      // Apodising in harmonic space leaves ripples a little below zero.
      if (values[pixel] < -0.1) {
        throw new BadInputException(
            file,
            "holds negative values, so it is not a mask (1 = use, 0 = leave out)"
                + (columns.size() > 1 ? "; mask_column picks one of " + names() : ""));
      }
      good.set(pixel, values[pixel] > 0.5);
    }
    return good;
  }

  private SkyMask inGalacticFrame(BitSet good) {
    if (good.isEmpty()) {
      throw new BadInputException(file, "masks the whole sky (1 = use, 0 = leave out)");
    }
    return frame.toGalactic(new SkyMask(nside, good));
  }

  private String names() {
    return String.join(", ", columns.stream().limit(MOST_LISTED).map(FitsColumn::name).toList())
        + (columns.size() > MOST_LISTED ? ", ..." : "");
  }
}
