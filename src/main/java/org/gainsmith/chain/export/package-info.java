/**
 * Writes a run's draws in the layouts that other programs read. Internal: no part of the Java API.
 */
package org.gainsmith.chain.export;
