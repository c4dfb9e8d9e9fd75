import { expect } from 'vitest';
import { TempodexError } from '../../src/base/errors.js';
import { amendRecord, deleteRecord } from '../../src/books/records/change.js';
import { existsOn, nameOn } from '../../src/books/records/record.js';
import { RECORDS } from '../../src/books/tree/tables.js';
import { Tree } from '../../src/books/tree/tree.js';
import { holdsOn } from '../../src/history/facts/fact.js';
import { addDays } from '../../src/schema/day.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { sync } from '../../src/sync/sync.js';
import { Crash } from '../support/memory-disk.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { contentsIn, memoryTree, vcard } from '../support/trees.js';
import { Model } from './model.js';
import { FIELDS, SERVERS, serialsIn } from './servers.js';

const pick = (list, index) => list[index % list.length];
const linesOf = (facts) => facts.map(({ property }) => `${property.name}:${property.value}`);

/** The real engine and store, some servers, and people who act on all of them. Each method is one step of a history. */
export class World {
  model = new Model();
  people = 0;
  wasDisturbed = false;

  constructor(kinds) {
    Object.assign(this, memoryTree());
    this.sides = kinds.map((kind, index) => ({
      name: `r${index}`,
      ...SERVERS[kind],
      remote: new MemoryRemote({ ...SERVERS[kind].habits, uidPrefix: `r${index}` }),
    }));
    this.mounts = mounted(Object.fromEntries(this.sides.map(({ name, remote }) => [name, remote])));
  }

  cardAt({ side, person }) {
    const at = pick(this.sides, side);
    const name = pick(at.remote.names(), person);
    return name && { ...at, person: name, serials: serialsIn(at.remote.lines(name)) };
  }

  create({ side, fields }) {
    const { name, remote, loses } = pick(this.sides, side);
    const person = `Person Number${this.people++}`;
    const kept = [...new Set(fields)].filter((field) => !loses.includes(field));
    remote.add(vcard(person, ...kept.map((field) => FIELDS[field](this.model.added(person, field, name)))));
    this.model.recent.edited.add(person);
  }

  add(step) {
    const card = this.cardAt(step);
    const { field } = step;
    if (!card || card.loses.includes(field)) return;
    const rev = step.stamps ? [`REV:${this.tree.moment().now}`] : [];
    const [note] = field === 'NOTE' ? card.remote.values(card.person, 'NOTE') : [];
    for (const serial of card.serials) {
      if (field === 'TITLE' && this.model.values.get(serial).field === field) this.model.removed(serial, card.name);
    }
    const line = FIELDS[field](this.model.added(card.person, field, card.name));
    const replaced = field === 'TITLE' || note ? new RegExp(`^${field}`) : undefined;
    card.remote.edit(card.person, replaced, note ? `NOTE:${note}\\n${line.slice(5)}` : line, ...rev);
  }

  remove(step) {
    const card = this.cardAt(step);
    if (!card?.serials.length) return;
    const pattern = new RegExp(`${pick(card.serials, step.value)}(?!\\d)`);
    for (const serial of serialsIn(card.remote.lines(card.person).filter((line) => pattern.test(line))))
      this.model.removed(serial, card.name);
    card.remote.edit(card.person, pattern);
  }

  delete(step) {
    const card = this.cardAt(step);
    if (!card) return;
    this.model.deleted(
      card.person,
      card.name,
      ({ serial, field }) =>
        card.serials.includes(serial) || card.loses.includes(field) || this.model.values.get(serial).wasRemoved,
    );
    card.remote.delete(card.person);
  }

  async editHere({ person, action, days }) {
    await this.tree.write({ kind: 'edit' }, async (writer) => {
      const living = (await this.records(writer)).filter((record) => existsOn(record, writer.today));
      const record = pick(living, person);
      if (!record) return;
      const name = nameOn(record, writer.today);
      if (action === 'delete') {
        const known = serialsIn(linesOf(record.facts));
        this.model.deleted(name, 'here', ({ serial }) => known.includes(serial));
        await deleteRecord(writer, record, 'edit');
        return;
      }
      const range = action === 'add' ? {} : { [action]: addDays(writer.today, days) };
      const [{ items }] = contentsIn(vcard(name, FIELDS.EMAIL(this.model.added(name, 'EMAIL', 'edit', range))));
      await amendRecord(writer, record, { add: [{ ...items.at(-1), ...range }] }, 'edit');
    });
  }

  passDays({ days }) {
    this.clock.skipDays(days);
  }

  /** A sync in which requests fail, are half answered or race with an edit, and which may be killed at any write. */
  async disturbedSync({ faults, crashAt, powerCut }) {
    this.wasDisturbed = true;
    const calls = { list: 0, fetch: 0, put: 0, remove: 0 };
    for (const [index, side] of this.sides.entries()) {
      side.remote.intercept = async (operation, perform, person) => {
        this.disk.checkAlive();
        if (person) this.model.unsure(person, side.name);
        const number = calls[operation]++;
        const fault = faults.find(({ on, at }) => on === operation && at === number);
        return fault ? this.disturb({ ...fault, side: index }, operation, perform) : perform();
      };
    }
    if (crashAt) this.disk.crashAt(crashAt);
    try {
      await sync(this.tree, this.mounts, { decision: 'allow-deletes' });
      await this.tree.store.close();
    } catch (error) {
      if (!(error instanceof Crash)) throw error;
    }
    // An intent may be on record for any card, whether or not its write was sent.
    if (this.disk.crashed)
      for (const { name, remote } of this.sides) for (const person of remote.names()) this.model.unsure(person, name);
    this.disk.restart(() => !powerCut);
    this.tree = new Tree(new LowdbStore(this.disk), this.tree.settings);
    for (const { remote } of this.sides) remote.intercept = (_, perform) => perform();
  }

  async disturb(fault, operation, perform) {
    const isWrite = operation === 'put' || operation === 'remove';
    const lost = { status: 'unknown', reason: 'the connection broke' };
    switch (fault.kind) {
      case 'outage':
        throw new TempodexError('network', 'The server is down.');
      case 'request lost':
        if (isWrite) return lost;
        // A card that is moved in silence can be found only by a listing, so there the listing has to be true.
        return operation === 'list' && this.sides[fault.side].habits.ownUid !== 'silent'
          ? { complete: true, cards: [], removed: [], token: undefined }
          : perform();
      case 'reply lost': {
        const answer = await perform();
        if (isWrite) return lost;
        return operation === 'list'
          ? answer
          : answer.map((card, index) =>
              index % 2 ? card : { status: 'unreadable', href: card.href, reason: 'cut off' },
            );
      }
      case 'killed':
        await perform();
        this.disk.crashed = true;
        throw new Crash();
      case 'edit before':
        this.add(fault);
        return perform();
      case 'edit after': {
        const answer = await perform();
        this.add(fault);
        return answer;
      }
    }
  }

  /** One undisturbed sync must settle everything, and a second must write nothing. */
  async sync() {
    const report = await sync(this.tree, this.mounts, { decision: 'allow-deletes' });
    expect(report.remotes.flatMap(({ error, problems }) => [error ?? [], problems].flat())).toEqual([]);
    const { today } = this.tree.moment();
    const records = await this.tree.read((reader) => this.records(reader));
    const book = new Map(
      records.map((record) => {
        const current = linesOf(record.facts.filter((fact) => holdsOn(fact, today)));
        expect(
          current.filter((line) => line.startsWith('URL') && !line.endsWith(',whole')),
          'damage is not copied',
        ).toEqual([]);
        return [
          nameOn(record, today),
          { exists: existsOn(record, today), current: serialsIn(current), ever: serialsIn(linesOf(record.facts)) },
        ];
      }),
    );
    expect(book.size, 'nobody is stored twice').toBe(records.length);
    const sides = this.sides.map((side) => ({
      ...side,
      cards: side.remote.names().map((person) => ({ person, serials: serialsIn(side.remote.lines(person)) })),
    }));
    this.model.check(book, sides, today, this.wasDisturbed);
    this.wasDisturbed = false;

    for (const { remote } of this.sides) remote.takeWrites();
    expect((await sync(this.tree, this.mounts)).run, 'a second sync changes no contact').toBeUndefined();
    expect(
      this.sides.flatMap(({ remote }) => remote.takeWrites()),
      'a second sync writes nothing',
    ).toEqual([]);
  }

  async records({ data, today }) {
    const records = [];
    for await (const [, record] of data.scan(RECORDS)) records.push(record);
    return records.sort((a, b) => (nameOn(a, today) < nameOn(b, today) ? -1 : 1));
  }
}
