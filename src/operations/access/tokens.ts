import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { checkLoginName } from '../../config/remote-name.js';
import { hashOf } from '../../sides/devices/passwords.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { isCallers } from './ownership.js';
import type { AddTokenResult, Token } from './results.js';
import { newSecret } from './secrets.js';
import { allOf, type StoredToken, TOKENS } from './tables.js';

const MOST_TOKENS = 1000;

function tokenOf({ name, readOnly, addedAt, member }: StoredToken): Token {
  return { name, readOnly, addedAt, member: member ?? null };
}

const isNamed = (token: StoredToken, name: string) => token.name.toLowerCase() === name.toLowerCase();

export async function tokens(workspace: Workspace): Promise<Token[]> {
  const all = await workspace.tree.read(({ data }) => allOf(data, TOKENS));
  return all
    .filter((token) => isCallers(workspace, token))
    .map(tokenOf)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function addToken(
  workspace: Workspace,
  { name, readOnly = false }: InputOf<'addToken'>,
): Promise<AddTokenResult> {
  checkLoginName(name, 'token');
  const { tree, member } = workspace;
  const secret = newSecret(workspace);
  return tree.write({ kind: 'edit' }, async ({ data, moment }) => {
    const others = await allOf(data, TOKENS);
    if (others.some((other) => isNamed(other, name))) {
      throw new TempodexError('usage', `There is already a token "${name}".`, {
        hint: advise`Choose another name, or run ${step('removeToken', { name })} first.`,
      });
    }
    if (others.length >= MOST_TOKENS) {
      throw new TempodexError('usage', `There are ${MOST_TOKENS} tokens, which is the limit.`, {
        hint: advise`Run ${step('removeToken', {}, ['name'])} first.`,
      });
    }
    const token = {
      name,
      readOnly: readOnly || member?.role === 'reader',
      addedAt: moment.now,
      member: member?.email,
    };
    data.put(TOKENS, hashOf(secret), token);
    return { ...tokenOf(token), token: secret };
  });
}

export function removeToken(workspace: Workspace, { name }: InputOf<'removeToken'>): Promise<void> {
  return workspace.tree.write({ kind: 'edit' }, async ({ data }) => {
    const token = (await allOf(data, TOKENS)).find((one) => isNamed(one, name) && isCallers(workspace, one));
    if (token) return data.delete(TOKENS, token.key);
    throw new TempodexError('usage', `There is no token ${JSON.stringify(name)}.`, {
      hint: advise`${step('tokens')} shows the tokens there are.`,
    });
  });
}

export function findToken({ tree }: Workspace, secret: string): Promise<StoredToken | undefined> {
  return tree.read(({ data }) => data.get(TOKENS, hashOf(secret)));
}
