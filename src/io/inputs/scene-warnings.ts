// Where a simulated sounding will not be what its flags and its paths suggest.
import { delayPeriodNs } from '../../model/band/fourier-pair.ts';
import type { Path } from '../../model/path/path.ts';
import { isPolarised } from '../../model/sounding.ts';
import type { Scene } from '../../simulate/scene.ts';
import { rounded } from '../messages.ts';
import { dopplerReach } from '../time/timing.ts';

export function sceneWarnings(scene: Scene): string[] {
  const { paths, frequenciesHz, slantDeg = [], txSlantDeg = [] } = scene;
  const warnings: string[] = [];
  const warnOf = (isAffected: (path: Path) => boolean, text: string): void => {
    const count = paths.filter(isAffected).length;
    if (count > 0) warnings.push(`warning: ${count} of the ${paths.length} ${text}`);
  };
  const periodNs = frequenciesHz.length > 1 ? delayPeriodNs(frequenciesHz) : Number.POSITIVE_INFINITY;
  warnOf(
    ({ delayNs }) => delayNs < 0 || delayNs >= periodNs,
    `delays lie outside the 0 to ${Number(periodNs.toPrecision(4))} ns that this band tells apart, and will wrap round. More --points widen it.`,
  );
  const reach = dopplerReach(scene);
  warnOf(
    ({ dopplerHz }) => Boolean(dopplerHz) && !scene.timesS,
    'paths have a Doppler shift, which has no effect without times. Give --snapshots and --snapshot-interval.',
  );
  if (reach) {
    warnOf(
      ({ dopplerHz = 0 }) => Math.abs(dopplerHz) > reach.rangeHz / 2,
      `Doppler shifts lie beyond the ${rounded(reach.rangeHz / 2, 4)} Hz either way that these snapshots tell apart. A shorter --snapshot-interval widens that.`,
    );
  }
  if ((scene.diffuse || scene.diffuseClusters) && scene.timesS && paths.some(({ dopplerHz }) => dopplerHz))
    warnings.push('warning: the paths move, but the diffuse power is the same in every snapshot.');
  if (isPolarised(scene, scene)) {
    warnOf(
      ({ polarisation }) => !polarisation,
      'paths have no matrix, so they keep their polarisation as a direct path does. --xpr draws one for them.',
    );
    warnOf(
      ({ polarisation }) => polarisation?.flat().includes(null) ?? false,
      'paths have a matrix that is known only in part. It holds only for the polarisations that measured it.',
    );
  } else if ([...slantDeg, ...txSlantDeg].some(Boolean)) {
    warnings.push(
      'warning: each end has one polarisation, so the slants have no effect and every path has its plain gain. Give one end two, as in --slant V,H.',
    );
  }
  return warnings;
}
