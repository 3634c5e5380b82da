/**
 * The templates T_k of the signal model along a scan (dipoles, sky, sidelobes), sample by sample
 * and averaged over blocks. {@code TemplateLayout} gives the order of their columns. Internal: no
 * part of the Java API.
 */
package org.gainsmith.signal;
