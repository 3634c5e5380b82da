/**
 * The Huffman code with which Commander compresses pointing, flags and data. Internal: no part of
 * the Java API.
 */
package org.gainsmith.tod.huffman;
