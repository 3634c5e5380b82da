/**
 * Reads the gains and noise in chains of Commander3 and Commander4, to start from or compare with.
 * Internal: no part of the Java API.
 */
package org.gainsmith.chain.commander;
