/**
 * Where diffuse power comes from, or leaves towards: a Gaussian in azimuth and in elevation. An angle and its spread are
 * null where the array cannot measure them, and all four are null for power that has no direction.
 */
export interface Patch {
  readonly azimuthDeg: number | null;
  readonly elevationDeg: number | null;
  /** Circular spreads, as in Annex A of 3GPP TR 38.901. For a Gaussian that is its standard deviation. */
  readonly azimuthSpreadDeg: number | null;
  readonly elevationSpreadDeg: number | null;
}

/** Waves too many to resolve (a dense multipath component), whose power falls exponentially from an onset. */
export interface DiffuseCluster extends Patch {
  /** Of all its waves together, in the unit of a path's `powerDb`. */
  readonly powerDb: number;
  readonly onsetNs: number;
  /** The time in which its power falls by 1/e. */
  readonly decayNs: number;
  /** With a transmitting array. */
  readonly departure?: Patch;
}

export const NO_DIRECTION: Patch = {
  azimuthDeg: null,
  elevationDeg: null,
  azimuthSpreadDeg: null,
  elevationSpreadDeg: null,
};

export const hasDirection = (patch: Patch): boolean => patch.azimuthDeg !== null || patch.elevationDeg !== null;

export const clusterPower = ({ powerDb }: DiffuseCluster): number => 10 ** (powerDb / 10);
