/**
 * Draws plots as SVG and sky maps as PNG, with no fonts or graphics library, which a compute node
 * may lack. Internal: no part of the Java API.
 */
package org.gainsmith.report.plot;
