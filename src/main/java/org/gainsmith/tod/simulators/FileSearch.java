package org.gainsmith.tod.simulators;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/** Lists the files that a file name, a folder or a glob stands for, in alphabetical order. */
public final class FileSearch {
  private static final Pattern HDF5_NAME = Pattern.compile("(?i).*\\.(h5|hdf5|hdf)");
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private FileSearch() {}

  /** Whether a path is a folder, a glob or an HDF5 file, and so no list of files. */
  public static boolean namesData(Path location) {
    return Files.isDirectory(location) || isGlob(location) || isHdf5(location);
  }

  /** Whether a path names nothing as it stands, and has a wildcard. */
  private static boolean isGlob(Path location) {
    return !Files.exists(location) && WILDCARD.matcher(missingPart(location).toString()).find();
  }

  /** The folders that exist are taken as they are spelt, even if their names have brackets. */
  private static Path existingPart(Path location) {
    Path folder = location.toAbsolutePath();
    while (!Files.isDirectory(folder) && folder.getParent() != null) {
      folder = folder.getParent();
    }
    return folder;
  }

  private static Path missingPart(Path location) {
    Path absolute = location.toAbsolutePath();
    return absolute.subpath(existingPart(location).getNameCount(), absolute.getNameCount());
  }

  /** Folders are searched at every depth, for names that end in .h5, .hdf5 or .hdf. */
  static List<Path> find(Path location) {
    if (Files.isRegularFile(location)) {
      return List.of(location);
    }
    if (!Files.exists(location) && !isGlob(location)) {
      throw new BadInputException(location, "no such file or folder");
    }
    List<Path> files = new ArrayList<>();
    for (Path found : isGlob(location) ? matches(location) : List.of(location)) {
      files.addAll(walk(found, Integer.MAX_VALUE, FileSearch::isHdf5));
    }
    if (files.isEmpty()) {
      throw new BadInputException(
          location, isGlob(location) ? "matches no HDF5 file" : "holds no HDF5 file");
    }
    return files.stream().distinct().sorted().toList();
  }

  private static boolean isHdf5(Path path) {
    return HDF5_NAME.matcher(String.valueOf(path.getFileName())).matches()
        && !Files.isDirectory(path);
  }

  private static List<Path> matches(Path glob) {
    Path base = existingPart(glob);
    Path pattern = missingPart(glob);
    try {
      // As in a shell, **/ also stands for no folder at all.
      PathMatcher matcher =
          glob.getFileSystem()
              .getPathMatcher("glob:" + pattern.toString().replace("**/", "{**/,}"));
      int depth = pattern.toString().contains("**") ? Integer.MAX_VALUE : pattern.getNameCount();
      return walk(base, depth, path -> !path.equals(base) && matcher.matches(below(base, path)));
    } catch (PatternSyntaxException e) {
      throw new BadInputException(glob, "is not a valid glob: " + e.getDescription(), e);
    }
  }

  /** Hidden files are passed over, such as those that macOS leaves beside each real one. */
  private static List<Path> walk(Path start, int depth, Predicate<Path> wanted) {
    try (Stream<Path> paths = Files.walk(start, depth, FileVisitOption.FOLLOW_LINKS)) {
      return paths
          .filter(path -> path.equals(start) || !("/" + below(start, path)).contains("/."))
          .filter(wanted)
          .toList();
    } catch (IOException e) {
      throw new BadInputException(start, IoErrors.reason(e), e);
    } catch (UncheckedIOException e) {
      throw new BadInputException(start, "cannot be searched: " + e.getMessage(), e);
    }
  }

  private static Path below(Path folder, Path path) {
    return folder.normalize().relativize(path.normalize());
  }
}
