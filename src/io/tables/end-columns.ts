// Which end a column's heading speaks of. One table may describe both, as rx_x and tx_x do.
import { namesRole } from '../headings.ts';
import type { TableFile } from '../source.ts';
import { wordsOf } from '../units.ts';
import { PLACE_ROLES } from './position-table.ts';

interface Headed {
  readonly name: string;
}

const [TX, RX] = [/^(tx|transmitter)$/, /^(rx|receiver)$/];

export const isTransmitters = ({ name }: Headed): boolean => wordsOf(name).some((word) => TX.test(word));

/** A heading's words but for the one that names its end. */
export const ownWords = ({ name }: Headed): string[] =>
  wordsOf(name).filter((word) => !TX.test(word) && !RX.test(word));

export const isPlace = (column: Headed): boolean =>
  PLACE_ROLES.some((role) => namesRole(ownWords(column).join(' '), role));

/** A transmitter's column under the heading that the receiver's would have: x_mm for tx_x_mm, and element for tx. */
export function asReceivers<Each extends Headed>(column: Each): Each {
  return {
    ...column,
    name: column.name.replace(/[\W_]+(transmitter|tx)(?![a-z])|(transmitter|tx)[\W_]*/i, '') || 'element',
  };
}

/** The table as the transmitter's flags read it. Where it has columns of both ends, the receiver's are left out. */
export function forTransmitter(table: TableFile): TableFile {
  // A number after tx, as in tx2_re, labels measured values.
  const isOwn = (column: Headed): boolean => isTransmitters(column) && !/\d/.test(column.name);
  const own = [...table.columns, ...table.textColumns].filter(isOwn);
  if (own.length === 0) return table;
  const isOthers = (column: Headed): boolean =>
    wordsOf(column.name).some((word) => RX.test(word)) ||
    own.some((each) => String(ownWords(each)) === String(ownWords(column)) || (isPlace(each) && isPlace(column)));
  const taken = <Each extends Headed>(columns: readonly Each[]): Each[] =>
    columns.flatMap((column) => (isOwn(column) ? [asReceivers(column)] : isOthers(column) ? [] : [column]));
  const columns = taken(table.columns);
  return { ...table, columns: columns.length > 0 ? columns : table.columns, textColumns: taken(table.textColumns) };
}
