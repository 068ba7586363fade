// The set-up of a link. Each end that is an array has set-ups of its own, on which all that concerns one end runs unchanged.
import { range } from 'd3-array';
import { sum } from '../../math/numbers.ts';
import { makeLinkSounder } from '../../model/link.ts';
import type { Link, Sounder } from '../../model/sounder.ts';
import { atPorts } from '../../model/sounder.ts';
import type { Sampling } from '../../model/sounding.ts';
import type { FullSettings } from '../settings.ts';
import { departureRanges, modelOf } from '../settings.ts';
import { COUPLING } from '../tuning.ts';
import type { SearchRanges } from '../types.ts';
import { seesDirections } from './domain.ts';
import { placesOf } from './places.ts';
import type { EndSetup, Setup } from './setup.ts';
import { delayReach, setupOf } from './setup.ts';

export function makeLinkSetup(sampling: Sampling, settings: FullSettings): Setup {
  const sounder = makeLinkSounder(sampling, modelOf(settings));
  const link = sounder.link as Link;
  const { azimuthDeg, elevationDeg, distanceM } = settings;
  const ranges: SearchRanges[] = [{ azimuthDeg, elevationDeg, distanceM }, departureRanges(settings)];
  if (link.isReversed) ranges.reverse();

  const endSetup = (i: number, delayNs: SearchRanges['delayNs']): EndSetup => {
    const own = { ...settings, ...ranges[i], delayNs };
    const ports = setupOf(link.ends[i], own);
    const places = placesOf(link.ends[i], link.ports[i]);
    if (places.firstPorts.length === ports.sounder.elements) return { ports, search: ports, places };
    return { ports, search: setupOf(atPorts(link.ends[i], places.firstPorts), own, ports.domain), places };
  };
  const first = endSetup(0, settings.delayNs);
  const second = link.isReversed || seesDirections(link.ends[1]) ? endSetup(1, lagsNs(link.ends[1])) : undefined;
  return {
    ...first.ports,
    sounder,
    domain: { ...first.ports.domain, departure: second?.ports.domain },
    reachS: delayReach(sounder, first.ports.tables[0], COUPLING.negligible),
    threshold: linkThreshold(link, first, second),
    ends: second ? [first, second] : [first],
  };
}

/** The delays at which a path may show at the second end's centroid, once it is at 0 at one of its ports. */
function lagsNs({ radiusM, waveSpeed, band, spacing }: Sounder): [number, number] {
  const reachS = Math.min((2 * radiusM) / waveSpeed + 4 / band.widthHz, 0.5 / spacing.stepHz);
  return [-1e9 * reachS, 1e9 * reachS];
}

/**
 * Each direction of departure gives noise new peaks, as each of arrival does. And q gains in place of one raise the
 * chance of passing T by the factor T^(q - 1) / (q - 1)!.
 */
function linkThreshold({ ports }: Link, first: EndSetup, second?: EndSetup): number {
  const gains = ports.map((own) =>
    own.some(({ pattern, slant }) => pattern?.kind === 'polarised' || slant !== own[0].slant) ? 2 : 1,
  );
  const alone = first.ports.threshold;
  const departures = second?.ports.countCells(second.ports.metric, Math.PI / (4 * alone)) ?? 1;
  const withDepartures = alone + Math.log(Math.max(1, departures));
  return withDepartures + sum(range(1, gains[0] * gains[1]).map((n) => Math.log(withDepartures / n)));
}
