import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../errors.ts';
import { parseChoice } from '../../../flags.ts';
import { flagOf, READ_FLAGS, type ReadOptions } from '../../../io/options.ts';
import type { Reference } from '../../../io/select/input.ts';
import { writeAtomically } from '../../files/files.ts';
import { fileIn } from '../../flags/file-value.ts';
import { readInputFile } from '../../flags/input.ts';
import { checkWritable } from '../../flags/output.ts';
import { blankDocument } from '../../flags/report.ts';
import { columns, fixed } from '../../terminal/table.ts';
import { noteUnless } from '../../terminal/terminal.ts';

const FORMATS = ['npz', 'mat', 'html', 'svg'] as const;
const FLAGS = READ_FLAGS.filter(({ key }) => ['boresight', 'pairs', 'freqUnit'].includes(key));

const HELP = `
It reads HFSS .ffd, CST .ffs, CST's text export, FEKO .ffe, and every table that --pattern takes.
Without --boresight the pattern stays in the file's axes. Without --out its ports are listed.

Examples:
  nearpath pattern patch.ffd --boresight +z,+x --out patch.html
  nearpath pattern port1.ffs port2.ffs --boresight +z,+y --out element.npz`;

interface Options extends ReadOptions {
  readonly out?: readonly string[];
  readonly quiet?: boolean;
}

export function addPatternCommand(program: Command): void {
  const command = program
    .command('pattern')
    .description('convert, join or draw antenna patterns')
    .argument('<file...>', 'a pattern, or one for each port in their order')
    .option(
      '-o, --out <file>',
      'an .npz or .mat for --pattern, or a drawing as .html or .svg; may be repeated',
      (path: string, earlier: string[] = []) => [...earlier, path],
    );
  for (const { key, value, help, choices } of FLAGS)
    command.option(`${flagOf(key)} <${value}>`, choices ? `${help}: ${choices.join(', ')}` : help);
  command
    .option('-q, --quiet', 'keep only warnings and errors on standard error')
    .addHelpText('after', HELP)
    .action(run);
}

function formatOf(path: string): (typeof FORMATS)[number] {
  const format = FORMATS.find((ending) => extname(path).toLowerCase() === `.${ending}`);
  if (format) return format;
  throw new InputError(`--out ${path}: the ending picks the format, and is one of .${FORMATS.join(', .')}.`);
}

async function run(texts: readonly string[], { out = [], quiet, ...given }: Options): Promise<void> {
  const [formats, paths] = [out.map(formatOf), texts.map((text) => fileIn(text) ?? text)];
  checkWritable(out, paths);
  const choices = FLAGS.flatMap(({ key, choices }) =>
    choices && given[key] !== undefined ? [[key, parseChoice(String(given[key]), flagOf(key), choices)]] : [],
  );
  const { encodePattern, openPatternFile, readPattern } = await import('../../../io/antenna/pattern-file.ts');
  const found: string[] = [];
  const references: Reference[] = [];
  for (const [i, path] of paths.entries()) {
    const selector = texts[i].slice(path.length + 1) || undefined;
    references.push({ source: await openPatternFile(readInputFile(path), found), selector });
  }
  const { table, label } = readPattern(references, { ...given, ...Object.fromEntries(choices) }, found);
  const [notes, say] = [[...new Set(found)], noteUnless(quiet)];
  for (const text of notes) say(text);
  if (out.length === 0) {
    const { portSummary } = await import('../../../io/antenna/summary.ts');
    process.stdout.write(columns(portSummary(table, fixed)));
  }
  for (const [i, format] of formats.entries()) {
    if (format === 'npz' || format === 'mat') await writeAtomically(out[i], encodePattern(format, table));
    else {
      const { MOST_PORTS_DRAWN, patternPage, patternSvg } = await import('../../../figures/antenna-pattern.ts');
      if (table.kind === 'polarised' && table.ports > MOST_PORTS_DRAWN)
        say(`Only the first ${MOST_PORTS_DRAWN} of the ${table.ports} ports are drawn.`);
      const document = await blankDocument();
      const text = format === 'svg' ? patternSvg(table, label, document) : patternPage(table, label, notes, document);
      await writeAtomically(out[i], text);
    }
    say(`Wrote ${out[i]}.`);
  }
}
