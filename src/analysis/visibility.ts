import type { Path } from '../model/path/path.ts';

/** An element sees a path from half its amplitude on, which is the field at the geometric edge of a shadow. */
const SEEN_FROM = 0.5;

/** The share of the elements that receive a path within 6 dB of the element which sees it best. */
export function visibleShare({ visibility }: Pick<Path, 'visibility'>): number {
  return visibility ? visibility.filter((amplitude) => amplitude >= SEEN_FROM).length / visibility.length : 1;
}

export function isPartlyVisible({ visibility, departure }: Pick<Path, 'visibility' | 'departure'>): boolean {
  return Boolean(visibility ?? departure?.visibility);
}

/** What to say of a partly visible path. */
export function visibilityText(path: Pick<Path, 'visibility'>): string {
  const elements = path.visibility?.length ?? 0;
  return `${Math.round(visibleShare(path) * elements)} of ${elements} elements see it within 6 dB`;
}
