// The normal equations of a path and the faults, against finite differences of `synthesize`.
import { expect, test } from 'vitest';
import { jointEquations } from '../../../src/estimate/calibration/joint-equations.ts';
import { catalogueFor } from '../../../src/estimate/space/faults/blocks.ts';
import { dotProduct } from '../../../src/math/numbers.ts';
import { pathOf } from '../../../src/model/path/path-of.ts';
import { synthesize } from '../../../src/model/path/synthesize.ts';
import { relativeError } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { componentOf, fitOf, rigOf } from '../support.js';

test.each(['ring', 'cloud'])(
  "on a %s, the faults' gradient and information are those of the signal model",
  async (name) => {
    const rig = rigOf(name);
    const truth = [pathAt(30, 25, 2, 3, 10), pathAt(38, 25, 2, 3.2, 8, 2)];
    const sounding = soundingOf(rig.sampling, truth);
    const fit = fitOf(rig, sounding);
    await fit.update(
      [],
      truth.map((path) => componentOf(rig, path, { re: 9, im: -4 })),
    );
    const {
      blocks,
      scales: [scale],
    } = catalogueFor(fit.setup);
    const unknowns = [scale, ...blocks].map((block) => block.unknowns.at(-1));
    const { hessian, gradient, own, units } = jointEquations(fit.setup, fit.paths, unknowns);

    const paths = fit.paths.map((path) => pathOf(path, fit.setup.sounder, 1));
    const channel = synthesize(paths, rig.sampling);
    const residual = channel.map((x, i) => fit.scale * sounding.samples[i] - x);
    const columns = unknowns.map(({ effect, shape }, u) => {
      const [faults, step] = [{}, 1e-5 / units[own + u]];
      effect.addTo(
        faults,
        shape.map((x) => step * x),
      );
      return synthesize(paths, rig.sampling, { faults }).map((x, i) => (x - channel[i]) / 1e-5);
    });
    // The equations leave out that a moved element is also nearer or farther: 1 / (k d) is 1e-3. The lag tables err as much.
    expect(
      relativeError(
        gradient.slice(own),
        columns.map((column) => dotProduct(column, residual)),
      ),
    ).toBeLessThan(5e-3);
    const information = unknowns.flatMap((_, u) => [
      ...hessian.subarray((own + u) * gradient.length + own, (own + u + 1) * gradient.length),
    ]);
    expect(
      relativeError(
        information,
        columns.map((a) => columns.map((b) => dotProduct(a, b))),
      ),
    ).toBeLessThan(5e-3);

    // A path's first two unknowns change its signal by unit energy: in phase, and in quadrature.
    const signals = paths.flatMap((path) => {
      const signal = synthesize([path], rig.sampling);
      const unit = signal.map((x) => x / Math.sqrt(dotProduct(signal, signal)));
      return [unit, unit.map((_, i) => (i & 1 ? unit[i - 1] : -unit[i + 1]))];
    });
    const couplings = [0, 1, own / 2, own / 2 + 1].flatMap((row) => [
      ...hessian.subarray(row * gradient.length + own, (row + 1) * gradient.length),
    ]);
    expect(
      relativeError(
        couplings,
        signals.map((a) => columns.map((b) => dotProduct(a, b))),
      ),
    ).toBeLessThan(1e-2);
  },
);
