import { createRequire } from 'node:module';
import { isIP } from 'node:net';
import { IANAZone } from 'luxon';
import type * as NodeCron from 'node-cron';
import * as z from 'zod';
import { ADDRESS_RULE, kindOf } from '../remotes/kinds.js';
import { type BookPath, parseBookPath } from '../schema/book-path.js';
import { GROUP_STYLES, SYNC_MODES } from '../schema/side-choices.js';
import { hasCallingCode } from '../schema/values/phone-number.js';
import { isLoopback } from './address.js';
import { BACKUP_DEFAULTS, DAEMON_DEFAULTS } from './defaults.js';
import { REMOTE_NAME, REMOTE_NAME_RULE } from './remote-name.js';

// No message here quotes a value: any of them may be a password on the wrong line.

const require = createRequire(import.meta.url);

function isSchedule(expression: string): boolean {
  // Loaded here so that a configuration with no schedule does not pay for it.
  const cron: typeof NodeCron = require('node-cron');
  return cron.validate(expression);
}

function holdsPassword(url: string): boolean {
  return /^[^/]*:[^/]*@/.test(url.replace(/^[a-z]+:\/\//i, ''));
}

function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

function isListenAddress(address: string): boolean {
  return Number(/^(?:[\w.-]+|\[[\da-f:.]+\]):(\d{1,5})$/i.exec(address)?.[1]) <= 65_535;
}

const text = z.string().min(1, { error: 'is empty', abort: true });
const variable = text.regex(/^[A-Za-z_]\w*$/, 'must be the name of an environment variable, not its value');
const schedule = text.refine(isSchedule, 'must be a cron expression, such as "*/15 * * * *"');
const passwordless = text.refine((url) => !holdsPassword(url), {
  error: 'must not hold a password; use passwordEnv, passwordCommand or "tempodex remote login"',
  abort: true,
});
const webAddress = passwordless.refine(isWebAddress, 'must be an address that starts with https:// or http://');

const bookPath = z.string().transform((path, context) => {
  try {
    return parseBookPath(path);
  } catch {
    context.addIssue({ code: 'custom', message: 'must be a path such as work/clients, or / for the root' });
    return z.NEVER;
  }
});

const oauth = z.strictObject({
  clientId: text.describe('The client ID that the provider issued.'),
  clientSecretEnv: variable.optional().describe('The environment variable that holds the client secret.'),
  authorizationUrl: webAddress.optional().describe('Where to ask for consent, if the provider is not a known one.'),
  tokenUrl: webAddress.optional().describe('Where to get tokens, if the provider is not a known one.'),
});

const remote = z
  .strictObject({
    url: passwordless
      .refine((url) => kindOf(url).isAddress(url), `must be ${ADDRESS_RULE}`)
      .describe("A host, a principal or one address book, or a folder's file:/// URL."),
    book: bookPath.optional().describe("The book it is mounted on; / is the root. By default the remote's name."),
    isolated: z.boolean().default(false).describe('Leave out the books below its own.'),
    user: text.optional().describe('The login name.'),
    passwordEnv: variable.optional().describe('The environment variable that holds the password.'),
    passwordCommand: text.optional().describe('A shell command whose first line of output is the password.'),
    digestOnly: z.boolean().optional().describe('Never send the password itself, only answers to Digest challenges.'),
    oauth: oauth.optional().describe('Log in with OAuth instead of a password.'),
    mode: z.enum(SYNC_MODES).default('two-way').describe('Which way changes travel.'),
    paused: z.boolean().default(false).describe('Leave it out of every sync.'),
    schedule: schedule.optional().describe("A cron expression that replaces the daemon's for this remote."),
    groups: z.enum(GROUP_STYLES).optional().describe('How groups are shown to it.'),
    allowHttp: z.boolean().default(false).describe('Allow plain HTTP to a host other than loopback.'),
    publicOnly: z.boolean().optional().describe('Reach no private network but those of hosting.allowedNetworks.'),
    caFile: text.optional().describe('A PEM file of certificates to trust for this remote.'),
    clientCertFile: text.optional().describe('The client certificate to show it, in PEM or PKCS #12.'),
    clientKeyFile: text.optional().describe("That certificate's key in PEM, if it is in another file."),
    clientKeyPasswordEnv: variable.optional().describe('The environment variable that holds the password of that key.'),
    timeout: z
      .number()
      .positive()
      .max(86_400)
      .default(120)
      .describe('After how many seconds of silence a request is given up.'),
    concurrency: z.int().min(1).max(64).default(4).describe('How many requests may be under way at once.'),
  })
  .refine(({ passwordEnv, passwordCommand }) => passwordEnv === undefined || passwordCommand === undefined, {
    path: ['passwordCommand'],
    error: 'cannot stand beside passwordEnv; keep one of the two',
  })
  .refine((given) => given.clientCertFile || !(given.clientKeyFile || given.clientKeyPasswordEnv), {
    path: ['clientCertFile'],
    error: 'is missing, and a client key is of no use without it',
  });

export type RemoteSettings = Readonly<Omit<z.output<typeof remote>, 'book'> & { book: BookPath }>;

// A Map, so that looking up `constructor` finds nothing.
const remotes = z
  .record(z.string().regex(REMOTE_NAME), remote, {
    error: (issue) => (issue.code === 'invalid_key' ? `must be named with ${REMOTE_NAME_RULE}` : undefined),
  })
  .nullish()
  .transform((byName, context): ReadonlyMap<string, RemoteSettings> => {
    const entries = Object.entries(byName ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
    const folded = entries.map(([name]) => name.toLowerCase());
    for (const [index, [name]] of entries.entries()) {
      // On macOS and Windows the two would share one password file.
      if (folded.indexOf(name.toLowerCase()) === index) continue;
      context.addIssue({ code: 'custom', path: [name], message: 'differs from another remote only in letter case' });
    }
    return new Map(entries.map(([name, given]) => [name, { ...given, book: given.book ?? parseBookPath(name) }]));
  });

const certificate = z.strictObject({
  certFile: text.describe('The certificate chain, in PEM.'),
  keyFile: text.describe('Its private key, in PEM.'),
});

/** Whoever could alter its answers could sign in as anyone. */
function isSafeIssuer(url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return protocol === 'https:' || isLoopback(hostname.replace(/^\[|\]$/g, ''));
}

const oidc = z.strictObject({
  issuer: webAddress
    .refine((url) => !isWebAddress(url) || isSafeIssuer(url), 'must start with https://, unless it is on loopback')
    .describe("The provider's issuer URL."),
  clientId: text.describe('The client ID that the provider issued.'),
  clientSecretEnv: variable.optional().describe("The environment variable that holds the client's secret."),
  trustEmails: z.boolean().default(false).describe('Take an email that the provider does not say it has verified.'),
  workspaceForEach: z.boolean().default(false).describe('Give a person who is in no workspace one of their own.'),
});

export type OidcSettings = Readonly<z.output<typeof oidc>>;

const daemon = z.strictObject({
  schedule: schedule.default(DAEMON_DEFAULTS.schedule).describe('When to sync, as a cron expression.'),
  listen: text
    .refine(isListenAddress, 'must be HOST:PORT, such as 127.0.0.1:5233')
    .optional()
    .describe('HOST:PORT on which to serve devices. Without it there is no server.'),
  logFormat: z.enum(['text', 'json']).default(DAEMON_DEFAULTS.logFormat).describe('How log lines are written.'),
  tls: z
    .union([z.literal('self-signed'), certificate], 'must be self-signed, or have a certFile and a keyFile')
    .optional()
    .describe("The server's certificate, or self-signed to have one made."),
  reverseProxy: z
    .boolean()
    .default(DAEMON_DEFAULTS.reverseProxy)
    .describe('A proxy in front does TLS, so plain HTTP may leave loopback.'),
  publicUrl: webAddress.optional().describe('The address at which devices reach the server.'),
  oidc: oidc.optional().describe('The OpenID Connect provider through which members sign in to the page.'),
});

const backups = z.strictObject({
  automatic: z
    .boolean()
    .default(BACKUP_DEFAULTS.automatic)
    .describe('Make a backup on each day on which something has changed.'),
  folder: text.optional().describe('Where they go, at best on another disk. By default beside the store.'),
  days: z.int().min(1).default(BACKUP_DEFAULTS.days).describe('How many of the latest daily backups stay.'),
  weeks: z.int().min(0).default(BACKUP_DEFAULTS.weeks).describe('For how many weeks the last backup of each stays.'),
  months: z.int().min(0).default(BACKUP_DEFAULTS.months).describe('For how many months the last backup of each stays.'),
});

function isNetwork(network: string): boolean {
  const [, address = '', prefix = 0] = /^([^/%]+)(?:\/(\d+))?$/.exec(network) ?? [];
  return isIP(address) !== 0 && Number(prefix) <= (isIP(address) === 4 ? 32 : 128);
}

const hosting = z.strictObject({
  allowedNetworks: z
    .array(
      text.refine(isNetwork, 'must be an address or a network, such as 10.1.0.0/16'),
      'must be a list, such as [10.1.0.0/16]',
    )
    .optional()
    .describe("The private networks that members' remotes may be in."),
  maxContacts: z.int().min(0).optional().describe('How many contacts a new workspace may hold.'),
  maxBytes: z.int().min(0).optional().describe('How many bytes a new workspace may hold.'),
});

export const configSchema = z
  .strictObject({
    timeZone: text
      .refine((zone) => IANAZone.isValidZone(zone), 'must be an IANA time zone, such as Europe/London')
      .optional()
      .describe("The IANA time zone in which days begin and end. By default the system's."),
    region: text
      .regex(/^[A-Za-z]{2}$/, { error: 'must be a two-letter country code, such as GB', abort: true })
      .toUpperCase()
      .refine(hasCallingCode, 'must be the ISO code of a country, such as GB for the United Kingdom')
      .optional()
      .describe('The country in which phone numbers without a calling code are dialled.'),
    remotes: remotes.describe('The CardDAV accounts and folders to sync, by name.'),
    daemon: daemon
      .nullish()
      .transform((given) => given ?? daemon.parse({}))
      .describe('The schedule, and the server for devices.'),
    backups: backups
      .nullish()
      .transform((given) => given ?? backups.parse({}))
      .describe('The automatic backups.'),
    hosting: hosting.optional().describe('What the workspaces of a PostgreSQL database may do.'),
  })
  .meta({ title: 'tempodex configuration' });

export type Config = Readonly<z.output<typeof configSchema>>;
