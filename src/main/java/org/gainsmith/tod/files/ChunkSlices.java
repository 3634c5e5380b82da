package org.gainsmith.tod.files;

import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.object.datatype.OrderedDataType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads slices of a chunked dataset, decompressing only the chunks that they touch. A chunk usually
 * spans several detectors, so the latest are kept for the next detector.
 */
final class ChunkSlices {
  private static final long MOST_KEPT_BYTES = 64L << 20;

  private final ChunkedDataset dataset;
  private final boolean hasRows;
  private final int width;
  private final int valueBytes;
  private final int chunkRows;
  private final int chunkSamples;
  private final int chunkWidth;
  private final Map<List<Integer>, byte[]> kept = new LinkedHashMap<>(16, 0.75f, true);
  private long keptBytes;

  /** The dataset's axes are its rows if it has them, its samples, and perhaps their values. */
  ChunkSlices(ChunkedDataset dataset, boolean hasRows, int width) {
    this.dataset = dataset;
    this.hasRows = hasRows;
    this.width = width;
    valueBytes = dataset.getDataType().getSize();
    int[] chunk = dataset.getChunkDimensions();
    int sampleAxis = hasRows ? 1 : 0;
    chunkRows = hasRows ? chunk[0] : 1;
    chunkSamples = chunk[sampleAxis];
    chunkWidth = width > 1 ? chunk[sampleAxis + 1] : 1;
  }

  ByteBuffer bytes(int row, int first, int count) {
    byte[] slice = new byte[count * width * valueBytes];
    for (int done = 0; done < count; ) {
      int inChunk = (first + done) % chunkSamples;
      int length = Math.min(count - done, chunkSamples - inChunk);
      int from = ((row % chunkRows) * chunkSamples + inChunk) * chunkWidth;
      for (int column = 0; column < width; column += chunkWidth) {
        byte[] chunk = chunk(row - row % chunkRows, first + done - inChunk, column);
        if (chunkWidth == width) {
          copy(chunk, from, slice, done * width, length * width);
        } else {
          int columns = Math.min(chunkWidth, width - column);
          for (int i = 0; i < length; i++) {
            copy(chunk, from + i * chunkWidth, slice, (done + i) * width + column, columns);
          }
        }
      }
      done += length;
    }
    return ByteBuffer.wrap(slice)
        .order(
            dataset.getDataType() instanceof OrderedDataType ordered
                ? ordered.getByteOrder()
                : ByteOrder.LITTLE_ENDIAN);
  }

  private void copy(byte[] chunk, int from, byte[] slice, int to, int values) {
    System.arraycopy(chunk, from * valueBytes, slice, to * valueBytes, values * valueBytes);
  }

  private byte[] chunk(int row, int sample, int column) {
    List<Integer> key = List.of(row, sample, column);
    byte[] chunk = kept.get(key);
    if (chunk == null) {
      int[] corner = {row, sample, column};
      chunk =
          dataset.getDecompressedChunk(
              Arrays.copyOfRange(corner, hasRows ? 0 : 1, width > 1 ? 3 : 2));
      for (Iterator<byte[]> oldest = kept.values().iterator();
          oldest.hasNext() && keptBytes + chunk.length > MOST_KEPT_BYTES; ) {
        keptBytes -= oldest.next().length;
        oldest.remove();
      }
      kept.put(key, chunk);
      keptBytes += chunk.length;
    }
    return chunk;
  }
}
