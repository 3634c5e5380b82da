/**
 * Reads two gain solutions, ours or another program's, and measures how they differ. Internal: no
 * part of the Java API.
 */
package org.gainsmith.chain.compare;
