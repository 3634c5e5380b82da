/** What a chain says about the sky that it sampled. Internal: no part of the Java API. */
package org.gainsmith.chain.sky;
