/**
 * Decodes FLAC streams (RFC 9639) with samples of up to 32 bits. Internal: no part of the Java API.
 */
package org.gainsmith.tod.flac;
