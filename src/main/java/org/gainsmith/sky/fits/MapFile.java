package org.gainsmith.sky.fits;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Regrid;
import org.gainsmith.sky.SkyMap;

/**
 * Reads sky maps from HEALPix FITS files as people have them, and brings them to K_CMB, RING order,
 * Galactic coordinates and the HEALPix sign of U.
 */
public final class MapFile {
  private MapFile() {}

  /**
   * Reads an I or IQU map.
   *
   * @param skyUnit the user's word on the unit, needed where the header has none
   * @param frequencyGhz the band's centre, or 0 if unknown; only some units need it
   */
  public static SkyMap read(Path file, Optional<String> skyUnit, double frequencyGhz) {
    return read(file, MapFile::columnsWithIntensity, skyUnitRule(skyUnit, frequencyGhz));
  }

  /** Refuses a sky map's columns and unit as reading it would, from its header alone. */
  public static void checkUnit(Path file, Optional<String> skyUnit, double frequencyGhz) {
    UnitRule unit = skyUnitRule(skyUnit, frequencyGhz);
    HealpixTable.open(file, table -> unit.factors(table.header(), columnsWithIntensity(table)));
    checkColumns(file);
  }

  /**
   * Refuses a file of several maps whose names do not say which to take, from its header alone.
   * Reading takes the first, so that a chain that was drawn with it can go on.
   */
  public static void checkColumns(Path file) {
    HealpixTable.open(
        file,
        table -> {
          StokesColumns.requireClear(table);
          return table;
        });
  }

  /** Reads a template, whose amplitude is free: it may lack a unit, or hold Q and U alone. */
  public static SkyMap readTemplate(Path file, Optional<String> unit, double frequencyGhz) {
    return read(
        file, StokesColumns::of, new UnitRule("unit", unit, /* required= */ false, frequencyGhz));
  }

  /** Reads a map that may lack I but must have a unit, which the key {@code unitKey} can give. */
  public static SkyMap readMeasured(
      Path file, String unitKey, Optional<String> unit, double frequencyGhz) {
    return read(
        file, StokesColumns::of, new UnitRule(unitKey, unit, /* required= */ true, frequencyGhz));
  }

  /** Reads every map of a file in its own unit and frame, averaged down to at most this nside. */
  public static List<MapColumn> readColumns(Path file, int maxNside) {
    return HealpixTable.open(
        file,
        table -> {
          double[] ones = new double[table.maps().size()];
          Arrays.fill(ones, 1);
          float[][] values = table.read(table.maps(), ones);
          Healpix grid = new Healpix(Math.min(maxNside, table.grid().nside()));
          List<MapColumn> columns = new ArrayList<>();
          for (int c = 0; c < values.length; c++) {
            FitsColumn column = table.maps().get(c);
            float[] coarse = Regrid.resample(values[c], grid, true);
            columns.add(new MapColumn(column.name(), column.unit(), coarse));
          }
          return columns;
        });
  }

  private static UnitRule skyUnitRule(Optional<String> skyUnit, double frequencyGhz) {
    return new UnitRule("sky_unit", skyUnit, /* required= */ true, frequencyGhz);
  }

  private static List<FitsColumn> columnsWithIntensity(HealpixTable table) {
    List<FitsColumn> stokes = StokesColumns.of(table);
    if (stokes.size() == 2) {
      throw table.header().problem("holds Q and U but no I, so it cannot be the sky map");
    }
    return stokes;
  }

  private static SkyMap read(
      Path file, Function<HealpixTable, List<FitsColumn>> choose, UnitRule unit) {
    return HealpixTable.open(
        file,
        table -> {
          Frame frame = MapConventions.frame(table.header());
          List<FitsColumn> stokes = choose.apply(table);
          double[] factors = unit.factors(table.header(), stokes);
          return frame.toGalactic(assemble(table, table.read(stokes, factors)));
        });
  }

  /** A pixel that lacks one Stokes parameter lacks all; Q and U unseen everywhere are dropped. */
  private static SkyMap assemble(HealpixTable table, float[][] values) {
    int count = values.length;
    float[] i = count == 2 ? new float[values[0].length] : values[0];
    boolean polarised = count > 1 && (count == 2 || anySeen(values[1]));
    float[] q = polarised ? values[count - 2] : new float[0];
    float[] u = polarised ? values[count - 1] : new float[0];
    for (int pixel = 0; pixel < q.length; pixel++) {
      if (Float.isNaN(i[pixel] + q[pixel] + u[pixel])) {
        i[pixel] = Float.NaN;
        q[pixel] = Float.NaN;
        u[pixel] = Float.NaN;
      }
    }
    if (!anySeen(i)) {
      throw table.header().problem("every pixel is UNSEEN");
    }
    return new SkyMap(table.grid().nside(), i, q, u);
  }

  private static boolean anySeen(float[] values) {
    for (float value : values) {
      if (!Float.isNaN(value)) {
        return true;
      }
    }
    return false;
  }
}
