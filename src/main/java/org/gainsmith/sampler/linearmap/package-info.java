/**
 * Map mode for a map coarse enough to have a dense normal matrix. Internal.
 *
 * <p>A detector's data in one PID are d = γ(Yw + PU) + n. About a point (γ̂, ŵ, Û), at which the
 * signal is ŝ = Yŵ + PÛ, and with U = Û + u,
 *
 * <pre>d − γ̂ŝ = (γ − γ̂)ŝ + γ̂Y(w − ŵ) + γ̄Pu + n.</pre>
 *
 * What is left out is the product of two small errors. γ̄ is γ̂, or an earlier value near it, which
 * lets one normal matrix serve several points. The model is linear, so a pass over the data ({@link
 * org.gainsmith.sampler.linearmap.MapAccumulator}) gathers all that the chain needs:
 *
 * <pre>H = Σ γ̄²PᵀN⁻¹P,  b = Σ γ̄PᵀN⁻¹(d − γ̂ŝ),  B = Σ γ̄γ̂PᵀN⁻¹Y,  C_q = γ̄PᵀN⁻¹ŝ,</pre>
 *
 * and the Gram matrix of [Y, PÛ, d] for each PID q. Every term comes from that one sum of squares.
 * This matters, since the posterior's weakest direction is a difference of 0.2 % between them.
 */
package org.gainsmith.sampler.linearmap;
