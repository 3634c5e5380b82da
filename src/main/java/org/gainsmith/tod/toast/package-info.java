/** Reads the files of TOAST 3. Internal: no part of the Java API. */
package org.gainsmith.tod.toast;
