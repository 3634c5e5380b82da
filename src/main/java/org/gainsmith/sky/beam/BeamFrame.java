package org.gainsmith.sky.beam;

/**
 * The frame in which a beam is given. Its z axis is the line of sight, and its x axis lies at the
 * angle named here, where ψ is the data's angle and polang the detector's polarisation angle.
 */
public enum BeamFrame {
  /** ψ: the detector's own polarisation axis. */
  POLARISATION,
  /** ψ − polang, which a horn's two detectors share: that of LFI's public table. */
  HORN,
  /** ψ − polang − ψ_uv, with ψ_uv the angle of LFI's horn in the focal plane: that of NPIPE. */
  FOCAL_PLANE
}
