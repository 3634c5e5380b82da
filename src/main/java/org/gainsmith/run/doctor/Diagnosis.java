package org.gainsmith.run.doctor;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Judges the ranks' reports. A problem would end a run; a warning would only slow it. */
public final class Diagnosis {
  /** A sweep makes tens of small sums, so beyond this they take as long as its arithmetic. */
  private static final double SLOW_LATENCY_SECONDS = 2e-3;

  private static final int MAX_NAMED_NODES = 4;
  private static final double BYTES_PER_GIB = 1 << 30;

  private final List<RankReport> ranks;
  private final Map<String, List<RankReport>> nodes = new LinkedHashMap<>();
  private final double latencySeconds;
  private final List<String> checked;

  // The nodes on which each was found, by its text.
  private final Map<String, Set<String>> problems = new LinkedHashMap<>();
  private final Map<String, Set<String>> warnings = new LinkedHashMap<>();

  /** {@code checked} completes the sentence "Every node …", for each thing that was tried. */
  Diagnosis(List<RankReport> ranks, double latencySeconds, List<String> checked) {
    this.ranks = ranks;
    this.latencySeconds = latencySeconds;
    this.checked = checked;
    for (RankReport rank : ranks) {
      nodes.computeIfAbsent(rank.machine().host(), host -> new ArrayList<>()).add(rank);
      judgeRank(rank);
    }
    nodes.forEach(this::judgeNode);
    if (latencySeconds > SLOW_LATENCY_SECONDS) {
      nodes.keySet().forEach(host -> add(warnings, host, slowMessages()));
    }
  }

  private void judgeRank(RankReport rank) {
    String host = rank.machine().host();
    RankReport first = ranks.get(0);
    rank.problems().forEach(problem -> add(problems, host, problem));
    if (!build(rank).equals(build(first))) {
      add(
          problems,
          host,
          "the program is %s, but rank 0's is %s; start all ranks from one copy"
              .formatted(build(rank), build(first)));
    }
    rank.fingerprints()
        .forEach(
            (input, hash) -> {
              if (!first.fingerprints().getOrDefault(input, hash).equals(hash)) {
                add(
                    problems,
                    host,
                    input + " differs from rank 0's; give all nodes the same files");
              }
            });
    if (!rank.blasProblem().isEmpty()) {
      add(warnings, host, "there is no native BLAS: " + rank.blasProblem());
    }
    if (rank.threads() == 1 && rank.machine().allowedCores().bitCount() == 1 && rank.cores() > 1) {
      add(
          warnings,
          host,
          "each rank is bound to one core of the %s that are its share; give srun --cpus-per-task, or mpirun --bind-to none"
              .formatted(rank.cores()));
    }
  }

  private void judgeNode(String host, List<RankReport> onNode) {
    long heapBytes = onNode.stream().mapToLong(RankReport::heapBytes).sum();
    long memoryBytes = onNode.get(0).machine().memoryBytes();
    if (memoryBytes > 0 && heapBytes > memoryBytes) {
      add(
          problems,
          host,
          text(
              "the heaps add up to %.1f GiB, and the node has %.1f; start fewer ranks on it, or"
                  + " lower -Xmx in GAINSMITH_JAVA_OPTS",
              heapBytes / BYTES_PER_GIB, memoryBytes / BYTES_PER_GIB));
    }
    int threads = onNode.stream().mapToInt(RankReport::threads).sum();
    int cores = cores(onNode);
    if (cores > 0 && threads > cores) {
      add(
          warnings,
          host,
          "%s threads share %s core(s); start fewer ranks or --threads, or ask for more cores"
              .formatted(threads, cores));
    }
  }

  private String slowMessages() {
    return "messages are slow; sample on fewer ranks, or use a faster network"
        + (ranks.get(0).program().transport().startsWith("MPJ")
            ? " with GAINSMITH_INTERFACE=ib0 or GAINSMITH_TRANSPORT=mpi"
            : "");
  }

  private static String build(RankReport rank) {
    return rank.program().release() + ", commit " + rank.program().commit();
  }

  /** The cores that at least one of these ranks may use. */
  private static int cores(List<RankReport> onNode) {
    return onNode.stream()
        .map(rank -> rank.machine().allowedCores())
        .reduce(BigInteger.ZERO, BigInteger::or)
        .bitCount();
  }

  private static void add(Map<String, Set<String>> findings, String host, String text) {
    findings.computeIfAbsent(text, key -> new LinkedHashSet<>()).add(host);
  }

  public boolean hasProblems() {
    return !problems.isEmpty();
  }

  /** What to print. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(
        text("%s: %d rank(s) on %d node(s)", build(ranks.get(0)), ranks.size(), nodes.size()));
    lines.add("");
    lines.addAll(table());
    lines.add("");
    if (ranks.size() > 1) {
      lines.add(text("An allreduce of 8 numbers takes %.1f µs.", 1e6 * latencySeconds));
    }
    warnings.forEach((text, hosts) -> lines.add("Warning" + where(hosts) + ": " + text + "."));
    problems.forEach((text, hosts) -> lines.add("PROBLEM" + where(hosts) + ": " + text + "."));
    if (hasProblems()) {
      lines.add("Not ready.");
    } else if (checked.isEmpty()) {
      lines.add("Ready. Name a run file to check its inputs and output folder too.");
    } else {
      lines.add("Ready. Every node " + String.join(" and ", checked) + ".");
    }
    return lines;
  }

  private List<String> table() {
    int width = Math.max(4, nodes.keySet().stream().mapToInt(String::length).max().orElse(0));
    int transportWidth = Math.max(9, ranks.get(0).program().transport().length());
    String row = "%-" + width + "s  %5s  %5s  %7s  %9s  %-" + transportWidth + "s  %-19s  %s";
    List<String> lines = new ArrayList<>();
    lines.add(
        text(row, "Node", "Ranks", "Cores", "Threads", "Heap, GiB", "Transport", "BLAS", "JDK"));
    nodes.forEach(
        (host, onNode) ->
            lines.add(
                text(
                    row,
                    host,
                    onNode.size(),
                    cores(onNode),
                    distinct(onNode, RankReport::threads),
                    distinct(onNode, rank -> text("%.2f", rank.heapBytes() / BYTES_PER_GIB)),
                    distinct(onNode, rank -> rank.program().transport()),
                    distinct(onNode, rank -> rank.program().blas()),
                    distinct(onNode, rank -> rank.program().jdk()))));
    lines.add("Threads and heap are those of each rank.");
    return lines;
  }

  private static String distinct(List<RankReport> onNode, Function<RankReport, Object> part) {
    return onNode.stream()
        .map(part)
        .distinct()
        .map(String::valueOf)
        .collect(Collectors.joining("/"));
  }

  private String where(Set<String> hosts) {
    if (hosts.size() == nodes.size()) {
      return nodes.size() == 1 ? "" : " on every node";
    }
    int unnamed = hosts.size() - MAX_NAMED_NODES;
    return " on "
        + hosts.stream().limit(MAX_NAMED_NODES).collect(Collectors.joining(", "))
        + (unnamed > 0 ? " and " + unnamed + " more" : "");
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
