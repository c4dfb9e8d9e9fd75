import type { Command } from 'commander';
import { membersAmong } from '../../books/groups/groups.js';
import { type ContactRecord, existsOn, nameOn } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import { describe } from '../../history/facts/describe.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import { bareUid } from '../../history/facts/properties.js';
import { formatBookPath, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { parseDay } from '../arguments.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { timelineOf } from '../render/timeline.js';
import { print, printJson, warn } from '../terminal.js';

function recordJson(record: ContactRecord, today: Day, at: Day | undefined) {
  const facts = record.facts.filter((fact) => !at || holdsOn(fact, at));
  return {
    id: record.id,
    handle: record.handle,
    uid: record.uid,
    name: nameOn(record, at ?? today),
    books: record.books.map(formatBookPath),
    aliases: record.aliases,
    deletedOn: record.effective.until ?? null,
    facts: facts.map((fact) => ({
      ...describe(fact),
      from: fact.from ?? null,
      until: fact.until ?? null,
      source: fact.source,
    })),
    contact: record.contact ?? null,
  };
}

async function run(who: readonly string[], { at, json }: { at?: Day; json?: true }): Promise<void> {
  const { record, members, today } = await withWorkspace(({ tree }) =>
    tree.read(async (reader) => {
      const found = await findWho(reader, who.join(' '));
      return { record: found, members: await membersAmong(reader, { book: ROOT }, found.facts), today: reader.today };
    }),
  );
  const nameFor = ({ property }: Fact) => {
    const member = property.name.endsWith('MEMBER') ? members.get(bareUid(property.value)) : undefined;
    return member && nameOn(member, at ?? today);
  };
  if (json) printJson(recordJson(record, today, at));
  else print(timelineOf(record, { today, at, columns: process.stdout.columns || 100, nameFor }));
  if (!existsOn(record, today)) warn(`This contact is deleted. \`tempodex restore ${record.handle}\` brings it back.`);
}

export function define(command: Command): void {
  withExamples(withJson(command), 'show ada-lovelace', 'show ada@example.org --at 2021-06')
    .argument('<who...>', 'a handle, UID, email, phone or unique name')
    .option('--at <date>', 'only what was true on this day', parseDay)
    .action(run);
}
