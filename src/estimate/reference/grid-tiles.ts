// Takes a whole grid through a backend, a tile of cells at a time.
import type { Grid } from '../../compute/backend.ts';
import type { Run } from '../run.ts';
import type { Setup } from '../space/setup.ts';
import { cellCount, cellsAt, type SpaceAxes } from './grid-axes.ts';
import { cheapestBlocks, type GridBlocks } from './grid-blocks.ts';

export interface GridTile extends Pick<Grid, 'cells' | 'shared'> {
  /** Each cell's place in the grid, as `cellsAt` counts them. */
  readonly places: readonly number[];
}

/** Gives the next tile, of about so many cells. */
type Cutter = (size: number) => GridTile;

/** Fewer look-ups than this take a tenth of a second, which does not repay planning and compiling the shared beams. */
const FEW_LOOKUPS = 3e7;
const [QUICKEST_MS, SLOWEST_MS] = [60, 250];

/**
 * Visits the tiles of a grid in turn, with the share of it that is then done. Each call of the backend is to have so
 * many delays. A tile grows or shrinks until it takes about a tenth of a second, which keeps a GPU busy, and keeps
 * progress and cancelling prompt on a CPU. No score depends on that.
 */
export async function inTiles(
  { run, setup }: { readonly run: Run; readonly setup: Setup },
  { axes, delays, calls = 1, mostLoss }: { axes: SpaceAxes; delays: number; calls?: number; mostLoss: number },
  visit: (tile: GridTile, done: number) => Promise<void>,
): Promise<void> {
  const [total, lookups] = [cellCount(axes), calls * (delays + 8) * setup.sounder.elements];
  const blocks = total * lookups > FEW_LOOKUPS ? cheapestBlocks(setup, axes, delays, mostLoss) : undefined;
  const next = cutterOf(setup, axes, blocks);
  let size = Math.ceil(FEW_LOOKUPS / lookups);
  for (let done = 0; done < total; ) {
    const started = performance.now();
    const tile = next(Math.min(size, total - done));
    done += tile.places.length;
    await visit(tile, done / total);
    const tookMs = performance.now() - started;
    if (tookMs < QUICKEST_MS) size = Math.min(2 ** 18, 2 * Math.max(size, tile.places.length));
    else if (tookMs > SLOWEST_MS) size = Math.ceil(size / 2);
    await run.pause();
  }
}

/** Without blocks, the tiles are summed directly. */
export const cutterOf = (setup: Setup, axes: SpaceAxes, blocks?: GridBlocks): Cutter =>
  blocks ? sharedCutter(setup, axes, blocks) : directCutter(axes);

function directCutter(axes: SpaceAxes): Cutter {
  let next = 0;
  return (size) => {
    const places = Array.from({ length: size }, () => next++);
    return { places, cells: cellsAt(axes, places) };
  };
}

function sharedCutter({ sounder: { band }, groups }: Setup, axes: SpaceAxes, blocks: GridBlocks): Cutter {
  const { subarrays, mostLoss } = blocks;
  const common = { order: groups.order, subarrays, meanHz: band.meanHz, spreadHz: band.spreadHz, mostLoss };
  const waiting = blocks[Symbol.iterator]();
  return (size) => {
    const [places, anchors, starts]: number[][] = [[], [], [0]];
    while (places.length < size) {
      const { value: block } = waiting.next();
      blocks.listPlaces(block, places);
      anchors.push(...block.anchor);
      starts.push(places.length);
    }
    const shared = { ...common, anchors: new Float32Array(anchors), starts: new Int32Array(starts) };
    return { places, cells: cellsAt(axes, places), shared };
  };
}
