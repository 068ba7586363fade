// The flags that set a figure for a journal.
import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import type { Layout } from '../../figures/layout.ts';

const FLAGS = [
  ['--width <length>', "the whole figure's width, as in 88mm, 3.5in or 252pt; a bare number is mm"],
  ['--height <length>', 'its height (default: the usual shape)'],
  ['--font-size <pt>', 'the size of its text in print (default 8 with --width)'],
  ['--xlim <from:to>', 'the limits of the horizontal axis, in the unit that it shows; needs --name'],
  ['--ylim <from:to>', 'the same for the vertical axis'],
  ['--no-title', 'leave out the titles above the panels'],
] as const;

export function addLayoutOptions(command: Command): Command {
  for (const [flags, help] of FLAGS) command.addOption(new Option(flags, help).helpGroup('Layout:'));
  return command;
}

const MM: Readonly<Record<string, number>> = { mm: 1, cm: 10, in: 25.4, pt: 25.4 / 72, px: 25.4 / 96 };

/** In `unit`, which is also that of a bare number. */
function lengthOf(text: string | undefined, flag: string, unit: 'mm' | 'pt', most: number): number | undefined {
  if (text === undefined) return undefined;
  const [, digits, own = unit] = /^\s*([\d.]+)\s*(mm|cm|in|pt|px)?\s*$/.exec(text.toLowerCase()) ?? [];
  const length = Number(digits) * (MM[own] / MM[unit]);
  if (length >= 1 && length <= most) return length;
  throw new InputError(
    `${flag} takes a length from 1 to ${most} ${unit}, in ${Object.keys(MM).join(', ')}; not "${text}".`,
  );
}

function limitsOf(text: string | undefined, flag: string): Layout['xLimits'] {
  if (text === undefined) return undefined;
  const [from, to, ...more] = text
    .replaceAll('−', '-')
    .split(':')
    .map((part) => Number(part.trim() || Number.NaN));
  if (from < to && Number.isFinite(to - from) && more.length === 0) return [from, to];
  throw new InputError(`${flag} takes two numbers with the lower first, as in -90:90, not "${text}".`);
}

export function layoutFrom({ width, height, fontSize, xlim, ylim, title }: OptionValues): Layout {
  return {
    widthMm: lengthOf(width, '--width', 'mm', 2000),
    heightMm: lengthOf(height, '--height', 'mm', 2000),
    fontPt: lengthOf(fontSize, '--font-size', 'pt', 72),
    hasTitle: title,
    xLimits: limitsOf(xlim, '--xlim'),
    yLimits: limitsOf(ylim, '--ylim'),
  };
}
