import type { Antenna } from './antenna/antenna.ts';
import type { SounderFaults } from './faults.ts';
import type { Offsets } from './offsets.ts';

export const LIGHT_SPEED = 299_792_458;

/** What the signal model needs beside the array and the band. */
export interface ModelOptions {
  /** In metres a second; that of light unless given. */
  readonly waveSpeed?: number;
  /** 'free-space' (the default) scales by fc / f; 'flat' does not. */
  readonly amplitudeLaw?: 'free-space' | 'flat';
  /** Isotropic elements unless given. */
  readonly antenna?: Antenna;
  /** The same for the transmitter's ports. */
  readonly txAntenna?: Antenna;
  /** Each element sends and receives, so a wave crosses the array twice, and passes its antenna twice. */
  readonly monostatic?: boolean;
  /** How the sounder departs from its description; a perfect one unless given. */
  readonly faults?: SounderFaults;
  /** The phases of parts that share no clock; none unless given. */
  readonly offsets?: Offsets;
  /** Steer at fc alone, as eqs. (6) and (7) do. Only SAGE's paths mean this. */
  readonly narrowband?: boolean;
}

/** The speed at which a wave seems to cross the array: half its own if it goes there and back. */
export const crossingSpeed = ({ waveSpeed = LIGHT_SPEED, monostatic }: ModelOptions): number =>
  monostatic ? waveSpeed / 2 : waveSpeed;
