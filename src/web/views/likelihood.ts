import type { Estimate } from '../../estimate/types.ts';
import { figureOf } from '../../figures/dom.ts';
import { likelihoodPanel } from '../../figures/likelihood.ts';
import { checkbox, h } from '../dom.ts';
import type { Engine } from '../engine.ts';
import { failureOf } from '../failure.ts';

const CAPTION =
  'How well a path at each point would match the sounding. The cross is the estimate, and the two parameters that a ' +
  'map does not show are held at its values. A ridge runs along values that the array can hardly tell apart.';

/** The likelihood around the selected path. */
export function likelihoodView(
  engine: Engine,
  estimate: Estimate,
): { element: HTMLElement; show(index: number): void } {
  const alone = checkbox('Subtract the other paths first', true);
  const holder = h('div', {}, h('p', { class: 'pending' }, 'Computing the likelihood…'));
  const element = h('div', { class: 'likelihood' }, holder, alone.label);
  let selected = 0;
  let working = false;

  const draw = async (index: number): Promise<HTMLElement> => {
    try {
      const cuts = await engine.ask('cuts', { index, alone: alone.box.checked });
      const path = estimate.paths[index];
      const panels = cuts.map(({ rows, volume }) => likelihoodPanel(volume, rows, 'azimuthDeg', document, path));
      const title = `Likelihood around path ${index + 1}`;
      return figureOf({ id: `likelihood-path${index + 1}`, title, caption: CAPTION, panels }, document);
    } catch (error) {
      const text = `The likelihood could not be computed. ${failureOf(error).message} Select a path to try again.`;
      return h('p', { class: 'pending', role: 'alert' }, text);
    }
  };

  /** A held arrow key selects faster than the cuts are made, so only the latest wish is served. */
  const update = async (): Promise<void> => {
    if (working) return;
    working = true;
    element.ariaBusy = 'true';
    const wish = (): string => `${selected} ${alone.box.checked}`;
    for (let drawn = ''; drawn !== wish(); ) {
      drawn = wish();
      const figure = await draw(selected);
      if (drawn === wish()) holder.replaceChildren(figure);
    }
    element.ariaBusy = 'false';
    working = false;
  };
  alone.box.addEventListener('change', update);

  return {
    element,
    show(index) {
      selected = index;
      void update();
    },
  };
}
