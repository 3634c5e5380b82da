/** Reads the files of litebird_sim. Internal: no part of the Java API. */
package org.gainsmith.tod.litebird;
