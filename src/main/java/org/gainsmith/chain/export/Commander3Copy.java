package org.gainsmith.chain.export;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.commander.ForeignFile;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/**
 * A copy of a user's Commander3 chain whose last sample has our gains, for Commander3 to start
 * from. The file is copied byte by byte and then edited, so whatever else it holds stays as it was,
 * and it may be larger than memory.
 *
 * @param state the original's when the edits were planned
 * @param notes sentences that say what is changed
 */
record Commander3Copy(
    Path chain, FileState state, Path copy, List<DatasetEdit> edits, List<String> notes)
    implements Exporter {

  /** What shows that a file has been written to. */
  record FileState(long bytes, FileTime modified) {
    static FileState of(Path file) throws IOException {
      return new FileState(Files.size(file), Files.getLastModifiedTime(file));
    }
  }

  /**
   * Reads what it needs of the chain, and refuses one that does not fit the run. Writes nothing.
   */
  static Commander3Copy plan(List<BandGains> gains, List<String> rowOrder, Path chain, Path copy) {
    FileState state = requireOtherFile(chain, copy);
    List<DatasetEdit> edits = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    for (String name : rowOrder) {
      if (gains.stream().noneMatch(band -> band.band().band().detectors().contains(name))) {
        throw new BadInputException("--detectors names " + name + ", which the run does not have");
      }
    }
    return ForeignFile.read(
        chain,
        in -> {
          String sample = lastSample(in, notes);
          for (Commander3Band band : pair(in, sample, gains, rowOrder, notes)) {
            edits.addAll(band.edits());
            notes.addAll(band.notes());
          }
          return new Commander3Copy(chain, state, copy, edits, notes);
        });
  }

  private static FileState requireOtherFile(Path chain, Path copy) {
    try {
      if (Files.isDirectory(chain)) {
        throw new BadInputException(chain, "is a folder; --into must name a chain file");
      }
      FileState state = FileState.of(chain);
      for (Path written : List.of(copy, Path.of(copy + AtomicFile.PARTIAL_SUFFIX))) {
        if (Files.exists(written) && Files.isSameFile(written, chain)) {
          throw new BadInputException(chain, "is never changed; --output must name another file");
        }
      }
      return state;
    } catch (IOException e) {
      throw new BadInputException(chain, IoErrors.reason(e), e);
    }
  }

  /** The last that has gains: a chain may process its time-ordered data only now and then. */
  private static String lastSample(ForeignFile in, List<String> notes) {
    List<String> newestFirst =
        in.children("").stream()
            .filter(name -> name.matches("\\d{6,9}"))
            .sorted(Comparator.<String>comparingInt(Integer::parseInt).reversed())
            .toList();
    String sample =
        newestFirst.stream()
            .filter(name -> !bands(in, name).isEmpty())
            .findFirst()
            .orElseThrow(
                () -> in.problem("is no Commander3 chain: it has no /NNNNNN/tod/BAND/gain"));
    if (!sample.equals(newestFirst.get(0))) {
      notes.add("The samples after " + sample + " have no gains; start Commander3 from that one.");
    }
    return sample;
  }

  private static List<String> bands(ForeignFile in, String sample) {
    return in.children(sample + "/tod").stream()
        .filter(band -> in.has(sample + "/tod/" + band + "/gain"))
        .toList();
  }

  private static List<Commander3Band> pair(
      ForeignFile in,
      String sample,
      List<BandGains> gains,
      List<String> rowOrder,
      List<String> notes) {
    List<String> theirs = bands(in, sample);
    List<Commander3Band> pairs = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (BandGains band : gains) {
      String name = band.band().band().name();
      Optional<String> match = BandNames.match(name, theirs);
      if (match.isEmpty()) {
        notes.add("Band " + name + " is not in sample " + sample + ", and was NOT written.");
      } else if (taken.add(match.get())) {
        pairs.add(new Commander3Band(in, sample + "/tod/" + match.get(), band, rowOrder));
      } else {
        throw in.problem("its band " + match.get() + " could be more than one of the run's");
      }
    }
    if (pairs.isEmpty()) {
      List<String> ours = gains.stream().map(band -> band.band().band().name()).toList();
      throw in.problem(
          "sample %s has the bands %s, and the run has %s"
              .formatted(sample, String.join(", ", theirs), String.join(", ", ours)));
    }
    return pairs;
  }

  @Override
  public List<Path> files() {
    return List.of(copy);
  }

  @Override
  public long bytes() {
    return state.bytes();
  }

  @Override
  public String waysToFit() {
    return "name an --output on another disk";
  }

  @Override
  public void write() {
    AtomicFile.write(
        copy,
        partial -> {
          // Files.copy would also pass on the permissions of a chain that is read-only.
          try (FileChannel from = FileChannel.open(chain);
              FileChannel to =
                  FileChannel.open(
                      partial,
                      StandardOpenOption.CREATE_NEW,
                      StandardOpenOption.READ,
                      StandardOpenOption.WRITE)) {
            for (long done = 0; done < from.size(); ) {
              done += from.transferTo(done, from.size() - done, to);
            }
            if (!FileState.of(chain).equals(state)) {
              throw new BadInputException(
                  chain, "changed while it was copied; is Commander still running?");
            }
            for (DatasetEdit edit : edits) {
              edit.applyTo(to);
            }
          }
        });
  }
}
