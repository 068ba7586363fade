// The known-answer test against drivers that miscompile: each fault is put into the source text that a device compiles.
import { describe, expect, test, vi } from 'vitest';
import { openWebGpu } from '../../src/compute/webgpu/backend.ts';
import { CHECKS } from '../../src/compute/webgpu/checks.ts';
import { Gpu } from '../../src/compute/webgpu/gpu.ts';
import { KERNELS } from '../../src/compute/webgpu/kernels.ts';
import { SelfTest } from '../../src/compute/webgpu/self-test.ts';
import { circularArray, estimate, linspace } from '../../src/index.ts';
import { adapters } from '../support/adapters.js';
import { sharedDevice } from '../support/devices.js';
import { soundingOf } from '../support/scenes.js';

const ALL = Object.entries(KERNELS);
const path = { azimuthDeg: 40, elevationDeg: 10, distanceM: 1, delayNs: 8, gain: { re: 1, im: 0 } };
const sounding = soundingOf({ positionsM: circularArray(24, 0.018), frequenciesHz: linspace(28e9, 30e9, 40) }, [path]);
const COSINE = { pattern: { kind: 'cosine', exponent: 1 } };
const DISPERSIVE = {
  pattern: { kind: 'table', azimuthDeg: [0], elevationDeg: [0], frequenciesHz: [27e9, 31e9], values: [1, 0, 0.5, 0.5] },
};

const replacing = (from, to) => (code) => code.replace(from, to);
async function testAll(alter) {
  await (await openWebGpu(await sharedDevice(adapters[0], alter))).testAll();
}

/** One check alone, which spares compiling the kernels of all those before it. */
async function testOne(alter, call, variant) {
  const gpu = new Gpu(await sharedDevice(adapters[0], alter), { bufferBytes: 2 ** 27, submissionWords: 2 ** 25 });
  const check = new SelfTest(gpu, 'The adapter');
  await check.pass(call, new Set([variant])).finally(() => check.close());
}

const KNOTS = replacing('place - f32(knot)', '0.0');
const UNEVEN = replacing('KNOTTED || UNEVEN', 'KNOTTED');
const PATTERN = replacing('conj(field(seen, element.facing))', 'field(seen, element.facing)');
const wrongAt = (where) => replacing('let level =', `if (${where}) { return vec2f(0.1, 80.0); }\nlet level =`);

describe('all checks', () => {
  // The test of `nearpath devices` has them pass on every adapter.
  test('pass on a sound driver', () => expect(testAll()).resolves.toBeUndefined());

  test.each(ALL)('catch a kernel %s that skips one invocation', async (_, kernel) => {
    const skip = replacing(/(fn main\([\s\S]*?if \(\w+ >= p\.threads)/, '$1 || p.base + id.x == 0u');
    expect(skip(kernel.code)).not.toBe(kernel.code);
    await expect(testAll((code) => (code === kernel.code ? skip(code) : code))).rejects.toThrow(/computes wrongly/);
  });

  test.each([
    ['a coarse sine', replacing('-0.1666666662660', '-0.1665'), 'transform'],
    ['no taper', replacing('p.tapered != 0u', 'p.tapered == 7u'), 'transform'],
    ['a short first pass', replacing('p.radix > 1u', 'p.radix > 2u'), 'transform'],
    ['a wrong even sweep', replacing('phasor(leaps.z)', 'phasor(leaps.y)'), 'subtract'],
    ['an uneven sweep taken as even', UNEVEN, 'correlate', 'UNEVEN'],
    ['a wrong scan without layers', replacing('var row = i32(tap.element)', 'var row = 0'), 'scan'],
    ['a wrong last beam of a bundle', replacing('beams.w * delays', 'beams.z * delays'), 'scan'],
    ['no interpolation between knots', KNOTS, 'correlate', 'KNOTTED'],
    ['a conjugated pattern', PATTERN, 'climb', 'PATTERNED'],
    ['a wrong north pole', wrongAt('e.z == 1.0'), 'grid', 'PATTERNED'],
    ['a wrong south pole', wrongAt('e.z == -1.0'), 'grid', 'PATTERNED'],
    ['a wrong negative x axis', wrongAt('e.x == -1.0'), 'grid', 'PATTERNED'],
    ['a wrong y axis', wrongAt('e.y == 1.0'), 'grid', 'PATTERNED'],
    ['beams whose delays lose nothing', replacing('0.5 * lag * lag', '0.0 * lag'), 'shared beams'],
    ['weights that leave out no cell', replacing('1.0 - p.most_loss', '0.0'), 'shared beams'],
    ['a wrong last cell of a bundle', replacing('weights[w + 7u]', 'weights[w + 6u]'), 'shared beams'],
    ["an anchor's wrong pattern", replacing('anchor, anchor_seen', 'anchor, seen'), 'shared beams', 'PATTERNED'],
    ['a climb that cancels no known path', replacing('near < p.candidates &&', 'near >= p.candidates ||'), 'climb'],
    ['a climb that cancels none of its own', replacing('select(PEAK, CANCELLED', 'select(PEAK, PEAK'), 'climb'],
    ['a climb without the faults', replacing('p.first_faults != 0u', 'p.first_faults == 0u'), 'climb'],
    ['products of the wrong quartets', replacing('tile, tile / p.quartets', 'tile / p.quartets, tile'), 'products'],
    ['peaks that name the wrong cell', replacing('Peak(power, cell)', 'Peak(power, first)'), 'scan'],
  ])('catch %s', (_, alter, call, variant) =>
    expect(testOne(alter, call, variant)).rejects.toThrow(`computes wrongly: its "${call}"`),
  );

  test('catch a validation error', () =>
    expect(testAll(replacing('@binding(0)', '@binding(17)'))).rejects.toThrow(/refused its work/));
});

describe('a run', () => {
  test.each([
    ['refined', KNOTS, DISPERSIVE],
    ['paper', PATTERN, COSINE],
  ])('of %s is refused if its variant is broken, and runs without that variant', async (method, alter, antenna) => {
    const backend = await openWebGpu(await sharedDevice(adapters[0], alter));
    const { paths } = await estimate(sounding, { backend, method, maxPaths: 1 });
    expect(paths[0].azimuthDeg).toBeCloseTo(40, 0);
    await expect(estimate(sounding, { backend, method, antenna })).rejects.toThrow(/with an antenna is off/);
  });

  test('on an uneven sweep is refused if that variant is broken', async () => {
    const frequenciesHz = sounding.frequenciesHz.map((f, k) => f + 1e6 * Math.sin(k * k));
    const device = await sharedDevice(adapters[0], UNEVEN);
    await expect(estimate({ ...sounding, frequenciesHz }, { device })).rejects.toThrow(/with an uneven sweep is off/);
  });

  test('compiles the usual kernels ahead and others only at their use, and tests them once', async () => {
    const compiled = [];
    const device = await sharedDevice(adapters[0], (code) => {
      compiled.push(code);
      return code;
    });
    const backend = await openWebGpu(device);
    const ahead = compiled.splice(0);
    expect(ahead).toEqual(expect.arrayContaining([KERNELS.scan.code, KERNELS.climb.code]));
    const used = new Set();
    backend.gpu.observer = { dispatched: ({ kernel }) => used.add(kernel.code), read() {}, created() {} };
    const compare = vi.spyOn(CHECKS.correlate, 'answers');
    for (let run = 0; run < 2; run++) await estimate(sounding, { backend, antenna: DISPERSIVE, maxPaths: 1 });
    expect(compare).toHaveBeenCalledTimes(2); // once on the device, and once on the CPU
    // Only the plain variants are compiled ahead, and this antenna needs the others.
    const later = ALL.filter(
      ([, { code, variants }]) => used.has(code) && (variants.length > 0 || !ahead.includes(code)),
    );
    expect(compiled.toSorted()).toEqual(later.map(([, { code }]) => code).sort());
    expect([KERNELS.grid, KERNELS.match].some(({ code }) => used.has(code) || ahead.includes(code))).toBe(false);
  });
});
