// Which angle a name speaks of, and at which end: az, tx_el, AoD, rxAzimuthDeg.
import type { Side } from './options.ts';
import { wordsOf } from './units.ts';

export type AngleKind = 'azimuth' | 'elevation' | 'zenith';

export interface AngleName {
  readonly kind: AngleKind;
  /** Only if the name states it. */
  readonly side?: Side;
}

const KINDS: readonly (readonly [AngleKind, RegExp])[] = [
  ['azimuth', /^(az|azi|azim|azimuths?|phi|ang|angles?|rot|rotation|turntable|pan|facings?|ao[ad])$/],
  ['elevation', /^(el|ele|elev|elevations?|tilts?|pitch|eo[ad])$/],
  ['zenith', /^(theta|zen|zenith|zo[ad])$/],
];
/** Words that may stand beside an angle's own. */
const FILLER = /^(deg|degrees|rad|radians|°|angles?|turntable|rotation|rotator|scan|horn|list|vec|values|[tr]x)$/;

/** As `wordsOf`, with tx and rx parted from the word that they are joined to. */
export function angleWords(name: string): string[] {
  return wordsOf(name.replace(/(?<![a-z])([tr]x)/gi, '$1 '))
    .flatMap((word) => /^(.+)([tr]x)$/.exec(word)?.slice(1) ?? word)
    .map((word) => ({ transmitter: 'tx', receiver: 'rx' })[word] ?? word);
}

export function sideIn(words: readonly string[]): Side | undefined {
  const word = words.findLast((each) => /^([tr]x|[aez]o[ad])$/.test(each));
  return word === undefined ? undefined : /^tx|d$/.test(word) ? 'transmitter' : 'receiver';
}

const kindOf = (word: string): AngleKind | undefined => KINDS.find(([, pattern]) => pattern.test(word))?.[0];

/** The angle that these words name, if they name one and nothing else. */
export function angleNamedBy(words: readonly string[]): AngleName | undefined {
  const own = words.filter((word) => !FILLER.test(word));
  const kind = own.length === 0 ? words.map(kindOf).find(Boolean) : own.length === 1 ? kindOf(own[0]) : undefined;
  return kind && { kind, side: sideIn(words) };
}

/** The same of the last words of a longer text, such as the part of a file's name before a number. */
export function angleEnding(words: readonly string[]): AngleName | undefined {
  const at = words.findLastIndex((word) => !FILLER.test(word));
  const isOwn = at >= 0 && kindOf(words[at]) !== undefined;
  const start = isOwn ? at - Number(/^[tr]x$/.test(words[at - 1] ?? '')) : at + 1;
  return angleNamedBy(words.slice(start));
}
