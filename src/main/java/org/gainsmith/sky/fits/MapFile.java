package org.gainsmith.sky.fits;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Regrid;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/** Reads HEALPix FITS files as people have them, and writes maps and masks. */
public final class MapFile {
  private static final Pattern I_NAME = stokesName("I|T|TEMP|TEMPERATURE|INTENSITY|SIGNAL");
  private static final Pattern Q_NAME = stokesName("Q");
  private static final Pattern U_NAME = stokesName("U");
  private static final Pattern NO_NAME =
      Pattern.compile("(?i)(col|column|field|map|signal|unknown|f|c)?[ _]?\\d*");
  private static final Pattern AUXILIARY_NAME =
      Pattern.compile("(?i).*(hit|obs|cov|rms|var|err|sig(?!nal)|std|mask|weight|noise|inp).*");
  private static final Pattern NO_UNIT = Pattern.compile("(?i)|unknown|none|n/?a|[-?]+");

  // The keys with which a user gives a unit.
  private static final String SKY_UNIT = "sky_unit";
  private static final String TEMPLATE_UNIT = "unit";

  private MapFile() {}

  /**
   * Reads an I or IQU map, and brings it to K_CMB, RING order, Galactic coordinates and the HEALPix
   * sign of U.
   *
   * @param skyUnit the user's word on the unit, needed where the header has none
   * @param frequencyGhz the band's centre, or 0 if unknown; only some units need it
   */
  public static SkyMap read(Path file, Optional<String> skyUnit, double frequencyGhz) {
    return read(file, skyUnit, frequencyGhz, SKY_UNIT);
  }

  /** Refuses a sky map's columns and unit as reading it would, from its header alone. */
  public static void checkUnit(Path file, Optional<String> skyUnit, double frequencyGhz) {
    HealpixTable.open(
        file,
        table -> factors(table.header(), stokesColumns(table), skyUnit, frequencyGhz, SKY_UNIT));
  }

  /** Reads a template, whose amplitude is free: it may lack a unit, or hold Q and U alone. */
  public static SkyMap readTemplate(Path file, double frequencyGhz) {
    return readTemplate(file, Optional.empty(), frequencyGhz);
  }

  /** Reads a template whose unit the user may have given. */
  public static SkyMap readTemplate(Path file, Optional<String> unit, double frequencyGhz) {
    return read(file, unit, frequencyGhz, TEMPLATE_UNIT);
  }

  /** Reads a map that may lack I but must have a unit, which the key {@code unitKey} can give. */
  public static SkyMap readMeasured(
      Path file, String unitKey, Optional<String> unit, double frequencyGhz) {
    return read(file, unit, frequencyGhz, unitKey);
  }

  /** Reads the first column as a mask: a pixel is good where it exceeds ½. */
  public static SkyMask readMask(Path file) {
    return HealpixTable.open(
        file,
        table -> {
          Frame frame = frame(table.header());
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

  public static void write(Path file, SkyMap map) {
    MapWriter.write(file, map.nside(), MapWriter.stokesColumns(map), "Sky map");
  }

  public static void write(Path file, SkyMask mask) {
    float[] values = new float[new Healpix(mask.nside()).pixels()];
    mask.good().stream().forEach(pixel -> values[pixel] = 1);
    MapWriter.write(
        file, mask.nside(), List.of(new MapColumn("MASK", "", values)), "Mask: 1 = use");
  }

  private static SkyMap read(
      Path file, Optional<String> givenUnit, double frequencyGhz, String unitKey) {
    return HealpixTable.open(
        file,
        table -> {
          Frame frame = frame(table.header());
          List<FitsColumn> stokes = stokesColumns(table);
          double[] factors = factors(table.header(), stokes, givenUnit, frequencyGhz, unitKey);
          return frame.toGalactic(assemble(table, table.read(stokes, factors)));
        });
  }

  /** What turns each column into K_CMB in the COSMO convention. */
  private static double[] factors(
      FitsHeader header,
      List<FitsColumn> stokes,
      Optional<String> givenUnit,
      double frequencyGhz,
      String unitKey) {
    int count = stokes.size();
    if (count == 2 && unitKey.equals(SKY_UNIT)) {
      throw header.problem("holds Q and U but no I, so it cannot be the sky map");
    }
    double[] factors = new double[count];
    for (int c = 0; c < count; c++) {
      String stated = statedUnit(header, stokes.get(c), stokes.get(0));
      boolean bare =
          unitKey.equals(TEMPLATE_UNIT) && givenUnit.isEmpty() && MapUnit.parse(stated).isEmpty();
      factors[c] = bare ? 1 : kelvinCmb(header, stated, givenUnit, frequencyGhz, unitKey);
    }
    if (count > 1) {
      factors[count - 1] *= signOfU(header);
    }
    return factors;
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

  /** The columns I; Q and U; or I, Q and U. */
  private static List<FitsColumn> stokesColumns(HealpixTable table) {
    List<FitsColumn> maps = table.maps();
    Optional<FitsColumn> i = named(maps, I_NAME);
    Optional<FitsColumn> q = named(maps, Q_NAME);
    Optional<FitsColumn> u = named(maps, U_NAME);
    FitsColumn first = i.orElse(maps.get(0));
    if (q.isPresent() && u.isPresent()) {
      boolean noIntensity = first.equals(q.get()) || first.equals(u.get());
      return noIntensity ? List.of(q.get(), u.get()) : List.of(first, q.get(), u.get());
    }
    if (q.isEmpty() && u.isEmpty()) {
      if (maps.size() < 3 || named(maps.subList(1, 3), AUXILIARY_NAME).isPresent()) {
        return List.of(first);
      }
      if (maps.subList(1, 3).stream().allMatch(c -> NO_NAME.matcher(c.name()).matches())) {
        return maps.subList(0, 3);
      }
    }
    List<String> names = maps.stream().limit(6).map(FitsColumn::name).toList();
    throw table
        .header()
        .problem(
            "cannot tell I, Q and U among " + names + "; name them I_STOKES, Q_STOKES, U_STOKES");
  }

  private static Optional<FitsColumn> named(List<FitsColumn> columns, Pattern name) {
    return columns.stream().filter(column -> name.matcher(column.name()).matches()).findFirst();
  }

  private static Pattern stokesName(String letter) {
    return Pattern.compile(
        "(?i)(stokes|pol\\w*|map)?[-_ ]?(" + letter + ")[-_ ]?(stokes|pol\\w*|map|mean|ml|cmb)?");
  }

  private static String statedUnit(FitsHeader header, FitsColumn column, FitsColumn first) {
    for (String unit :
        List.of(column.unit(), first.unit(), header.text("BUNIT", "UNITS", "UNIT"))) {
      if (!NO_UNIT.matcher(unit).matches()) {
        boolean antenna = header.word("TEMPTYPE").startsWith("ANTENNA");
        return antenna && MapUnit.parse(unit + "_RJ").isPresent() ? unit + "_RJ" : unit;
      }
    }
    return "";
  }

  private static double kelvinCmb(
      FitsHeader header, String stated, Optional<String> given, double frequencyGhz, String key) {
    String choices = "K, mK or uK, with _RJ added for antenna temperature, or MJy/sr";
    Optional<MapUnit> ofHeader = MapUnit.parse(stated);
    Optional<MapUnit> ofUser = given.flatMap(MapUnit::parse);
    if (given.isPresent() && ofUser.isEmpty()) {
      throw header.problem(key + " = \"" + given.get() + "\" is not one of " + choices);
    }
    if (ofHeader.isPresent() && ofUser.isPresent() && !ofHeader.equals(ofUser)) {
      // A plain "mK" in a header leaves the scale open, so the user may add that it is RJ.
      boolean refines =
          ofHeader.get().multiple() == ofUser.get().multiple()
              && MapUnit.parse(stated + "_RJ").equals(ofUser);
      if (!refines) {
        throw header.problem(
            "its header says "
                + stated
                + " but "
                + key
                + " says "
                + given.orElseThrow()
                + "; remove "
                + key
                + " or correct the header");
      }
    }
    String lack = stated.isEmpty() ? "has no unit in its header" : "has the unknown unit " + stated;
    MapUnit unit =
        ofUser
            .or(() -> ofHeader)
            .orElseThrow(() -> header.problem(lack + "; set " + key + " to " + choices));
    if (unit.scale() != MapUnit.Scale.THERMODYNAMIC && !(frequencyGhz > 0)) {
      throw header.problem("converting " + given.orElse(stated) + " to K_CMB needs frequency_ghz");
    }
    return unit.kelvinCmb(frequencyGhz);
  }

  private static int signOfU(FitsHeader header) {
    String convention = header.word("POLCCONV", "POL_CONV", "POLCONV");
    return switch (convention) {
      case "IAU" -> -1;
      case "", "COSMO", "HEALPIX", "UNKNOWN" -> 1;
      default -> throw header.problem("POLCCONV must say COSMO or IAU, not '" + convention + "'");
    };
  }

  private static Frame frame(FitsHeader header) {
    String name = header.word("COORDSYS", "COORD", "SKYCOORD");
    return switch (name) {
      case "", "UNKNOWN", "G", "GAL", "GALACTIC" -> Frame.GALACTIC;
      case "E", "ECL", "ECLIPTIC" -> Frame.ECLIPTIC;
      case "C", "Q", "CEL", "EQU", "CELESTIAL", "EQUATORIAL", "ICRS", "FK5", "J2000" ->
          Frame.EQUATORIAL;
      default -> throw header.problem("COORDSYS must say G, E or C, not '" + name + "'");
    };
  }
}
