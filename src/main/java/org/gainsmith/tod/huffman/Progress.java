package org.gainsmith.tod.huffman;

/** How far a stream has been decoded: the next bit, the values written, and the last of them. */
record Progress(int position, int done, int value) {
  static final Progress NONE = new Progress(BitStream.START, 0, 0);
}
