// The set-up that a sounding and its settings call for.
import { lessCables } from '../../model/cables.ts';
import { inOrderOf } from '../../model/link.ts';
import { makeSounder } from '../../model/sounder.ts';
import { isLink, type Sampling } from '../../model/sounding.ts';
import type { FullSettings } from '../settings.ts';
import { modelOf } from '../settings.ts';
import { makeLinkSetup } from './link-setup.ts';
import type { Setup } from './setup.ts';
import { calibrated, setupOf } from './setup.ts';

/** It is for a sounding `withoutCables`. */
export function makeSetup(sampling: Sampling, settings: FullSettings): Setup {
  const stated = isLink(sampling, settings)
    ? makeLinkSetup(sampling, settings)
    : setupOf(makeSounder(sampling, modelOf(settings)), settings);
  return settings.faults ? calibrated(stated, inOrderOf(stated.sounder, lessCables(settings.faults))) : stated;
}

const latest = new WeakMap<object, { readonly key: string; readonly setup: Setup }>();

/** As `makeSetup`, but gives the same set-up again while `owner` is asked for the same one. It lives as long as that. */
export function setupFor(owner: object, sampling: Sampling, settings: FullSettings): Setup {
  const { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg } = sampling;
  const lists = { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg };
  const key = JSON.stringify([Object.values(lists).map((list) => list && [...list]), settings]);
  const known = latest.get(owner);
  if (known?.key === key) return known.setup;
  // A copy, so that the caller may change its arrays afterwards.
  const setup = makeSetup({ ...lists, frequenciesHz: frequenciesHz.slice() }, structuredClone(settings));
  latest.set(owner, { key, setup });
  return setup;
}
