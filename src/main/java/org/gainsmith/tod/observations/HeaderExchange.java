package org.gainsmith.tod.observations;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;

/**
 * Gives every rank the headers of all files, though each opens only its share of them. Thousands of
 * ranks that each opened thousands of files would stall a parallel file system.
 */
public final class HeaderExchange {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A header without its detectors, which most files share, and the index of their list. */
  record Entry<D>(FileHeader<D> header, int detectors) {}

  /** One rank's headers, or why it could not read them. */
  record Share<D>(List<Entry<D>> entries, List<List<StoredDetector>> detectors, String problem) {}

  private HeaderExchange() {}

  /**
   * Every rank must call it, and all throw the same error if any file is bad. Equal lists of
   * detectors come back as one object.
   *
   * @param describe is empty for a file that is to be passed over
   */
  public static <D> List<FileHeader<D>> read(
      List<Path> files,
      Class<D> detailsType,
      Function<Path, Optional<FileHeader<D>>> describe,
      Communicator ranks) {
    long count = files.size();
    int from = (int) (count * ranks.rank() / ranks.size());
    int to = (int) (count * (ranks.rank() + 1) / ranks.size());
    Share<D> own = readShare(files.subList(from, to), describe);
    Map<List<StoredDetector>, List<StoredDetector>> lists = new HashMap<>();
    List<FileHeader<D>> headers = new ArrayList<>();
    for (Share<D> share : ranks.size() == 1 ? List.of(own) : exchange(own, detailsType, ranks)) {
      if (!share.problem.isEmpty()) {
        throw new BadInputException(share.problem);
      }
      List<List<StoredDetector>> detectors =
          share.detectors.stream().map(list -> lists.computeIfAbsent(list, List::copyOf)).toList();
      share.entries.forEach(
          entry -> headers.add(entry.header.withDetectors(detectors.get(entry.detectors))));
    }
    return headers;
  }

  private static <D> Share<D> readShare(
      List<Path> files, Function<Path, Optional<FileHeader<D>>> describe) {
    Map<List<StoredDetector>, Integer> lists = new LinkedHashMap<>();
    List<Entry<D>> entries = new ArrayList<>();
    try {
      for (Path file : files) {
        Optional<FileHeader<D>> header = describe.apply(file);
        if (header.isPresent()) {
          int list = lists.computeIfAbsent(header.get().detectors(), fresh -> lists.size());
          entries.add(new Entry<>(header.get().withDetectors(List.of()), list));
        }
      }
    } catch (BadInputException e) {
      return new Share<>(List.of(), List.of(), String.valueOf(e.getMessage()));
    }
    return new Share<>(entries, List.copyOf(lists.keySet()), "");
  }

  private static <D> List<Share<D>> exchange(Share<D> own, Class<D> details, Communicator ranks) {
    JavaType type = JSON.getTypeFactory().constructParametricType(Share.class, details);
    try {
      List<Share<D>> shares = new ArrayList<>();
      for (byte[] message : ranks.gather(JSON.writeValueAsBytes(own), 0)) {
        shares.add(JSON.readValue(message, type));
      }
      return JSON.readValue(
          ranks.broadcast(JSON.writeValueAsBytes(shares), 0),
          JSON.getTypeFactory().constructCollectionType(List.class, type));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
