import { describe, expect, it } from 'vitest';
import { addWorkspace } from '../../src/operations/hosted/workspaces.js';
import { hasPostgres, newDatabase, openHost } from '../support/postgres.js';
import { historyOf } from './history.js';
import { play } from './play.js';
import { replay } from './replay.js';
import { StoreStorage } from './world/storage.js';

const HISTORIES = Number(process.env.POSTGRES_HISTORIES ?? 25);

describe.runIf(hasPostgres)('on PostgreSQL', () => {
  let env: ReturnType<typeof newDatabase> | undefined;
  let workspaces = 0;

  it.each(Array.from({ length: HISTORIES }, (_, index) => index + 1))(
    'history %i keeps every promise',
    async (seed) => {
      env ??= newDatabase();
      const host = await openHost(await env);
      async function newStorage() {
        const { name } = await addWorkspace(host, { name: `w${++workspaces}` });
        return new StoreStorage((await host.get(name)).store);
      }
      if (await play(historyOf(seed), { newStorage })) expect.fail((await replay(historyOf(seed), newStorage)).story);
    },
  );
});
