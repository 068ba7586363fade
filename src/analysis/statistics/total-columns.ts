// The total spreads and K-factor by their names in flat tables, where the plain names are of the paths alone.
import type { Total } from '../../estimate/types.ts';

const TOTAL_COLUMNS = {
  totalDelaySpreadNs: 'delaySpreadNs',
  totalAzimuthSpreadDeg: 'azimuthSpreadDeg',
  totalElevationSpreadDeg: 'elevationSpreadDeg',
  totalKFactorDb: 'kFactorDb',
} as const satisfies Record<string, keyof Total>;

/** These follow if a sounding has both ends. */
const TOTAL_LINK_COLUMNS = {
  totalTxAzimuthSpreadDeg: 'txAzimuthSpreadDeg',
  totalTxElevationSpreadDeg: 'txElevationSpreadDeg',
} as const satisfies Record<string, keyof Total>;

export type TotalColumns = Readonly<
  Record<keyof typeof TOTAL_COLUMNS, number | null> & Partial<Record<keyof typeof TOTAL_LINK_COLUMNS, number | null>>
>;

const namesFor = (hasLinks: boolean): Record<string, keyof Total> => ({
  ...TOTAL_COLUMNS,
  ...(hasLinks && TOTAL_LINK_COLUMNS),
});

export const totalColumnNames = (hasLinks: boolean): string[] => Object.keys(namesFor(hasLinks));

export function totalColumns(total: Partial<Total> | null | undefined): TotalColumns {
  const names = Object.entries(namesFor(total?.txAzimuthSpreadDeg !== undefined));
  return Object.fromEntries(names.map(([name, key]) => [name, total?.[key] ?? null])) as TotalColumns;
}
