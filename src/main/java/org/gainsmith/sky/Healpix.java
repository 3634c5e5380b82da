package org.gainsmith.sky;

/**
 * The HEALPix grid (Górski et al. 2005) in RING order: 12 nside² pixels of equal area on 4 nside −
 * 1 rings of constant latitude, numbered from the north pole.
 */
public record Healpix(int nside) {
  /** The finest grid whose pixel numbers fit an {@code int}. */
  public static final int MAX_NSIDE = 8192;

  /**
   * One ring, whose pixel {@code first + j} lies at longitude φ = 2π(j + shift)/count.
   *
   * @param z cos θ
   * @param shift ½ or 0
   */
  public record Ring(int first, int count, double z, double sinTheta, double shift) {}

  /** Receives a pixel and the unit vector to its centre. */
  @FunctionalInterface
  public interface CentreVisitor {
    void visit(int pixel, double x, double y, double z);
  }

  public Healpix {
    if (nside < 1 || nside > MAX_NSIDE) {
      throw new IllegalArgumentException("nside " + nside + " is not from 1 to " + MAX_NSIDE);
    }
  }

  /** The grid with this many pixels. */
  public static Healpix ofPixels(int pixels) {
    Healpix grid = new Healpix((int) Math.round(Math.sqrt(pixels / 12.0)));
    if (grid.pixels() != pixels) {
      throw new IllegalArgumentException("no HEALPix grid has " + pixels + " pixels");
    }
    return grid;
  }

  public static double[] unitVector(double longitudeDegrees, double latitudeDegrees) {
    double longitude = Math.toRadians(longitudeDegrees);
    double latitude = Math.toRadians(latitudeDegrees);
    double radius = StrictMath.cos(latitude);
    return new double[] {
      radius * StrictMath.cos(longitude),
      radius * StrictMath.sin(longitude),
      StrictMath.sin(latitude)
    };
  }

  public int pixels() {
    return 12 * nside * nside;
  }

  /** The side of a square with a pixel's area. */
  public double pixelRadians() {
    return Math.sqrt(Math.PI / 3) / nside;
  }

  public int rings() {
    return 4 * nside - 1;
  }

  /** The ring with this index, from 0 in the north. */
  public Ring ring(int index) {
    int fromPole = Math.min(index + 1, rings() - index);
    if (fromPole >= nside) {
      double z = (2 * nside - 1 - index) * 2.0 / (3 * nside);
      double shift = (index + 1 - nside) % 2 == 0 ? 0.5 : 0;
      return new Ring(firstPixel(index), 4 * nside, z, Math.sqrt((1 - z) * (1 + z)), shift);
    }
    double drop = (double) fromPole * fromPole / (3.0 * nside * nside);
    double z = index < nside ? 1 - drop : drop - 1;
    return new Ring(firstPixel(index), 4 * fromPole, z, Math.sqrt(drop * (2 - drop)), 0.5);
  }

  /** The index of the ring that holds a pixel. */
  public int ringOf(int pixel) {
    int cap = 2 * nside * (nside - 1);
    if (pixel < cap) {
      return ((int) Math.sqrt(1 + 2.0 * pixel) - 1) / 2;
    }
    if (pixel < pixels() - cap) {
      return nside - 1 + (pixel - cap) / (4 * nside);
    }
    return rings() - 1 - ringOf(pixels() - 1 - pixel);
  }

  /** Sets {@code xyz} to the unit vector toward a pixel's centre. */
  public void centre(int pixel, double[] xyz) {
    Ring ring = ring(ringOf(pixel));
    double phi = 2 * Math.PI * (pixel - ring.first + ring.shift) / ring.count;
    xyz[0] = ring.sinTheta * Math.cos(phi);
    xyz[1] = ring.sinTheta * Math.sin(phi);
    xyz[2] = ring.z;
  }

  /** Visits all pixels in order; far faster than {@link #centre} on each. */
  public void forEachCentre(CentreVisitor visitor) {
    for (int index = 0; index < rings(); index++) {
      Ring ring = ring(index);
      double step = 2 * Math.PI / ring.count;
      double cosStep = StrictMath.cos(step);
      double sinStep = StrictMath.sin(step);
      double x = ring.sinTheta * StrictMath.cos(ring.shift * step);
      double y = ring.sinTheta * StrictMath.sin(ring.shift * step);
      for (int j = 0; j < ring.count; j++) {
        visitor.visit(ring.first + j, x, y, ring.z);
        double turned = x * cosStep - y * sinStep;
        y = y * cosStep + x * sinStep;
        x = turned;
      }
    }
  }

  /** The pixel that holds a unit vector. */
  public int pixel(double x, double y, double z) {
    return pixel(x, y, z, Angles.longitude(x, y));
  }

  /** The same for a vector whose longitude, from 0 to 2π, is already known. */
  public int pixel(double x, double y, double z, double longitudeRadians) {
    double quarterTurns = longitudeRadians * (2 / Math.PI);
    double height = Math.abs(z);
    // Pixel edges are two families of parallel lines; count how many of each lie before the point.
    if (height <= 2.0 / 3) {
      double along = nside * (0.5 + quarterTurns);
      int rising = (int) (along - 0.75 * nside * z);
      int falling = (int) (along + 0.75 * nside * z);
      int belowCap = nside + rising - falling;
      int column = (rising + falling - nside + 1 + (belowCap & 1)) / 2;
      int count = 4 * nside;
      return 2 * nside * (nside - 1)
          + belowCap * count
          + (column < count ? column : column - count);
    }
    double fraction = quarterTurns - (int) quarterTurns;
    double span = nside * Math.sqrt(3 * (x * x + y * y) / (1 + height));
    int fromPole = Math.min(nside, (int) (fraction * span) + (int) ((1 - fraction) * span) + 1);
    int column = Math.min((int) (quarterTurns * fromPole), 4 * fromPole - 1);
    return firstPixel(z > 0 ? fromPole - 1 : rings() - fromPole) + column;
  }

  /** The RING number of a NESTED pixel; nside must be a power of two. */
  public int nestedToRing(int nested) {
    int faceBits = 2 * Integer.numberOfTrailingZeros(nside);
    int face = nested >> faceBits;
    int within = nested - (face << faceBits);
    int east = evenBits(within);
    int west = evenBits(within >> 1);
    int faceRow = face / 4;
    int index = (faceRow + 2) * nside - east - west - 2;
    int quarter = Math.min(nside, Math.min(index + 1, rings() - index));
    int faceEighths = 2 * (face % 4) + (faceRow == 1 ? 0 : 1);
    int column = (faceEighths * quarter + east - west) >> 1;
    return firstPixel(index) + (column < 0 ? column + 4 * quarter : column);
  }

  private int firstPixel(int index) {
    if (index < nside) {
      return 2 * index * (index + 1);
    }
    if (index < 3 * nside) {
      return 2 * nside * (nside - 1) + (index + 1 - nside) * 4 * nside;
    }
    int fromPole = rings() - index;
    return pixels() - 2 * fromPole * (fromPole + 1);
  }

  /** Packs bits 0, 2, 4, … together. */
  private static int evenBits(int value) {
    int bits = value & 0x55555555;
    bits = (bits | (bits >> 1)) & 0x33333333;
    bits = (bits | (bits >> 2)) & 0x0F0F0F0F;
    bits = (bits | (bits >> 4)) & 0x00FF00FF;
    return (bits | (bits >> 8)) & 0xFFFF;
  }
}
