import type { Command } from 'commander';
import { groupBy } from '../../../base/group-by.js';
import { check } from '../../../operations/contacts/check.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { bookOption, isolatedOption } from '../../options.js';
import { table } from '../../render/columns.js';
import { count, number, paint, print, printJson, safe } from '../../terminal.js';

interface Options {
  readonly book?: string;
  readonly isolated?: true;
  readonly json?: true;
}

async function run({ book, isolated, json }: Options): Promise<void> {
  let contacts = 0;
  const onChecked = (total: number) => {
    contacts = total;
  };
  const findings = await withWorkspace((workspace) => check(workspace, { book, isolated }, { onChecked }));
  if (json) return printJson(findings);
  const byContact = groupBy(findings, ({ handle }) => handle);
  for (const [handle, own] of byContact) {
    const rows = own.map(({ field, value, message }) => [field ?? 'card', value ?? '', message]);
    print(`${paint('bold', safe(own[0]?.name ?? ''))} (${safe(handle)})`, table(rows, '  '), '');
  }
  print(
    findings.length === 0
      ? `Checked ${count(contacts, 'contact')}; nothing needs attention.`
      : `${number(byContact.size)} of ${count(contacts, 'contact')} may need attention. \`tempodex edit HANDLE\` changes one.`,
  );
}

export function define(command: Command): void {
  withExamples(withJson(command), 'check', 'check --book family')
    .description(
      'List doubtful emails, phones, URLs and addresses, and cards that are not strict vCard 4.0. It first reads the whole store, and fails if a file is damaged.',
    )
    .addOption(bookOption())
    .addOption(isolatedOption())
    .action(run);
}
