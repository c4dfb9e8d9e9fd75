import type { Command } from 'commander';
import { duplicates } from '../../../operations/contacts/merge.js';
import type { DuplicatePair } from '../../../operations/contacts/results.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { bookOption, isolatedOption } from '../../options.js';
import { table } from '../../render/columns.js';
import { count, print, printJson, warn } from '../../terminal.js';

const WORDS: Readonly<Record<DuplicatePair['reasons'][number]['kind'], string>> = {
  email: 'same email',
  phone: 'same phone',
  name: 'same name',
  'name-order': 'same name in another order',
  'similar-name': 'similar name',
};

async function run({ book, isolated, json }: { book?: string; isolated?: true; json?: true }): Promise<void> {
  const notes: string[] = [];
  const onPassedOver = (values: number, limit: number) =>
    notes.push(
      `Passed over: ${count(values, 'name, email or phone', 'names, emails or phones')} that more than ${limit} contacts share.`,
    );
  const pairs = await withWorkspace((workspace) => duplicates(workspace, { book, isolated }, { onPassedOver }));
  if (json) printJson(pairs);
  else {
    const rows = pairs.map(({ contacts, reasons }) => [
      ...contacts.map(({ name, handle }) => `${name} (${handle})`),
      reasons.map(({ kind, value }) => (value ? `${WORDS[kind]} ${value}` : WORDS[kind])).join(', '),
    ]);
    print(table(rows));
    const [first] = pairs;
    const example = first?.contacts.map(({ handle }) => handle).join(' ');
    warn(
      first ? `${count(pairs.length, 'pair')}. \`tempodex merge ${example}\` joins the first.` : 'No duplicates found.',
    );
  }
  warn(...notes);
}

export function define(command: Command): void {
  withExamples(withJson(command), 'duplicates', 'duplicates --book work --json')
    .description('Suggest pairs of contacts that may be one person, with the reason, the likeliest first.')
    .addOption(bookOption())
    .addOption(isolatedOption())
    .action(run);
}
