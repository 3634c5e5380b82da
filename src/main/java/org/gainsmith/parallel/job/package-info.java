/**
 * Starting, connecting and ending a job's processes, and the two transports. Start reading at
 * {@code Launch}. Rank 0 runs a {@code Supervisor}, to which every rank keeps a connection, so that
 * one rank's failure or wish to stop reaches all. Internal.
 */
package org.gainsmith.parallel.job;
