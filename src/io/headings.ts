// The vocabulary of headings and variable names: what a name says about the numbers under it.
import { timeScale, wordsOf } from './units.ts';

/**
 * Which part of a complex value a column holds. 'phase' is a phase that states no unit, and 'level' is a gain, a loss
 * or a power that does not say whether it is in dB.
 */
export type Part = 're' | 'im' | 'db' | 'mag' | 'level' | 'deg' | 'rad' | 'phase';

// In order of precedence: "Phase (deg)" is in degrees, and "Log Mag (dB)" in decibels.
const PARTS: readonly (readonly [Part, RegExp])[] = [
  ['re', /^(re|real|realteil|i)$/],
  ['im', /^(im|imag|imaginary|imagin[aä]rteil|q)$/],
  ['db', /^(db|dbi|dbm|log|logmag|logm|mlog)$/],
  ['rad', /^(rad|radians?)$/],
  ['deg', /^(deg|degrees?|grad|°|ang)$/],
  ['phase', /^(phase|pha|phs|ph|angle|arg)$/],
  ['mag', /^(mag|magnitude|lin|linear|linmag|mlin|abs|amp|ampl|amplitude|betrag)$/],
];
const FILLER = /^(part|gain|value|u|v|in)$/;
const LOSS = /^(loss|losses|pathloss|insertionloss|il|att|attn|atten|attenuation|dämpfung|daempfung)$/;
const POWER = /^(power|pwr|pow|pdp|psd|intensity|squared|mw|watts?|directivity)$/;
/** Words in which the headings of a magnitude and of its phase may differ: ant1_loss_dB and ant1_phase_offset_deg. */
const QUALIFIER = /^(insertion|path|offset|shift|error|lag|unwrapped)$/;

const coordinate = (names: string): RegExp =>
  new RegExp(
    String.raw`^((pos|position|loc|location|coord|offset|rx|receiver|array|element|elem|ant|antenna|mic|sensor|probe) )*(${names})( \p{L}+)*$`,
    'u',
  );

const ROLES = {
  frequency: /^(f|fre[qck]\p{L}*|fréq\p{L}*|stimulus|[kmgt]?hz)( |$)|(^| )freq(uency)?( [kmgt]?hz)?$/u,
  time: /^(t|time|delay|tau|zeit)( |$)/,
  element:
    /^((rx )?(element|elem|el|antenna|ant|position|pos|port|channel|chan|ch|rx|receiver|sensor|mic|microphone)( (id|no|nr|num|number|index|idx|name|label))?|m)$/,
  index: /^(|index|idx|id|no|nr|n|k|row|point|pnt|sample|unnamed 0)$/,
  x: coordinate('[dp]?x(pos|coord)?'),
  y: coordinate('[dp]?y(pos|coord)?'),
  z: coordinate('[dp]?z(pos|coord)?|height'),
  azimuth: /^(az|azim|azimuth?|phi|φ|turntable|rotation)( |$)/,
  elevation: /^(el|elev|elevation)( (deg\p{L}*|rad\p{L}*|°|angle|in)|$)/u,
  zenith: /^(zenith|colatitude|theta|θ)( |$)/,
  radius: /^(r|radius|rho)( \p{L}+)*$/u,
  distance: /^(dist|distance|range)( \p{L}+)*$/u,
  facing: /facing|boresight|yaw/,
} as const;

/** What a column that holds no measured values is for. */
export type Role = keyof typeof ROLES;

export function namesRole(heading: string, role: Role): boolean {
  const words = wordsOf(heading);
  return ROLES[role].test(words.join(' ')) && !words.some((word) => /^(re|real|im|imag|db|mag|phase)$/.test(word));
}

export interface Meaning {
  readonly part?: Part;
  /** What is measured, in lower-case letters and digits: 's21' for 'S21(DB)'. Flags name a trace by it. */
  readonly key: string;
  /** The key without the words that only a magnitude or only a phase would have. The parts of one trace share it. */
  readonly stem: string;
  /** Whether a larger number means a weaker signal. */
  readonly loss: boolean;
  /** Whether a linear number is the square of a magnitude. */
  readonly power: boolean;
}

export function meaningOf(heading: string): Meaning {
  const words = wordsOf(heading.replace(/^(re|im|db|mag|ang)(?=s\d)/i, '$1 ').replace(/\^2|²|\*\*2/, ' squared '));
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  const [loss, power] = [has(LOSS), has(POWER) || /[([]W[)\]]/.test(heading)];
  const stated = PARTS.find(([, pattern]) => has(pattern))?.[0];
  const unstated = has(/^(mw|watts?|squared)$/) || (power && has(/^w$/)) ? 'mag' : 'level';
  // "Phase delay (ns)" is a time.
  const timed = stated === 'phase' && words.length > 1 && has(/^delay$/) && timeScale(words.at(-1)) !== undefined;
  const rest = words.filter((word) => !FILLER.test(word) && !PARTS.some(([, pattern]) => pattern.test(word)));
  return {
    part: timed ? undefined : (stated ?? (loss || power || has(/^gain$/) ? unstated : undefined)),
    key: rest.join(''),
    stem: rest.filter((word) => ![LOSS, POWER, QUALIFIER].some((pattern) => pattern.test(word))).join(''),
    loss,
    power,
  };
}

export function isPhase(part: Part | undefined): boolean {
  return part === 'deg' || part === 'rad' || part === 'phase';
}

export function isMagnitude(part: Part | undefined): boolean {
  return part === 'db' || part === 'mag' || part === 'level';
}

/** Whether a cell reads like a heading: it names a role or a part, or is a numbered label such as ant3 or S2,1. */
export function isKnownHeading(cell: string): boolean {
  if (cell === '') return false;
  const roles = Object.keys(ROLES) as Role[];
  const labelLike = /^(name|label)$|^\p{L}+[-_ (]?\d/iu.test(cell);
  return labelLike || meaningOf(cell).part !== undefined || roles.some((role) => namesRole(cell, role));
}
