// The arrays that --array describes by a few numbers.
import { InputError } from '../../errors.ts';
import { type Axis, circularArray, linearArray, type Plane, rectangularArray } from '../../model/array/presets.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import { centreFrequency } from '../../model/sounding.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, hertzText, printable, rounded } from '../messages.ts';
import type { Input } from '../select/input.ts';
import { statedIn } from '../select/sampling.ts';
import type { ArrayGeometry, Channel } from '../source.ts';
import { lengthScale, parseQuantity, splitQuantity, WAVELENGTHS } from '../units.ts';
import { carrierOf, inHertz, sweepOf } from './frequencies.ts';

const PRESETS = 'uca:COUNT,RADIUS, ula:COUNT,SPACING,AXIS or ura:COUNTxCOUNT,SPACING,PLANE';

/** The array of uca:720,0.5, ula:64,5mm,y or ura:8x8,0.5lambda,xz; nothing if --array is no preset. */
export async function presetArray(input: Input, channel: Channel): Promise<ArrayGeometry | undefined> {
  const { array: text = '' } = input.options;
  const [, kind, rest] = /^\s*(uca|ula|ura)\s*:(.*)$/.exec(text.toLowerCase()) ?? [];
  if (!kind) return undefined;
  const label = `--array ${text}`;
  const fields = listItems(rest);
  const pattern = { uca: /^\d+,[^,]+$/, ula: /^\d+,[^,]+,[xyz]$/, ura: /^\d+x\d+,[^,]+,([xyz])(?!\1)[xyz]$/ }[kind];
  if (!pattern?.test(fields.join(','))) {
    const example = { uca: 'uca:720,0.5', ula: 'ula:64,0.005,y', ura: 'ura:8x8,0.005,xz' }[kind];
    throw new InputError(`${printable(label)} is not in the form of ${example}. The presets are ${PRESETS}.`);
  }
  const [columns, rows] = fields[0].split('x').map(Number);
  const typed = splitQuantity(fields[1]);
  const size =
    typed && WAVELENGTHS.test(typed.unit)
      ? typed.value * (await wavelengthOf(input, channel, label))
      : parseQuantity(fields[1], `The size in ${label}`, lengthScale, 'm');
  const preset = { label, preset: true, unitless: !typed?.unit };
  if (kind === 'uca' && size === 0) {
    const positionsM = circularArray(columns, 1).fill(0);
    return { ...preset, positionsM, facingDeg: new Float64Array(columns).map((_, m) => (360 * m) / columns) };
  }
  if (kind === 'uca') return { ...preset, positionsM: circularArray(columns, size), ring: true };
  if (kind === 'ula') return { ...preset, positionsM: linearArray(columns, size, fields[2] as Axis) };
  return {
    ...preset,
    positionsM: rectangularArray([columns, rows], size, fields[2] as Plane),
    counts: [columns, rows],
  };
}

/** In the middle of the whole sweep, so that --band does not move the elements; or at an impulse response's carrier. */
async function wavelengthOf(input: Input, channel: Channel, label: string): Promise<number> {
  const { options, source, found } = input;
  const sweep =
    options.sampleRate === undefined ? await sweepOf({ ...input, found: { notes: [] } }, channel, false) : undefined;
  const stated = statedIn(source, 'carrier', channel.variable);
  const middleHz = sweep
    ? centreFrequency(sweep.valuesHz.toSorted())
    : ((await carrierOf(input)) ?? (stated && inHertz(stated, options, [])[0]));
  // Offsets from a carrier have their middle near 0 Hz.
  if (!middleHz || sweep?.valuesHz.some((f) => f < 0)) {
    throw new ChoiceError(
      `${label} is in wavelengths, which need --freq or --carrier. Give one, or the size in m or mm.`,
      sweep ? 'carrier' : 'freq',
    );
  }
  const wavelengthM = (Number(options.waveSpeed) || LIGHT_SPEED) / middleHz;
  found.notes.push(`${label} is in wavelengths of ${rounded(1000 * wavelengthM)} mm, at ${hertzText(middleHz)}.`);
  return wavelengthM;
}
