import { edgeSlopeDeg, spectrumRangeDb } from '../../analysis/factors.ts';
import { visibilityText } from '../../analysis/visibility.ts';
import { fromTransmitter, measuresArrivals } from '../../estimate/totals/departures.ts';
import type { Deviations, Estimate, EstimatedCluster, EstimatedPath, Total } from '../../estimate/types.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { squared } from '../../math/complex.ts';
import { decibels, extent } from '../../math/numbers.ts';
import { hasDirection, type Patch } from '../../model/diffuse-cluster.ts';
import { counted } from '../../plural.ts';

/** Lines of cells in columns: to the right, but for the columns listed in `left`. */
export function columns(rows: readonly (readonly string[])[], left: readonly number[] = []): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell: string, i: number): string =>
    left.includes(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** With that many decimals, and never "-0.00". */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}

/** Two significant figures, so that a small deviation is never shown as 0. */
function deviation(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '-';
  return value >= 1e-4 && value < 1e5 ? String(Number(value.toPrecision(2))) : value.toExponential(0);
}

type Parameter<Key> = readonly [key: Key, title: string, unit: string, decimals: number];

const PLACE: readonly Parameter<Exclude<keyof Deviations, 'delayNs'>>[] = [
  ['azimuthDeg', 'azimuth', 'deg', 2],
  ['elevationDeg', 'elevation', 'deg', 2],
  ['distanceM', 'distance', 'm', 2],
];
const PARAMETERS: readonly Parameter<keyof Deviations>[] = [...PLACE, ['delayNs', 'delay', 'ns', 3]];

type Heading = readonly [title: string, unit?: string];

const headingsOf = (parameters: readonly Parameter<string>[]): Heading[] =>
  parameters.flatMap(([, title, unit]): Heading[] => [[title, unit], ['std']]);

/** Each parameter's value and its deviation. */
function cellsOf<Key extends string>(
  parameters: readonly Parameter<Key>[],
  end: Readonly<Record<Key, number | null>> & { readonly std: Readonly<Record<Key, number | null>> },
): string[] {
  return parameters.flatMap(([key, , , decimals]) => {
    const value: number | null = end[key];
    return [value === null ? 'plane' : fixed(value, decimals), deviation(end.std[key])];
  });
}

/** A numbered row for each path that has cells, and then a blank line. Empty if no path has any. */
function section(
  paths: readonly EstimatedPath[],
  caption: string,
  headings: readonly Heading[],
  cells: (path: EstimatedPath) => readonly string[] | undefined,
): string {
  const rows = paths.flatMap((path, i) => {
    const own = cells(path);
    return own ? [[`${i + 1}`, ...own]] : [];
  });
  if (rows.length === 0) return '';
  const head = [
    ['path', ...headings.map(([title]) => title)],
    ['', ...headings.map(([, unit = '']) => unit)],
  ];
  return `${caption && `${caption}:\n`}${columns([...head, ...rows])}\n`;
}

function arrivals(paths: readonly EstimatedPath[], caption: string): string {
  const shifts: Heading[] = paths.some(({ dopplerHz }) => dopplerHz !== undefined) ? [['Doppler', 'Hz'], ['std']] : [];
  return section(
    paths,
    caption,
    [...headingsOf(PARAMETERS), ...shifts, ['power', 'dB'], ['SNR', 'dB'], ['']],
    (path) => [
      ...cellsOf(PARAMETERS, path),
      ...(shifts.length > 0 ? [fixed(path.dopplerHz ?? 0, 2), deviation(path.std.dopplerHz ?? null)] : []),
      fixed(path.powerDb, 1),
      fixed(path.snrDb, 1),
      (path.suspect ? '?' : '') + (path.visibility || path.departure?.visibility ? '*' : ''),
    ],
  );
}

function departures(paths: readonly EstimatedPath[]): string {
  const headings: Heading[] = [...headingsOf(PLACE), ['kind'], ['roll', 'deg'], ['parity']];
  return section(paths, 'Departure', headings, ({ departure, kind, specular }) => {
    const turn = specular ? [fixed(specular.rollDeg, 1), `${specular.parity}`] : ['-', '-'];
    return departure && [...cellsOf(PLACE, departure), kind ?? '-', ...turn];
  });
}

/** Of scattered paths only: a specular path's sources are images. */
function bounces(paths: readonly EstimatedPath[]): string {
  const headings = ['first', 'last'].flatMap((which): Heading[] => [
    [`${which} x`, 'm'],
    ['y', 'm'],
    ['z', 'm'],
  ]);
  const caption = "Bounces, the first in the transmitter's coordinates and the last in the receiver's";
  return section(paths, caption, headings, ({ kind, departure, sourceM }) =>
    kind === 'scattered'
      ? [departure?.sourceM, sourceM].flatMap((point) => point?.map((x) => fixed(x, 2)) ?? ['-', '-', '-'])
      : undefined,
  );
}

function polarisations(paths: readonly EstimatedPath[]): string {
  const matrices = paths.flatMap(({ polarisation }) => (polarisation ? [polarisation] : []));
  if (matrices.length > 0 && !matrices.flat(2).some(Boolean))
    return 'Polarisation: the ports measure only mixtures of theta and phi, so no entry of a matrix is known.\n\n';
  const headings = ['theta-theta', 'theta-phi', 'phi-theta', 'phi-phi'].flatMap((entry): Heading[] => [
    [entry, 'dB'],
    ['', 'deg'],
  ]);
  return section(paths, 'Polarisation, as received-sent', [...headings, ['XPR', 'dB']], ({ polarisation, xprDb }) => {
    const entries = polarisation?.flat().flatMap((entry) => {
      if (!entry) return ['-', '-'];
      return [fixed(decibels(squared(entry)), 1), fixed(Math.atan2(entry.im, entry.re) / RADIANS_PER_DEGREE, 0)];
    });
    return entries && [...entries, typeof xprDb === 'number' ? fixed(xprDb, 1) : '-'];
  });
}

function spectra(paths: readonly EstimatedPath[]): string {
  return section(paths, 'Gain over the band', [['range', 'dB'], ['exponent'], ['std']], (path) => {
    const { spectrum, spectrumExponent: exponent = null, std } = path;
    if (!spectrum) return undefined;
    return [
      fixed(spectrumRangeDb(path), 1),
      exponent === null ? '-' : fixed(exponent, 2),
      deviation(std.spectrumExponent ?? null),
    ];
  });
}

/** `ends` are the paths as one end sees them. */
function edges(ends: readonly EstimatedPath[], caption: string): string {
  const headings: Heading[] = [['to edge', 'm'], ['std'], ['to source', 'm'], ['std'], ['slope', 'deg']];
  return section(ends, caption, headings, ({ radiiM, edgeAxis, std }) => {
    const radii = radiiM?.flatMap((radius, i) => [
      radius === null ? 'inf' : fixed(radius, 2),
      deviation(std.radiiM?.[i] ?? null),
    ]);
    return radii && [...radii, edgeAxis ? fixed(edgeSlopeDeg(edgeAxis), 0) : '-'];
  });
}

function patchText({ azimuthDeg, azimuthSpreadDeg, elevationDeg, elevationSpreadDeg }: Patch): string {
  const angle = (name: string, mean: number | null, spread: number | null): string[] =>
    mean === null || spread === null ? [] : [`${name} ${fixed(mean, 1)} +- ${fixed(spread, 1)}`];
  const angles = [
    ...angle('azimuth', azimuthDeg, azimuthSpreadDeg),
    ...angle('elevation', elevationDeg, elevationSpreadDeg),
  ];
  return angles.length > 0 ? `${angles.join(', ')} deg` : 'no direction';
}

function clusterLine(cluster: EstimatedCluster): string {
  const { fraction, onsetNs, decayNs, departure } = cluster;
  const leaving = departure && hasDirection(departure) ? [`departs at ${patchText(departure)}`] : [];
  const arriving = hasDirection(cluster) || leaving.length === 0 ? [patchText(cluster)] : [];
  return `- ${fixed(100 * fraction, 2)}% from ${fixed(onsetNs, 1)} ns, decaying in ${fixed(decayNs, 1)} ns: ${[...arriving, ...leaving].join('; ')}`;
}

function totalLine(total: Total): string {
  const values = [
    ['delay spread', total.delaySpreadNs, 'ns'],
    ['azimuth spread', total.azimuthSpreadDeg, 'deg'],
    ['elevation spread', total.elevationSpreadDeg, 'deg'],
    ['azimuth spread of departure', total.txAzimuthSpreadDeg ?? null, 'deg'],
    ['elevation spread of departure', total.txElevationSpreadDeg ?? null, 'deg'],
    ['K-factor', total.kFactorDb, 'dB'],
  ] as const;
  const known = values.flatMap(([name, value, unit]) => (value === null ? [] : [`${name} ${fixed(value, 1)} ${unit}`]));
  return `Paths and diffuse part together: ${known.join(', ')}.`;
}

/** The paths with their standard deviations, the fit and the sounder's faults, as text for a terminal. */
export function pathTable(estimate: Estimate): string {
  const { paths, powerExtraction, noisePower, diffuse, total, stopReason, selfCalibration } = estimate;
  const leaving = paths.map(fromTransmitter);
  const ofLink = departures(paths) + bounces(paths) + polarisations(paths);
  const tables = [
    measuresArrivals(paths)
      ? arrivals(paths, ofLink && 'Arrival') + ofLink
      : arrivals(leaving, 'Departure') + polarisations(paths),
    spectra(paths),
    edges(paths, 'Radii of waves from edges'),
    edges(leaving, 'Radii of waves from edges, at the transmitter'),
  ];
  const lines = paths.flatMap(({ suspect }, i) => (suspect ? [`? Path ${i + 1} is suspect: ${suspect}`] : []));
  for (const [i, path] of paths.entries()) {
    for (const [end, where] of [
      [path, ''],
      [leaving[i], ' at the transmitter'],
    ] as const) {
      const cause = end.clearance ? ', past a knife edge' : '';
      if (end.visibility) lines.push(`* Path ${i + 1} is partly visible${where}${cause}: ${visibilityText(end)}`);
      if (end.taperDb) {
        const [low, high] = extent(end.taperDb);
        lines.push(
          `* Path ${i + 1} tapers by ${fixed(high - low, 1)} dB over the array${where}, as with directive elements`,
        );
      }
    }
  }
  const share = `${fixed(100 * powerExtraction, 2)}% of the power`;
  const found = paths.length === 0 ? 'No path was found' : `${counted(paths.length, 'path')} with ${share}`;
  lines.push(`${found}. Noise: ${fixed(decibels(noisePower), 1)} dB a sample.`);
  if (diffuse) {
    const decay = diffuse.decayNs === null ? '' : `, decaying in ${fixed(diffuse.decayNs, 1)} ns`;
    const power = `${fixed(100 * diffuse.fraction, 2)}% of the power`;
    lines.push(`Diffuse part: ${power}, from ${fixed(diffuse.onsetNs, 1)} ns${decay}.`);
    lines.push(...(diffuse.clusters ?? []).map(clusterLine));
  }
  if (total && diffuse?.clusters) lines.push(totalLine(total));
  const { meanDopplerHz = null, dopplerSpreadHz = null } = total ?? {};
  const mean = meanDopplerHz === null ? '' : `mean ${fixed(meanDopplerHz, 2)} Hz, `;
  if (dopplerSpreadHz !== null)
    lines.push(`Doppler shifts of the paths: ${mean}spread ${fixed(dopplerSpreadHz, 2)} Hz.`);
  lines.push(`Stopped: ${stopReason}`);
  const findings = selfCalibration?.findings ?? [];
  if (findings.length > 0)
    lines.push(
      '',
      estimate.settings.faults ? 'Known faults, with any that self-calibration found:' : 'Self-calibration found:',
      ...findings.map((finding) => `- ${finding}`),
    );
  return `${tables.join('')}${lines.join('\n')}\n`;
}
