package org.gainsmith.report.plot;

import java.util.Arrays;
import org.gainsmith.sky.Healpix;

/** The equal-area view of the whole sky: north at the top, longitude growing to the left. */
public final class Mollweide {
  private Mollweide() {}

  /** A RING map as {@code width / 2} rows of {@code width} values, NaN outside the ellipse. */
  public static float[][] project(float[] ringValues, int width) {
    Healpix grid = Healpix.ofPixels(ringValues.length);
    float[][] image = new float[width / 2][width];
    for (int row = 0; row < image.length; row++) {
      Arrays.fill(image[row], Float.NaN);
      double angle = Math.asin(up(row, width));
      double z = (2 * angle + Math.sin(2 * angle)) / Math.PI;
      double radius = Math.sqrt(1 - z * z);
      for (int column = 0; column < width; column++) {
        if (inside(row, column, width)) {
          double longitude = Math.PI * left(column, width) / Math.cos(angle);
          int pixel = grid.pixel(radius * Math.cos(longitude), radius * Math.sin(longitude), z);
          image[row][column] = ringValues[pixel];
        }
      }
    }
    return image;
  }

  /** Whether a point of the image shows the sky. */
  public static boolean inside(int row, int column, int width) {
    return Math.pow(up(row, width), 2) + Math.pow(left(column, width), 2) <= 1;
  }

  private static double up(int row, int width) {
    int height = width / 2;
    return 1 - (2 * row + 1.0) / height;
  }

  private static double left(int column, int width) {
    return 1 - (2 * column + 1.0) / width;
  }
}
