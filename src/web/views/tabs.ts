import { button, h, part } from '../dom.ts';

const TITLES = { sounding: 'Sounding', estimate: 'Paths', compare: 'Comparison' } as const;
export type TabName = keyof typeof TITLES;

export interface Tabs {
  /** Gives a tab its content, or takes the tab away. */
  fill(name: TabName, content: HTMLElement | undefined): void;
  show(name: TabName): void;
}

export function createTabs(): Tabs {
  const tabs = Object.entries(TITLES).map(([name, title]) => {
    const ids = { tab: `tab-${name}`, view: `view-${name}` };
    const attributes = { id: ids.tab, role: 'tab', 'aria-controls': ids.view, hidden: '' };
    const tab = button(title, () => show(name), attributes);
    return {
      name,
      tab,
      view: h('section', { id: ids.view, role: 'tabpanel', 'aria-labelledby': ids.tab, hidden: '' }),
    };
  });

  function show(wanted: string): void {
    part('welcome').hidden = true;
    for (const { name, tab, view } of tabs) {
      if (name === wanted && view.hidden) view.parentElement?.scrollTo(0, 0);
      view.hidden = name !== wanted;
      tab.tabIndex = name === wanted ? 0 : -1;
      tab.setAttribute('aria-selected', String(name === wanted));
    }
  }

  part('tabs').append(...tabs.map(({ tab }) => tab));
  part('welcome').after(...tabs.map(({ view }) => view));
  part('tabs').addEventListener('keydown', ({ key, target }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const present = tabs.filter(({ tab }) => !tab.hidden);
    const next = present[(present.findIndex(({ tab }) => tab === target) + step + present.length) % present.length];
    show(next.name);
    next.tab.focus();
  });

  return {
    show,
    fill(wanted, content) {
      for (const { tab, view } of tabs.filter(({ name }) => name === wanted)) {
        view.replaceChildren(...(content ? [content] : []));
        tab.hidden = !content;
        if (!content && !view.hidden) show('sounding');
      }
    },
  };
}
