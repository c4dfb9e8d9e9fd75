import type { Command } from 'commander';
import { bookAdvice } from '../../../operations/books/advice.js';
import { addDevice, devices, removeDevice, resetDevicePassword } from '../../../operations/devices/devices.js';
import { adviceOnServer, deviceSetup } from '../../../operations/devices/setup.js';
import type { InputOf } from '../../../operations/inputs.js';
import type { Workspace } from '../../../operations/workspace.js';
import { parseBookPath } from '../../../schema/book-path.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { adviceOnTrust, serverOf, setupLines, writeProfile } from '../../device-setup.js';
import { groupsOption } from '../../options.js';
import { table } from '../../render/columns.js';
import { print, printJson, safe, warn } from '../../terminal.js';

interface AddOptions extends Omit<InputOf<'addDevice'>, 'name'> {
  readonly mobileconfig?: string;
  readonly json?: true;
}

async function makeLogin(workspace: Workspace, name: string, { mobileconfig, json, ...settings }: AddOptions) {
  const server = await serverOf(workspace);
  const advice = await bookAdvice(workspace, { book: settings.book ?? '/' });
  const login = await addDevice(workspace, { name, ...settings });
  try {
    if (mobileconfig !== undefined) await writeProfile(mobileconfig, server, login);
  } catch (error) {
    // Nobody has seen its password.
    await removeDevice(workspace, { name });
    throw error;
  }
  if (json) return printJson(login);
  const what = login.book === '/' && !settings.isolated ? 'every book' : `the book ${login.book}`;
  const fingerprint = server.certificate?.fingerprint256;
  print(
    safe(`Added ${name}, which can ${settings.readOnly ? 'read' : 'read and change'} ${what}.`),
    'On the device, add a CardDAV account with:',
    '',
    table(
      [
        ['Server', server.url ?? "the daemon's address"],
        ['User name', login.username],
        ['Password', login.password],
        ['Address book', `${login.url ?? login.path} (few clients ask)`],
        ['Birthdays', `${login.calendar} (for a calendar app, with the same login)`],
        ...(fingerprint ? [['Certificate', `SHA-256 ${fingerprint}`]] : []),
      ],
      '  ',
    ),
    '',
    'The password is shown only now.',
    mobileconfig === undefined
      ? []
      : safe(`Or open ${mobileconfig} on an iPhone, iPad or Mac. It holds the password, so delete it afterwards.`),
  );
  if (mobileconfig === undefined) print(setupLines(await deviceSetup(workspace, { name, password: login.password })));
  warn(...advice, ...adviceOnServer(server));
  if (mobileconfig !== undefined) warn(...adviceOnTrust(server));
  if (mobileconfig !== undefined && server.url?.startsWith('http:'))
    warn('A Mac sends no password over plain HTTP. Set daemon.tls, and add the device again.');
}

function add(name: string, options: AddOptions): Promise<void> {
  return withWorkspace(async (workspace) => {
    await makeLogin(workspace, name, options);
    const { prepareFirstListing } = await import('../../../operations/devices/first-listing.js');
    await prepareFirstListing(workspace, name);
  });
}

async function resetPassword(name: string, { json }: { json?: true }): Promise<void> {
  const renew = async (workspace: Workspace) => {
    const login = await resetDevicePassword(workspace, { name });
    return { login, setup: json ? undefined : await deviceSetup(workspace, { name, password: login.password }) };
  };
  const { login, setup } = await withWorkspace(renew, { toleratesBrokenConfig: true });
  if (!setup) return printJson(login);
  const rows = [
    ['User name', login.username],
    ['Password', login.password],
  ];
  print(
    `The old password of ${login.username} no longer works. On the device, enter:`,
    '',
    table(rows, '  '),
    '',
    'The password is shown only now.',
    setupLines(setup),
  );
}

function list({ json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const all = await devices(workspace);
    if (json) return printJson(all);
    if (all.length === 0) return print('No devices yet. Add one with `tempodex device add NAME`.');
    const rows = all.map(({ name, book, isolated, readOnly, groups, addedAt }) => [
      name,
      `${book}${isolated ? ' (isolated)' : ''}`,
      readOnly ? 'read-only' : 'read-write',
      groups,
      formatInstant(addedAt, workspace.config.timeZone),
    ]);
    print(table([['NAME', 'BOOK', 'ACCESS', 'GROUPS', 'ADDED'], ...rows]));
  });
}

export function define(command: Command): void {
  withExamples(command, 'device add phone --book home', 'device list');

  withExamples(
    withJson(command.command('add')),
    'device add phone --book home',
    'device add iphone --book home --groups apple --mobileconfig iphone.mobileconfig',
    'device add kiosk --book work/clients --read-only',
  )
    .description('Make a login for one phone or mail client, and show its password once.')
    .argument('<name>', 'what to call it, which is also its user name')
    .option('--book <path>', 'the book that it is served, made if need be (default: /, which is all)', parseBookPath)
    .option('--isolated', 'leave out the books below that one')
    .option('--read-only', 'refuse its changes')
    .addOption(groupsOption('keep, each as it came'))
    .option('--mobileconfig <file>', 'also write a profile that sets up an iPhone, iPad or Mac')
    .action(add);

  withExamples(withJson(command.command('list')), 'device list')
    .description('List the devices.')
    .action(list);

  withExamples(withJson(command.command('reset-password')), 'device reset-password phone')
    .description('Give a device a new password, and show it once. The old one stops working, and its cards stay.')
    .argument('<name>')
    .action(resetPassword);

  withExamples(command.command('remove'), 'device remove phone')
    .description("End a device's login at once. No contact is deleted.")
    .argument('<name>')
    .action(async (name: string) => {
      await withWorkspace((workspace) => removeDevice(workspace, { name }), { toleratesBrokenConfig: true });
      print(`Removed ${name}. Its password no longer works, and its contacts stay.`);
    });
}
