package org.gainsmith.chain.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.DamagedFileException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sky.fits.MapWriter;

/**
 * The setup, draws and checkpoints in an output folder, as a run writes and resumes them. Any rank
 * may read; the caller sees to it that each file has one writer.
 */
public final class ChainStore {
  static final Hdf5Format SETUP_FORMAT = new Hdf5Format("gainsmith-setup", 1);
  static final String SETUP_GROUP = "setup/";
  private static final String SET_ASIDE = ".set-aside";

  private final OutputFolder folder;

  public ChainStore(Path outputFolder) {
    this.folder = new OutputFolder(outputFolder);
  }

  /**
   * The run that the folder holds, if any; from a segment where the setup is lost. Changes nothing.
   *
   * @throws DamagedFileException if there are segments, but no file that says whose they are
   */
  public Optional<RunDescription> description() {
    List<DamagedFileException> damage = new ArrayList<>();
    if (Files.exists(folder.setup())) {
      try (Hdf5Reader in = Hdf5Reader.open(folder.setup(), SETUP_FORMAT)) {
        return Optional.of(RunDescription.read(in));
      } catch (DamagedFileException e) {
        damage.add(e);
      }
    }
    List<Segment> segments = segments();
    for (Segment segment : segments) {
      try (Hdf5Reader in = segment.open()) {
        return Optional.of(RunDescription.read(in));
      } catch (DamagedFileException e) {
        damage.add(e);
      }
    }
    if (!segments.isEmpty()) {
      throw damage.get(0);
    }
    return Optional.empty();
  }

  /** Whether the setup is there and undamaged. If not, it can be prepared and created again. */
  public boolean hasWholeSetup() {
    if (!Files.exists(folder.setup())) {
      return false;
    }
    try (Hdf5Reader in = Hdf5Reader.open(folder.setup(), SETUP_FORMAT)) {
      in.verify();
      return true;
    } catch (DamagedFileException e) {
      return false;
    }
  }

  public boolean hasDraws() {
    return !segments().isEmpty();
  }

  /** Writes the setup, setting aside any that is there. */
  public void create(RunDescription description, Map<String, double[]> setup) {
    if (Files.exists(folder.setup())) {
      setAside(folder.setup());
    }
    Hdf5Writer.write(
        folder.setup(),
        SETUP_FORMAT,
        out -> {
          description.write(out);
          new TreeMap<>(setup).forEach((name, values) -> out.put(SETUP_GROUP + name, values));
        });
  }

  public StoredArrays setup() {
    return arrays(folder.setup(), SETUP_FORMAT, SETUP_GROUP);
  }

  /**
   * Readies a chain to go on. Every segment is checked; the first damaged one and all after it are
   * renamed, never deleted, and the run draws their samples again.
   *
   * @return the samples that the chain holds
   */
  public int recover(int chain, Consumer<String> say) {
    String fingerprint = description().map(RunDescription::fingerprint).orElse("");
    Segment.Survey survey =
        Segment.survey(
            folder.chain(chain),
            in -> {
              in.verify();
              requireFingerprint(in, fingerprint, folder.chain(chain));
            });
    // Newest first, so that a kill in between leaves the damage to be found again.
    for (int i = survey.rest().size() - 1; i >= 0; i--) {
      setAside(survey.rest().get(i).file());
    }
    OutputFolder.list(folder.chain(chain), Segment.NAME_PATTERN + AtomicFile.PARTIAL_SUFFIX)
        .forEach(ChainStore::delete);
    survey.problem().ifPresent(problem -> say.accept(problem + fallback(survey)));
    return survey.samples();
  }

  static void requireFingerprint(Hdf5Reader segment, String fingerprint, Path chainFolder) {
    if (!segment.text(RunDescription.FINGERPRINT).equals(fingerprint)) {
      throw new BadInputException(chainFolder, "holds samples of a run with other inputs");
    }
  }

  private static String fallback(Segment.Survey survey) {
    int later = survey.rest().size() - 1;
    return "; renamed it%s to *%s, and %s"
        .formatted(
            later == 0 ? "" : " and the " + later + " after it",
            SET_ASIDE,
            survey.samples() == 0
                ? "starting this chain again"
                : "falling back to the checkpoint at sample " + survey.samples());
  }

  /** The state of a chain after this many samples, which must end a segment. */
  public StoredArrays checkpoint(int chain, int samples) {
    Segment newest =
        Segment.list(folder.chain(chain)).stream()
            .filter(segment -> segment.end() == samples)
            .findFirst()
            .orElseThrow(
                () ->
                    new RunFailedException(
                        "%s has no checkpoint at sample %s; all ranks must see the same folder"
                            .formatted(folder.chain(chain), samples)));
    return arrays(newest.file(), Segment.FORMAT, Segment.CHECKPOINT);
  }

  public ChainWriter writer(RunDescription description, int chain, int samplesSoFar) {
    return new ChainWriter(folder.chain(chain), description, chain, samplesSoFar);
  }

  public void writeStatus(RunStatus status) {
    status.write(folder.status());
  }

  /** Deletes the chains and what was made from them, and leaves all other files alone. */
  public void clear() {
    folder.results().forEach(ChainStore::deleteWithPartial);
    deleteWithPartial(folder.status());
    folder.mapFiles().stream().filter(MapWriter::wrote).forEach(ChainStore::deleteWithPartial);
    for (int chain : folder.chainNumbers()) {
      List<Path> files = OutputFolder.list(folder.chain(chain), Segment.NAME_PATTERN + ".*");
      for (int i = files.size() - 1; i >= 0; i--) {
        delete(files.get(i));
      }
      if (OutputFolder.list(folder.chain(chain), ".*").isEmpty()) {
        delete(folder.chain(chain));
      }
    }
    deleteWithPartial(folder.setup());
  }

  private List<Segment> segments() {
    return folder.chainNumbers().stream()
        .flatMap(chain -> Segment.list(folder.chain(chain)).stream())
        .toList();
  }

  /** Opens the file for each array, so that there is nothing to close or to share among threads. */
  private static StoredArrays arrays(Path file, Hdf5Format format, String group) {
    return name -> {
      try (Hdf5Reader in = Hdf5Reader.open(file, format)) {
        return in.has(group + name) ? in.doubles(group + name) : new double[0];
      }
    };
  }

  private static void setAside(Path file) {
    Path target = file.resolveSibling(file.getFileName() + SET_ASIDE);
    for (int copy = 2; Files.exists(target); copy++) {
      target = file.resolveSibling(file.getFileName() + "." + copy + SET_ASIDE);
    }
    try {
      Files.move(file, target);
    } catch (IOException e) {
      throw new RunFailedException("cannot rename " + file + ": " + IoErrors.reason(e), e);
    }
  }

  private static void deleteWithPartial(Path file) {
    delete(file);
    delete(file.resolveSibling(file.getFileName() + AtomicFile.PARTIAL_SUFFIX));
  }

  private static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new RunFailedException("cannot delete " + file + ": " + IoErrors.reason(e), e);
    }
  }
}
