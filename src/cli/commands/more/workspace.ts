import { type Command, InvalidArgumentError } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import { readEditedIfThere } from '../../../config/private-file.js';
import { isHosted, needsDatabase } from '../../../config/workspace-name.js';
import type { Host } from '../../../operations/hosted/host.js';
import type * as Operations from '../../../operations/hosted/workspaces.js';
import { EXIT, onWait, withExamples, withJson } from '../../command.js';
import { table } from '../../render/columns.js';
import { count, number, print, printJson, safe, warn } from '../../terminal.js';

interface Options {
  readonly maxContacts?: number;
  readonly maxBytes?: number;
  readonly yes?: true;
  readonly json?: true;
}

const UNITS = ['', 'k', 'm', 'g', 't'];

async function withHost(work: (host: Host, operations: typeof Operations) => Promise<void>): Promise<void> {
  if (!isHosted(process.env)) throw needsDatabase();
  const { Host } = await import('../../../operations/hosted/host.js');
  const host = await Host.open({ onWait });
  await work(host, await import('../../../operations/hosted/workspaces.js'));
  await host.close();
}

function contactsIn(text: string): number {
  if (text === 'none') return Number.POSITIVE_INFINITY;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, or none.');
}

function bytesIn(text: string): number {
  if (text === 'none') return Number.POSITIVE_INFINITY;
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  const bytes = Math.round(Number(amount) * 1024 ** UNITS.indexOf(unit.toLowerCase()));
  if (Number.isSafeInteger(bytes)) return bytes;
  throw new InvalidArgumentError('Give a size such as 500M or 2G, or none.');
}

function quotaOf({ maxContacts, maxBytes }: Options) {
  const limit = (given: number | undefined) => (given === Number.POSITIVE_INFINITY ? null : given);
  return { maxContacts: limit(maxContacts), maxBytes: limit(maxBytes) };
}

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return power === 0 ? `${bytes} B` : `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power]?.toUpperCase()}iB`;
}

function printTable(workspaces: readonly Operations.WorkspaceSummary[]): void {
  const rows = workspaces.map(({ name, contacts, maxContacts, bytes, maxBytes }) => [
    name,
    maxContacts === null ? count(contacts, 'contact') : `${number(contacts)} of ${count(maxContacts, 'contact')}`,
    maxBytes === null ? sizeText(bytes) : `${sizeText(bytes)} of ${sizeText(maxBytes)}`,
  ]);
  print(table(rows));
}

const add = (name: string, options: Options) =>
  withHost(async (host, { addWorkspace }) => {
    const added = await addWorkspace(host, { name, ...quotaOf(options) });
    if (options.json) printJson(added);
    else print(`Added the workspace ${name}. Choose it with --workspace ${name}, or with TEMPODEX_WORKSPACE.`);
  });

const list = ({ json }: Options) =>
  withHost(async (host, { workspaces }) => (json ? printJson : printTable)(await workspaces(host)));

const quota = (name: string, options: Options) =>
  withHost(async (host, { setQuota }) => {
    const changed = await setQuota(host, { name, ...quotaOf(options) });
    if (options.json) printJson(changed);
    else printTable([changed]);
  });

const remove = (name: string, { yes, json }: Options) =>
  withHost(async (host, { removeWorkspace }) => {
    const removed = await removeWorkspace(host, { name, yes });
    if (json) printJson(removed);
    else
      print(`Removed the workspace ${name}, with ${count(removed.contacts, 'contact')}. Its remotes keep their cards.`);
  });

const settings = (name: string, file: string | undefined) =>
  withHost(async (host, { workspaceSettings, replaceWorkspaceSettings }) => {
    if (file === undefined) {
      const text = await workspaceSettings(host, { name });
      return print(text === '' ? [] : text.trimEnd().split(/\r?\n/).map(safe));
    }
    const text = await readEditedIfThere(file);
    if (text === undefined) {
      throw new TempodexError('usage', `There is no file ${file}.`, {
        hint: `Begin with \`tempodex workspace settings ${name} > FILE\`.`,
      });
    }
    const moved = await replaceWorkspaceSettings(host, { name, text, label: file });
    print(`Saved the settings of ${name}.`);
    for (const remote of moved)
      warn(
        `Remote "${remote}" has a new address or user, so a saved login was dropped. \`remote login\` saves another.`,
      );
  });

const rotate = ({ json }: Options) =>
  withHost(async (host) => {
    const result = await (await import('../../../operations/hosted/secrets.js')).rotateKey(host);
    if (result.unreadable.length > 0) process.exitCode = EXIT.failed;
    if (json) return printJson(result);
    print(`Sealed ${count(result.resealed, 'secret')} under the first key.`);
    if (result.unreadable.length === 0) print('No other key is needed now.');
    for (const { workspace, remote } of result.unreadable)
      warn(
        `No key opens the login of ${remote} in ${workspace}. Add its key, or run \`remote login ${remote}\` there.`,
      );
  });

function withQuota(command: Command): Command {
  return withJson(command)
    .option('--max-contacts <number>', 'how many contacts it may hold, or none', contactsIn)
    .option('--max-bytes <size>', 'how much it may hold with history and photos, such as 500M, or none', bytesIn);
}

export function define(command: Command): void {
  withExamples(command, 'workspace add north --max-contacts 5000', '--workspace north device add phone').description(
    "Manage the workspaces of the PostgreSQL database in TEMPODEX_DATABASE_URL. Each is one person's or one team's contacts, remotes and devices.",
  );
  const subcommand = (name: string, description: string, ...examples: string[]) =>
    withExamples(command.command(name).description(description), ...examples.map((example) => `workspace ${example}`));
  withQuota(subcommand('add <name>', 'make an empty workspace', 'add north')).action(add);
  withJson(subcommand('list', 'list the workspaces, with what each holds', 'list')).action(list);
  withQuota(subcommand('quota <name>', "change a workspace's limits", 'quota north --max-bytes 500M')).action(quota);
  subcommand(
    'settings <name> [file]',
    "print a workspace's remotes, time zone and region as YAML, or replace them from a file",
    'settings north > north.yaml',
    'settings north north.yaml',
  ).action(settings);
  withJson(subcommand('remove <name>', 'delete a workspace and all that it holds, for good', 'remove north --yes'))
    .option('--yes', 'remove it even though it is in use')
    .action(remove);
  withJson(
    subcommand('rotate-key', 'seal every saved login under the first key of TEMPODEX_SECRET_KEY', 'rotate-key'),
  ).action(rotate);
}
