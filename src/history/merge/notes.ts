import { escapeText, unescapeText } from '../../vcard/text.js';
import type { Item } from '../facts/item.js';
import { tidy } from '../facts/properties.js';

const linesOf = (note: Item | undefined) => (note?.property.value ? unescapeText(note.property.value).split('\n') : []);

/** A cleared note, which keeps the parameters of the one that it was. */
export function emptied(note: Item | undefined): Item {
  return { ...note, property: { ...note?.property, name: 'NOTE', value: '' } };
}

/**
 * Our note with their changes to `base` applied by line: a line they removed goes, and one they added follows the
 * line it follows in theirs. Where both rewrote a line both versions stay, and with no `base` the notes are joined.
 */
export function mergeNotes(base: Item | undefined, ours: Item, theirs: Item): Item {
  const theirLines = linesOf(theirs);
  const [inBase, inTheirs, inOurs] = [base, theirs, ours].map((note) => new Set(linesOf(note).map(tidy)));
  const additions = new Map<string | undefined, string[]>();
  // A new first line stays first if the two notes have anything in common; an unrelated note goes after ours.
  const top = theirLines.some((line) => tidy(line) !== '' && inOurs?.has(tidy(line))) ? '' : undefined;
  let anchor = top;
  for (const line of theirLines) {
    const text = tidy(line);
    if (text !== '' && inOurs?.has(text)) anchor = text;
    else if (!inOurs?.has(text) && !inBase?.has(text)) {
      if (!additions.has(anchor)) additions.set(anchor, []);
      additions.get(anchor)?.push(line);
    }
  }
  const following = (text: string | undefined) => {
    const lines = additions.get(text) ?? [];
    additions.delete(text);
    return lines;
  };
  const merged = [
    ...following(''),
    ...linesOf(ours).flatMap((line) => {
      const text = tidy(line);
      return inBase?.has(text) && !inTheirs?.has(text) ? [] : [line, ...following(text)];
    }),
    ...following(undefined),
  ];
  return { ...ours, property: { ...ours.property, value: escapeText(merged.join('\n')) } };
}
