package org.gainsmith.run;

import java.nio.file.Path;
import java.util.Optional;
import org.gainsmith.chain.Results;

/**
 * How a start of a run ended.
 *
 * @param finished false if it was asked to stop first; the same run again goes on from there
 * @param folder where the chains and the results are
 * @param results the posterior; present on rank 0 of a finished run
 */
public record Outcome(boolean finished, Path folder, Optional<Results> results) {}
