package org.gainsmith.signal;

import java.util.Arrays;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Samples;

/**
 * Finds the places, in some table, of the pixels that samples fall in. A PID circles over a few
 * thousand pixels many times, so a table that is filled on demand, in the order of the scan, stays
 * in the processor's cache whatever the nside. One object serves one thread.
 *
 * <p>A place is found through a directory of pages of consecutive pixels. A hash table would be
 * smaller, but its collisions are branches that the processor cannot predict.
 *
 * <p>The detectors of a horn have the same pixels, so the last detector's places are kept.
 */
public final class PixelPlaces {
  /** The place of a number that is no pixel of the grid. */
  public static final int NONE = 0;

  /** The places of this many samples stay in the fastest cache. */
  private static final int BATCH = 2048;

  /** A PID starts afresh once this many pixels are held, since most will be of older scans. */
  private static final int MOST_PIXELS_BETWEEN_PIDS = 1 << 15;

  /** A very long PID starts afresh after this many samples, which bounds its memory. */
  private static final int MOST_SAMPLES = 1 << 19;

  private static final int PAGE_BITS = 6;
  private static final int PAGE = 1 << PAGE_BITS;

  /** Marks a new pixel until the table has given it a place. */
  private static final int PENDING = Integer.MIN_VALUE;

  /** What the places refer to. */
  public interface Table {
    /** Takes in new pixels, and gives each a place: any number but 0 and the least int. */
    void add(int[] pixels, int count, int[] places);

    /** Says that no place given so far will be found again. */
    void forget();
  }

  private final int gridPixels;
  private final Table table;

  /**
   * For each page, what takes a pixel's number to its slot in {@link #pages}. Pages not yet met
   * share the empty one at 0.
   */
  private final int[] directory;

  /** A pixel's place, or {@link #NONE} if it is not held. */
  private int[] pages = new int[PAGE];

  private int[] heldPages = new int[0];
  private int pagesHeld;
  private int pixelsHeld;

  // The samples whose pixels were not held, those pixels once each, and their places.
  private final int[] missed = new int[BATCH];
  private final int[] newPixels = new int[missed.length];
  private final int[] newPlaces = new int[missed.length];

  private int[] pixels = new int[0];
  private Object pixelsKey = new Object();
  private boolean metNonPixel;

  /** By sample; those from {@link #locatedFrom} up to {@link #locatedTo} hold. */
  private int[] located = new int[0];

  private int locatedFrom;
  private int locatedTo;

  public PixelPlaces(Healpix grid, Table table) {
    this.table = table;
    gridPixels = grid.pixels();
    directory = new int[(gridPixels - 1) / PAGE + 1];
    Arrays.setAll(directory, page -> -page * PAGE);
  }

  /** The number of samples to locate at a time, in whole blocks. */
  public static int batchLength(int samplesPerBlock) {
    return Math.max(1, BATCH / samplesPerBlock) * samplesPerBlock;
  }

  /** Starts on another detector or PID, and returns whether it has the pixels of the last. */
  public boolean start(Samples samples) {
    pixels = samples.pixels();
    int count = samples.count();
    if (samples.repeatsPixels(pixelsKey)) {
      return true;
    }
    pixelsKey = samples.pixelsKey();
    metNonPixel = false;
    locatedFrom = 0;
    locatedTo = 0;
    if (located.length < count) {
      located = new int[Samples.capacityFor(count)];
    }
    if (pixelsHeld > MOST_PIXELS_BETWEEN_PIDS) {
      clear();
    }
    return false;
  }

  /**
   * Returns an array of places by sample, valid for this batch. It may serve the next detector too,
   * so a caller must undo any change to it. Batches come in order. Earlier places lapse at points
   * that depend on the sample's number alone.
   */
  public int[] locate(int first, int length) {
    if (first < locatedFrom || first - locatedFrom >= MOST_SAMPLES) {
      clear();
      locatedFrom = first;
      locatedTo = first;
    }
    if (first + length > locatedTo) {
      find(locatedTo, first + length);
      locatedTo = first + length;
    }
    return located;
  }

  /** Whether any of these samples has been given the place {@link #NONE}. */
  public boolean metNonPixel() {
    return metNonPixel;
  }

  /** Forgets all pixels. */
  public void clear() {
    for (int i = 0; i < pagesHeld; i++) {
      directory[heldPages[i]] = -heldPages[i] * PAGE;
    }
    Arrays.fill(pages, 0, (pagesHeld + 1) * PAGE, NONE);
    pagesHeld = 0;
    pixelsHeld = 0;
    locatedFrom = 0;
    locatedTo = 0;
    table.forget();
  }

  private void find(int from, int to) {
    for (int first = from; first < to; first += BATCH) {
      addMissed(findHeld(first, Math.min(to, first + BATCH)));
    }
  }

  /** Lists the samples whose pixel is not held, or is none, and returns their number. */
  private int findHeld(int from, int to) {
    int[] directory = this.directory;
    int[] pages = this.pages;
    int[] pixels = this.pixels;
    int[] located = this.located;
    int misses = 0;
    for (int i = from; i < to; i++) {
      int pixel = pixels[i];
      int page = pixel >> PAGE_BITS;
      int place = page >= 0 && page < directory.length ? pages[directory[page] + pixel] : NONE;
      located[i] = place;
      if (place == NONE) {
        missed[misses++] = i;
      }
    }
    return misses;
  }

  /** The table gets many new pixels at once, so that their look-ups in maps wait side by side. */
  private void addMissed(int misses) {
    int added = 0;
    for (int i = 0; i < misses; i++) {
      int pixel = pixels[missed[i]];
      if (!isPixel(pixel)) {
        metNonPixel = true;
        continue;
      }
      if (slot(pixel) < PAGE) {
        addPage(pixel >>> PAGE_BITS);
      }
      if (pages[slot(pixel)] == NONE) {
        pages[slot(pixel)] = PENDING;
        newPixels[added++] = pixel;
      }
    }
    if (added > 0) {
      table.add(newPixels, added, newPlaces);
    }
    pixelsHeld += added;
    for (int i = 0; i < added; i++) {
      pages[slot(newPixels[i])] = newPlaces[i];
    }
    for (int i = 0; i < misses; i++) {
      int pixel = pixels[missed[i]];
      located[missed[i]] = isPixel(pixel) ? pages[slot(pixel)] : NONE;
    }
  }

  private boolean isPixel(int pixel) {
    return pixel >= 0 && pixel < gridPixels;
  }

  private int slot(int pixel) {
    return directory[pixel >>> PAGE_BITS] + pixel;
  }

  private void addPage(int page) {
    if (pagesHeld == heldPages.length) {
      pages = Arrays.copyOf(pages, 2 * pages.length);
      heldPages = Arrays.copyOf(heldPages, pages.length / PAGE - 1);
    }
    heldPages[pagesHeld++] = page;
    directory[page] = (pagesHeld - page) * PAGE;
  }
}
