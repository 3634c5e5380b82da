package org.gainsmith.run;

/** This release's number. A test holds it to the one in {@code pom.xml}. */
public final class Version {
  public static final String NUMBER = "0.1.0";

  private Version() {}
}
