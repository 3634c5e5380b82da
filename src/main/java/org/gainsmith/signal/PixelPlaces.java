package org.gainsmith.signal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.sky.Healpix;

/**
 * Finds the places, in some table, of the pixels that samples fall in. A PID circles over a few
 * thousand pixels many times, so a table that is filled on demand, in the order of the scan, stays
 * in the processor's cache whatever the nside. One object serves one thread.
 *
 * <p>A place is found through a directory of pages of consecutive pixels. A hash table would be
 * smaller, but its collisions are branches that the processor cannot predict.
 *
 * <p>The detectors of a horn have the same pixels, so the last detector's places are remembered.
 */
public final class PixelPlaces {
  /** The place of a number that is no pixel of the grid. */
  public static final int NONE = 0;

  /** A PID starts afresh once this many pixels are held, since most will be of older scans. */
  private static final int MOST_PIXELS_BETWEEN_PIDS = 1 << 16;

  /** Bounds the memory that a very long PID takes, in pixels held and in samples remembered. */
  private static final int MOST_WITHIN_PID = 1 << 19;

  private static final int PAGE_BITS = 4;
  private static final int PAGE = 1 << PAGE_BITS;

  /** Marks a new pixel until the table has given it a place. */
  private static final int PENDING = Integer.MIN_VALUE;

  /** What the places refer to. */
  public interface Table {
    /** Takes in new pixels, and gives each a place, which is any number but {@link #NONE}. */
    void add(int[] pixels, int count, int[] places);

    /** Says that no place given so far will be found again. */
    void forget();
  }

  private record Batch(int[] pixels, int[] places) {}

  private final int gridPixels;
  private final Table table;

  /** Where each page starts in {@link #pages}. Pages not yet met share the empty one at 0. */
  private final int[] directory;

  private int[] pages = new int[PAGE];
  private int[] heldPages = new int[0];
  private int pagesHeld;
  private int pixelsHeld;

  // For one call: the samples whose pixels were not held, those pixels once each, and their places.
  private int[] missed = new int[0];
  private int[] newPixels = new int[0];
  private int[] newPlaces = new int[0];

  /** Each batch as it was last asked for, by its first sample. */
  private final Map<Integer, Batch> remembered = new HashMap<>();

  private boolean starting;
  private boolean metNonPixel;

  public PixelPlaces(Healpix grid, Table table) {
    this.table = table;
    gridPixels = grid.pixels();
    directory = new int[(gridPixels + PAGE - 1) / PAGE];
  }

  /** Starts on another detector or PID. */
  public void start() {
    starting = true;
  }

  /**
   * Sets {@code places[k]} to the place of {@code pixels[first + k]}. Earlier places may lapse.
   *
   * @return whether pixels and places are those of the last call for these samples
   */
  public boolean locate(int[] pixels, int first, int length, int[] places) {
    metNonPixel = false;
    Batch last = remembered.get(first);
    if (last != null
        && Arrays.equals(pixels, first, first + length, last.pixels, 0, last.pixels.length)) {
      System.arraycopy(last.places, 0, places, 0, length);
      return true;
    }
    if (pixelsHeld > (starting ? MOST_PIXELS_BETWEEN_PIDS : MOST_WITHIN_PID)) {
      clear();
    }
    starting = false;
    if (missed.length < length) {
      missed = new int[length];
      newPixels = new int[length];
      newPlaces = new int[length];
    }
    int misses = findHeld(pixels, first, length, places);
    if (misses > 0) {
      addMissed(pixels, first, misses, places);
    }
    remember(pixels, first, length, places);
    return false;
  }

  /** Whether the last call gave any sample the place {@link #NONE}. */
  public boolean metNonPixel() {
    return metNonPixel;
  }

  /** Forgets all pixels. */
  public void clear() {
    for (int i = 0; i < pagesHeld; i++) {
      directory[heldPages[i]] = 0;
    }
    Arrays.fill(pages, 0, (pagesHeld + 1) * PAGE, NONE);
    pagesHeld = 0;
    pixelsHeld = 0;
    remembered.clear();
    table.forget();
  }

  /** Returns the number of misses. A call in this loop would cost it its registers. */
  private int findHeld(int[] pixels, int first, int length, int[] places) {
    int[] directory = this.directory;
    int[] pages = this.pages;
    int misses = 0;
    for (int k = 0; k < length; k++) {
      int pixel = pixels[first + k];
      int page = pixel >>> PAGE_BITS;
      int place = page < directory.length ? pages[directory[page] + (pixel & (PAGE - 1))] : NONE;
      places[k] = place;
      if (place == NONE) {
        missed[misses++] = k;
      }
    }
    return misses;
  }

  /** The table gets all new pixels at once, so that their look-ups in maps wait side by side. */
  private void addMissed(int[] pixels, int first, int misses, int[] places) {
    int count = 0;
    for (int i = 0; i < misses; i++) {
      int pixel = pixels[first + missed[i]];
      if (!isPixel(pixel)) {
        metNonPixel = true;
        continue;
      }
      if (directory[pixel >>> PAGE_BITS] == 0) {
        addPage(pixel >>> PAGE_BITS);
      }
      if (pages[slot(pixel)] == NONE) {
        pages[slot(pixel)] = PENDING;
        newPixels[count++] = pixel;
      }
    }
    table.add(newPixels, count, newPlaces);
    pixelsHeld += count;
    for (int i = 0; i < count; i++) {
      pages[slot(newPixels[i])] = newPlaces[i];
    }
    for (int i = 0; i < misses; i++) {
      int pixel = pixels[first + missed[i]];
      places[missed[i]] = isPixel(pixel) ? pages[slot(pixel)] : NONE;
    }
  }

  private boolean isPixel(int pixel) {
    return pixel >= 0 && pixel < gridPixels;
  }

  private int slot(int pixel) {
    return directory[pixel >>> PAGE_BITS] + (pixel & (PAGE - 1));
  }

  private void addPage(int page) {
    if (pagesHeld == heldPages.length) {
      heldPages = Arrays.copyOf(heldPages, 2 * pagesHeld + 64);
      pages = Arrays.copyOf(pages, (heldPages.length + 1) * PAGE);
    }
    heldPages[pagesHeld++] = page;
    directory[page] = pagesHeld * PAGE;
  }

  private void remember(int[] pixels, int first, int length, int[] places) {
    if (first > MOST_WITHIN_PID || metNonPixel) {
      remembered.remove(first);
      return;
    }
    Batch batch = remembered.get(first);
    if (batch == null || batch.pixels.length != length) {
      batch = new Batch(new int[length], new int[length]);
      remembered.put(first, batch);
    }
    System.arraycopy(pixels, first, batch.pixels, 0, length);
    System.arraycopy(places, 0, batch.places, 0, length);
  }
}
