import * as z from 'zod';
import { kindOf } from '../../remotes/kinds.js';
import { SYNC_MODES } from '../../schema/side-choices.js';
import { book, groups, isolated, nothing } from '../input-parts.js';

const name = z.string().describe("The remote's name.");
const url = z.string().describe("A host, a principal, one address book, or a provider's name.");
const password = z.string().min(1).optional().describe('It is kept once the server has taken it.');

const account = {
  name,
  url,
  book: book.optional().describe("The book to mount it on. By default one with the remote's name."),
  isolated,
  user: z.string().optional(),
  password,
  mode: z.enum(SYNC_MODES).optional().describe('Which way changes travel.'),
  groups,
  paused: z.boolean().optional().describe('Leave it out of syncs until it is resumed.'),
  allowHttp: z.boolean().optional().describe('Allow plain HTTP to a host other than loopback.'),
  digestOnly: z.boolean().optional().describe('Never send the password itself, only Digest answers.'),
  clientId: z.string().optional().describe('Log in with OAuth, as this client.'),
};

/** These run a command, read the environment or name a file. */
const ofThisMachine = {
  passwordEnv: z.string().optional().describe('The environment variable that holds the password.'),
  passwordCommand: z.string().optional().describe('A shell command that prints the password.'),
  clientSecretEnv: z.string().optional().describe("The environment variable that holds the client's secret."),
  caFile: z.string().optional().describe('A PEM file of certificates to trust for it.'),
  clientCertFile: z.string().optional().describe('The client certificate to show it, in PEM or PKCS #12.'),
  clientKeyFile: z.string().optional().describe("That certificate's key in PEM, if it is in another file."),
  clientKeyPasswordEnv: z.string().optional().describe('The environment variable that holds the password of that key.'),
};

export const REMOTE_INPUTS = {
  remotes: nothing,
  addRemote: z.strictObject({ ...account, ...ofThisMachine }),
  loginRemote: z.strictObject({ name, password }),
  pauseRemote: z.strictObject({ name }),
  resumeRemote: z.strictObject({ name }),
  removeRemote: z.strictObject({ name }),
};

export const API_ADD_REMOTE = z.strictObject({
  ...account,
  url: url.refine((address) => !kindOf(address).isLocal, 'it must not name files of this machine'),
});
