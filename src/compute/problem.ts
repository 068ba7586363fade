import { rmsOffsetHz } from '../model/band/band.ts';
import type { Sounder } from '../model/sounder.ts';
import type { Sounding } from '../model/sounding.ts';
import type { Problem } from './backend.ts';

export function problemOf({ samples }: Sounding, sounder: Sounder, scale: number): Problem {
  const { positionsM, radiusM, waveSpeed, law, band, antenna } = sounder;
  const unitHz = rmsOffsetHz(band);
  return {
    samples,
    scale,
    positionsM,
    radiusM,
    waveSpeed,
    offsetsHz: band.offsetsHz,
    abscissa: band.offsetsHz.map((offset) => offset / unitHz),
    law,
    knots: antenna?.frequencyDependence?.knots ?? 1,
    knotPositions: antenna?.frequencyDependence?.knotPositions ?? new Float64Array(law.length),
    pattern: antenna?.sampled,
  };
}
