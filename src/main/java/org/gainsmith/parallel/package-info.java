/**
 * Ranks and threads: the collective operations, which give the same bits on every transport, and
 * the way to a job's ranks. {@code Communicator} and {@code Job} are part of the Java API; the rest
 * is internal.
 */
package org.gainsmith.parallel;
