// Lists in a flag's text. PowerShell passes `uca:720,0.5` on as `uca:720 0.5`, so blanks may stand for the commas.
import { frequencyScale, isUnit } from './units.ts';

/** Whether the word begins with a unit, or with a bare prefix as in `28 G:30 G`. */
function beginsWithUnit(word: string): boolean {
  const [start] = word.split(':');
  return isUnit(start) || frequencyScale(`${start}Hz`) !== undefined;
}

/**
 * The items between commas or, where there is no comma, between blanks. A blank before a unit or beside a colon stays
 * within its item. The two are never mixed, since `1,5 2,5` may be two numbers with decimal commas.
 */
export function listItems(text: string): string[] {
  if (text.includes(',')) return text.split(',').map((item) => item.trim());
  const items: string[] = [];
  for (const word of text.trim().split(/\s+/)) {
    const last = items.at(-1) ?? '';
    const goesOn = last.endsWith(':') || word.startsWith(':') || (/[\d.]$/.test(last) && beginsWithUnit(word));
    items.push(last && goesOn ? `${items.pop()} ${word}` : word);
  }
  return items;
}
