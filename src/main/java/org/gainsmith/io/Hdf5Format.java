package org.gainsmith.io;

/**
 * Identifies one of our stored formats; kept in a file's root attributes.
 *
 * @param version what is written, and the newest that is read
 */
public record Hdf5Format(String name, int version) {
  static final String NAME_ATTRIBUTE = "format";
  static final String VERSION_ATTRIBUTE = "format_version";

  /** On every dataset: CRC-32C of its little-endian bytes, or of its NUL-terminated UTF-8 texts. */
  static final String CHECKSUM_ATTRIBUTE = "crc32c";

  /** Marks the one-element stand-in for an empty array, which jhdf cannot write. */
  static final String EMPTY_ATTRIBUTE = "empty";
}
