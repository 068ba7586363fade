// A result's files, read back as plain numbers.
import { openSource } from '../../src/io/formats/open.ts';
import { encodeResult } from '../../src/io/results/write.ts';
import { complexValues, realValues } from '../../src/io/tensor.ts';

export const fileOf = async (format, estimate, extras) => ({
  name: `paths.${format}`,
  bytes: await encodeResult(format, estimate, extras),
});

/** Gives an array's values by its name, with the last index fastest and complex ones interleaved. */
export async function arraysIn(file) {
  const { variables } = await openSource(file);
  return (name) => {
    const tensor = variables.find((each) => each.name === name)?.read();
    return tensor && [...(tensor.im ? complexValues(tensor) : realValues(tensor))];
  };
}

export async function csvRows(estimate) {
  const text = new TextDecoder().decode(await encodeResult('csv', estimate));
  const [head, ...rows] = text.trim().split('\n');
  return rows.map((row) => Object.fromEntries(row.split(',').map((cell, i) => [head.split(',')[i], cell])));
}

/** The energy of the difference, as a share of that of `wanted`. */
export const misfit = (got, wanted) =>
  wanted.reduce((sum, x, i) => sum + (x - got[i]) ** 2, 0) / wanted.reduce((sum, x) => sum + x * x, 0);
