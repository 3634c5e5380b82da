package org.gainsmith.tod;

/** Data that break their format. Whoever knows the file and dataset adds them to the message. */
public final class MalformedException extends RuntimeException {
  private final String problem;

  public MalformedException(String problem) {
    super(problem);
    this.problem = problem;
  }

  public String problem() {
    return problem;
  }
}
