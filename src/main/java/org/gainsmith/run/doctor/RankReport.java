package org.gainsmith.run.doctor;

import java.util.List;
import java.util.Map;
import org.gainsmith.chain.store.Origin;

/**
 * What one rank was given, and what it found.
 *
 * @param cores its share of the node's cores, by the launcher's count; zero if ranks outnumber them
 * @param blasProblem why native BLAS did not load, with the remedy; empty if it did
 * @param fingerprints of the inputs, by name; empty if this rank did not read them
 * @param problems each with its remedy
 */
record RankReport(
    Machine machine,
    Origin program,
    int threads,
    int cores,
    long heapBytes,
    String blasProblem,
    Map<String, String> fingerprints,
    List<String> problems) {}
