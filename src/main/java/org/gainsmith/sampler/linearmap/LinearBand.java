package org.gainsmith.sampler.linearmap;

import java.util.List;
import java.util.function.Supplier;
import org.gainsmith.numerics.LargeCholesky;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.refine.FineMap;
import org.jspecify.annotations.Nullable;

/** One band's linearised model, as a pass over its data left it. It is the same on every rank. */
public record LinearBand(
    MapSpec spec,
    MapPoint point,
    FineMap fine,
    MapSums sums,
    ProductsLoader products,
    MatrixSource matrix) {

  /** Gives a rank the scans that it holds. */
  @FunctionalInterface
  public interface ProductsLoader {
    /**
     * The accepted scans of the detector with this index, at positions from ≤ j &lt; to, in order.
     */
    List<ScanProducts> load(int detector, int from, int to);
  }

  /** Loads H when it is needed, and keeps its factor for all the points that share it. */
  public static final class MatrixSource {
    private final Supplier<NormalMatrix> loader;
    private @Nullable LargeCholesky factor;

    public MatrixSource(Supplier<NormalMatrix> loader) {
      this.loader = loader;
    }

    public NormalMatrix load() {
      return loader.get();
    }

    LargeCholesky factor(Supplier<LargeCholesky> ifUnknown) {
      if (factor == null) {
        factor = ifUnknown.get();
      }
      return factor;
    }
  }

  /** Only one rank holds a band's normal matrix, and the bands take the ranks in turn. */
  public static int owner(int band, int ranks) {
    return band % ranks;
  }
}
