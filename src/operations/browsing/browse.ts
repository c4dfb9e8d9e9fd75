import { groupBy } from '../../base/group-by.js';
import { covers } from '../../books/records/record.js';
import { directoryOf, groupNamesOn, type Spell } from '../../books/search/directory.js';
import { findWho, matcherFor } from '../../books/search/search.js';
import { fold } from '../../history/facts/fold.js';
import { type BookPath, byTreeOrder, formatBookPath, lineOf, ROOT } from '../../schema/book-path.js';
import { validAt } from '../../schema/temporal.js';
import { optionalDay, scopeIn } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { Listing, Overview } from './results.js';

const LISTED = 100;

/** Those who match, by name. The first call reads every contact, and later ones only changes. */
export async function matchingSpells(
  { tree }: Workspace,
  input: InputOf<'browse'> & { isolated?: boolean },
): Promise<Spell[]> {
  const { query = '', group } = input;
  const { day, scope, context } = await tree.read(async (reader) => ({
    day: optionalDay(input.at) ?? reader.today,
    scope: scopeIn(reader, input),
    context: reader.context,
  }));
  const directory = await directoryOf(tree);
  const matches = matcherFor(query, context);
  const tests = [
    (spell: Spell) => validAt(spell, day),
    (spell: Spell) => spell.handle === query || matches(spell),
    (spell: Spell) => spell.books.some((book) => covers(scope, book)),
  ];
  if (group !== undefined) {
    const [groupsOf, wanted] = [groupNamesOn(directory, day), fold(group)];
    tests.push((spell) => groupsOf(spell).some((name) => fold(name) === wanted));
  }
  return directory.spells.filter((spell) => tests.every((test) => test(spell)));
}

/** `people` for a caller that asks again and again. */
export async function browse(workspace: Workspace, input: InputOf<'browse'>): Promise<Listing> {
  const { start = 0, count = LISTED } = input;
  const found = await matchingSpells(workspace, input);
  return {
    total: found.length,
    people: found
      .slice(start, start + count)
      .map(({ id, handle, name, detail, photo }) => ({ id, handle, name, detail, photo })),
    ...(input.ids && { ids: found.map(({ id }) => id) }),
  };
}

function totalsByBook(spells: readonly Spell[]): Map<BookPath, number> {
  const totals = new Map<BookPath, number>();
  // Most contacts are in the same few books.
  for (const alike of groupBy(spells, ({ books }) => books.join('\0')).values())
    for (const path of new Set(alike[0]?.books.flatMap(lineOf)))
      totals.set(path, (totals.get(path) ?? 0) + alike.length);
  return totals;
}

/** Names that differ only in case or accents are one group, as they are in a sync. */
function totalsByGroup(spells: readonly Spell[], groupsOf: (spell: Spell) => readonly string[]): Overview['groups'] {
  const groups = new Map<string, { name: string; members: Set<Spell> }>();
  for (const spell of spells) {
    for (const name of groupsOf(spell)) {
      const key = fold(name);
      const group = groups.get(key) ?? { name, members: new Set() };
      group.members.add(spell);
      groups.set(key, group);
    }
  }
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { name, members }]) => ({ name, total: members.size }));
}

export async function overview({ tree }: Workspace, { at, who }: InputOf<'overview'>): Promise<Overview> {
  const { today, paths, only } = await tree.read(async (reader) => ({
    today: reader.today,
    paths: reader.head.books,
    only: who === undefined ? undefined : (await findWho(reader, who)).id,
  }));
  const day = optionalDay(at) ?? today;
  const directory = await directoryOf(tree);
  const spells = directory.spells.filter((spell) => (!only || spell.id === only) && validAt(spell, day));
  const totals = totalsByBook(spells);
  return {
    today,
    firstDay: directory.firstDay,
    lastDay: directory.lastDay,
    books: [ROOT, ...paths]
      .sort(byTreeOrder)
      .map((path) => ({ path: formatBookPath(path), total: totals.get(path) ?? 0 })),
    groups: totalsByGroup(spells, groupNamesOn(directory, day)),
  };
}
