import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../errors.ts';
import { parseChoice } from '../../../flags.ts';
import { flagOf, READ_FLAGS, type ReadOptions } from '../../../io/options.ts';
import { isFolder, writeAtomically } from '../../files/files.ts';
import { fileIn } from '../../flags/file-value.ts';
import { inputPaths, lazyFile } from '../../flags/input.ts';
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
    .argument('<file...>', 'a pattern, or one for each port: in their order, or in a folder or zip')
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

async function run(named: readonly string[], { out = [], quiet, ...given }: Options): Promise<void> {
  const { inNaturalOrder, skeletonOf } = await import('../../../io/names.ts');
  const inOrder = (texts: readonly string[]): string[] =>
    inNaturalOrder(texts.map((name) => ({ name }))).map(({ name }) => name);
  const texts = named.flatMap((text) => (isFolder(text) ? inOrder(inputPaths(text)) : text));
  if (texts.length === 0) throw new InputError(`The folder ${named[0]} holds no file.`);
  const [formats, paths] = [out.map(formatOf), texts.map((text) => fileIn(text) ?? text)];
  checkWritable(out, paths);
  const choices = FLAGS.flatMap(({ key, choices }) =>
    choices && given[key] !== undefined ? [[key, parseChoice(String(given[key]), flagOf(key), choices)]] : [],
  );
  const { encodePattern, isOfWholeArray, partsIn, readPattern } = await import('../../../io/antenna/pattern-file.ts');
  const { interpolationWarnings } = await import('../../../io/antenna/phase-origin.ts');
  const [options, found] = [{ ...given, ...Object.fromEntries(choices) }, [] as string[]];
  const files = paths.map((path, i) => ({
    file: lazyFile(path),
    selector: texts[i].slice(path.length + 1) || undefined,
  }));
  const parts = await partsIn(files, options, found);
  // A shell sorts port*.ffd as text, with port10 before port2.
  const { compare } = new Intl.Collator('en', { numeric: true });
  const early = texts.findIndex(
    (text, i) =>
      i > 0 && texts[i - 1] < text && compare(texts[i - 1], text) > 0 && skeletonOf(text) === skeletonOf(texts[i - 1]),
  );
  if (early > 0)
    found.push(
      `warning: ${texts[early - 1]} was joined before ${texts[early]}. To join ports in the order of their numbers, name their folder.`,
    );
  const { table, label } = readPattern(parts, options, found);
  // An array's phases may be referred to its centre, and can then be judged only with its positions.
  if (!isOfWholeArray(table, {})) found.push(...interpolationWarnings({ label, table }));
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
      if ((table.ports ?? 1) > MOST_PORTS_DRAWN)
        say(`Only the first ${MOST_PORTS_DRAWN} of the ${table.ports} ports are drawn.`);
      const document = await blankDocument();
      const text = format === 'svg' ? patternSvg(table, label, document) : patternPage(table, label, notes, document);
      await writeAtomically(out[i], text);
    }
    say(`Wrote ${out[i]}.`);
  }
}
