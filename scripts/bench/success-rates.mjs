// How often the built library's default estimate goes wrong, on the CPU backend, in each family of random scenes.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { median, range } from 'd3-array';
import { FAMILIES, trialOf } from '../../src/bench/random/families.ts';
import { wentWrong } from '../../src/bench/random/judge.ts';

/** The table's rows, under their heading. Standard error gets the seeds that went wrong. */
export async function successRates(root, { first, count }) {
  const { estimate, openBackend } = await import(pathToFileURL(join(root, 'dist/node.js')));
  const backend = await openBackend('cpu');
  const rows = [['family', 'what it holds', 'scenes', 'went wrong', 'median time (s)']];
  try {
    for (const [name, { holds }] of Object.entries(FAMILIES)) {
      const [wrong, seconds] = [[], []];
      for (const seed of range(first, first + count)) {
        const trial = trialOf(name, seed);
        const started = performance.now();
        const result = await estimate(trial.sounding, { backend }).catch((cause) => {
          throw new Error(`The estimate of ${name}, seed ${seed}, failed.`, { cause });
        });
        seconds.push((performance.now() - started) / 1000);
        if (wentWrong(trial, result)) wrong.push(seed);
      }
      const share = `${((100 * wrong.length) / count).toFixed(1)} %`;
      rows.push([`\`${name}\``, holds, String(count), share, median(seconds).toFixed(2)]);
      console.error(`${name}: ${share} went wrong${wrong.length > 0 ? `, at seeds ${wrong.join(', ')}` : ''}`);
    }
  } finally {
    backend.close();
  }
  return rows;
}
