/**
 * The files of a chain: its setup, its segments of draws and its checkpoints, and how they are
 * written, checked and read back. Internal: no part of the Java API.
 */
package org.gainsmith.chain.store;
