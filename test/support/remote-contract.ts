import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import type { Fetched, Href, Listing, Remote } from '../../src/sync/remote.js';

interface ContractSubject {
  /** Opens the same address book each time, as a new run would. It starts empty. */
  open(): Remote;
  stop?(): void | Promise<void>;
}

export function sampleCard(uid: string, ...lines: string[]): string {
  const head = ['BEGIN:VCARD', 'VERSION:3.0', `UID:${uid}`, `FN:Person ${uid}`, `N:${uid};Person;;;`];
  return [...head, ...lines, 'END:VCARD', ''].join('\r\n');
}

export async function fetchAll(remote: Remote, hrefs: readonly Href[]): Promise<Fetched[]> {
  const answers: Fetched[] = [];
  for await (const batch of remote.fetch(hrefs)) answers.push(...batch);
  return answers;
}

/** Fetches a card that must be there. Its href is where it is now. */
export async function fetchCard(remote: Remote, href: Href) {
  const [answer] = await fetchAll(remote, [href]);
  if (answer?.status !== 'found') throw new Error(`${href} was not found: ${JSON.stringify(answer)}`);
  const text = Buffer.from(answer.body).toString();
  return { href: answer.movedTo ?? href, etag: answer.etag, text, partial: answer.partial };
}

/** Creates a card and reads it back. */
export async function createCard(remote: Remote, name: string, ...lines: string[]) {
  const href = remote.hrefFor(name);
  const written = await remote.put(href, sampleCard(name, ...lines));
  if (written.status !== 'done') throw new Error(`${name} was not created: ${JSON.stringify(written)}`);
  return fetchCard(remote, written.movedTo ?? href);
}

/** What someone who knew `before` knows after `listing`. */
function applied(before: Listing, listing: Listing): Record<Href, string> {
  const kept = listing.complete ? [] : before.cards.filter(({ href }) => !listing.removed.includes(href));
  return Object.fromEntries([...kept, ...listing.cards].map(({ href, etag }) => [href, etag]));
}

function withNote(card: string, note: string): string {
  return card.replace('END:VCARD', `NOTE:${note}\r\nEND:VCARD`);
}

/** The tests that every `Remote` passes. Call it inside a `describe`. */
export function remoteContract(start: () => ContractSubject | Promise<ContractSubject>): void {
  let subject: ContractSubject;
  let remote: Remote;
  beforeAll(async () => {
    subject = await start();
  });
  afterAll(() => subject?.stop?.());
  beforeEach(async () => {
    remote = subject.open();
    for (const { href, etag } of (await remote.list()).cards) await remote.remove(href, etag);
  });

  it('lists an empty book as complete and empty', async () => {
    expect(await remote.list()).toMatchObject({ complete: true, cards: [] });
  });

  it('lists a new card with the href and ETag that fetching gives', async () => {
    const { href, etag, text } = await createCard(remote, 'ada');
    expect(text).toContain('FN:Person ada');
    expect(await subject.open().list()).toMatchObject({ complete: true, cards: [{ href, etag }] });
  });

  it('keeps text that XML or a careless reader would change', async () => {
    const note = 'NOTE:1.10 <b> &amp ]]> "Zoë" 名前 🙂';
    expect((await createCard(remote, 'text', note)).text.split(/\r?\n/)).toContain(note);
  });

  it('reports no change when there was none', async () => {
    await createCard(remote, 'still');
    const first = await remote.list();
    const second = await subject.open().list(first.token);
    expect(second).toMatchObject({ complete: false, cards: [], removed: [] });
    expect(await remote.list(second.token)).toMatchObject({ complete: false, cards: [], removed: [] });
  });

  it('reports what was added, edited and deleted since a token', async () => {
    const kept = await createCard(remote, 'kept');
    const edited = await createCard(remote, 'edited');
    const deleted = await createCard(remote, 'deleted');
    const before = await remote.list();
    const other = subject.open();
    await other.put(edited.href, withNote(edited.text, 'new'), edited.etag);
    await other.remove(deleted.href, deleted.etag);
    const added = await createCard(other, 'added');
    const { etag } = await fetchCard(other, edited.href);

    expect(etag).not.toBe(edited.etag);
    expect(applied(before, await remote.list(before.token))).toEqual({
      [kept.href]: kept.etag,
      [edited.href]: etag,
      [added.href]: added.etag,
    });
  });

  it('lists every card for a token that it does not know', async () => {
    const { href } = await createCard(remote, 'known');
    const { token } = await remote.list();
    for (const unknown of ['nonsense', `${token?.slice(0, 5)}nonsense`]) {
      expect(await remote.list(unknown)).toMatchObject({ complete: true, cards: [{ href }] });
    }
  });

  it('answers once for each href, and says which are missing', async () => {
    const hrefs = [remote.hrefFor('never')];
    for (let number = 0; number < 12; number++) hrefs.push((await createCard(remote, `many-${number}`)).href);
    const answers = await fetchAll(remote, hrefs);
    expect(answers.map(({ href, status }) => `${href} ${status}`).sort()).toEqual(
      hrefs.map((href, index) => `${href} ${index === 0 ? 'missing' : 'found'}`).sort(),
    );
  });

  it('answers nothing when asked for nothing', async () => {
    expect(await fetchAll(remote, [])).toEqual([]);
  });

  it('does not create a card over one that exists', async () => {
    const card = await createCard(remote, 'taken');
    expect(await remote.put(card.href, withNote(card.text, 'intruder'))).toEqual({ status: 'stale' });
    expect(await fetchCard(remote, card.href)).toEqual(card);
  });

  it('neither replaces nor deletes a card that has changed', async () => {
    const card = await createCard(remote, 'raced');
    expect(await remote.put(card.href, withNote(card.text, 'theirs'), card.etag)).toMatchObject({ status: 'done' });
    expect(await remote.put(card.href, withNote(card.text, 'ours'), card.etag)).toEqual({ status: 'stale' });
    expect(await remote.remove(card.href, card.etag)).toEqual({ status: 'stale' });
    expect((await fetchCard(remote, card.href)).text).toContain('NOTE:theirs');
  });

  it('deletes a card, and counts deleting it again as done', async () => {
    const { href, etag } = await createCard(remote, 'twice');
    expect(await remote.remove(href, etag)).toMatchObject({ status: 'done' });
    expect(await remote.remove(href, etag)).toMatchObject({ status: 'done' });
    expect(await fetchAll(remote, [href])).toEqual([{ status: 'missing', href }]);
  });

  it('does not bring a deleted card back by replacing it', async () => {
    const { href, etag, text } = await createCard(remote, 'gone');
    await remote.remove(href, etag);
    expect(await remote.put(href, text, etag)).toEqual({ status: 'stale' });
    expect((await remote.list()).cards).toEqual([]);
  });
}
