import { describe, expect, it } from 'vitest';
import { sync } from '../../src/sync/sync.js';
import { installation } from '../support/cli.js';
import { mounted } from '../support/memory-remote.js';
import { memoryTree, recordOf, vcard } from '../support/trees.js';
import { noEtags, stage } from './stage.js';

const LIST = 'BEGIN:VLIST\r\nUID:choir\r\nFN:Choir\r\nEND:VLIST\r\n';

describe.each([
  ['with ETags', {}, undefined],
  ['without ETags', {}, noEtags],
  ['without ETags or sync reports', { noSyncReport: true }, noEtags],
])('an object that is no vCard, on a server %s', (_, quirks, fault) => {
  it('is reported once, left as it is, and read when it becomes a card', async () => {
    const { server, remote } = await stage(0, quirks);
    await server.put('choir.vcf', LIST);
    if (fault) server.inject(fault);
    const { tree } = memoryTree();
    const problemsOfSync = async () => (await sync(tree, mounted({ home: remote }))).remotes[0].problems;

    expect(await problemsOfSync()).toHaveLength(1);
    expect(await problemsOfSync()).toEqual([]);
    await server.put('ines.vcf', vcard('Ines Varga'));
    expect(await problemsOfSync()).toEqual([]);
    expect(await recordOf(tree, 'Ines Varga')).toBeDefined();
    expect(await server.get('choir.vcf')).toBe(LIST);

    await server.put('choir.vcf', vcard('Choir Office'));
    expect(await problemsOfSync()).toEqual([]);
    expect(await recordOf(tree, 'Choir Office')).toBeDefined();
  });
});

it.each([403, 423])('a card that gets %i holds up no other, and status says when it is tried again', async (status) => {
  const { server } = await stage();
  let isBlocking = true;
  server.inject((asked, proceed) =>
    isBlocking && asked.method === 'PUT' && asked.body.includes('Ines')
      ? { status, headers: { 'content-type': 'text/html' }, body: '<html>Blocked</html>' }
      : proceed(),
  );
  const app = installation({ PASSWORD: server.password });
  await app.run('remote', 'add', 'home', server.url, '--user', server.user, '--password-env', 'PASSWORD');
  await app.run('import', app.file('two.vcf', vcard('Ines Varga') + vcard('Omar Lind')), '--book', 'home');

  expect((await app.attempt('sync')).code).toBe(1);
  expect(await server.list()).toHaveLength(1);
  expect((await app.attempt('status')).out).toMatch(/Refused: Ines Varga.*\n.*It is tried again at the next sync/);

  isBlocking = false;
  await app.run('sync');
  expect(await server.list()).toHaveLength(2);
  expect(await app.run('status')).not.toContain('Refused');
});
