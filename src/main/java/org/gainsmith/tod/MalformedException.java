package org.gainsmith.tod;

/** Data that break their format. Whoever knows the file and dataset adds them to the message. */
final class MalformedException extends RuntimeException {
  private final String problem;

  MalformedException(String problem) {
    super(problem);
    this.problem = problem;
  }

  String problem() {
    return problem;
  }
}
