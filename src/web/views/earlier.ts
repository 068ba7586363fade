// What is offered of the soundings that were open before.
import { button, part } from '../dom.ts';
import { backTo, type Desk, openedFiles, readAs } from '../files/desk.ts';
import { titleOf } from '../files/parts.ts';

type Change = (now: Desk) => Desk;

/**
 * Gives a function to call when one source replaces another. It offers the last flags again, and the replaced sounding
 * itself, in case that was a mistake. `update` makes the chosen change.
 */
export function offerEarlier(update: (change: Change) => void): (before: Desk, next: Desk) => void {
  let [replaced, lastRead]: (Desk | undefined)[] = [];
  const link = (label: string, earlier: Desk | undefined, change: (earlier: Desk, now: Desk) => Desk): Node[] => {
    if (!earlier) return [];
    const follow = (): void => {
      element.remove();
      part('estimate').focus();
      update((now) => change(earlier, now));
    };
    const element = button(label, follow, { class: 'link' });
    return [element];
  };
  return (before, next) => {
    if (openedFiles(before).length > 0) replaced = before;
    if (replaced && Object.keys(replaced.sourceFlags).length > 0) lastRead = replaced;
    part('earlier').replaceChildren(
      ...link('Read it as the last file was read', openedFiles(next).length > 0 ? lastRead : undefined, readAs),
      ...link(`Go back to ${replaced && titleOf(replaced)}`, replaced, backTo),
    );
  };
}
