import { AS_IS } from '../../../src/store/codec.js';
import { LowdbStore } from '../../../src/store/lowdb/lowdb-store.js';
import { getEach } from '../../../src/store/store.js';
import { Crash, MemoryDisk } from '../../support/memory-disk.js';

// Where an installation keeps its store. Each kind can be cut off at a write, restarted, backed up and put back.

/** The real store, on a disk that tears its writes and forgets what was not synced. */
class DiskStorage extends MemoryDisk {
  open() {
    return new LowdbStore(this);
  }

  backUp() {
    return new Map(this.files);
  }

  putBack(files) {
    this.files = new Map(files);
    this.unsynced.clear();
  }
}

/** Any `Store`. A crash falls between its commits, and a backup is a copy of its entries. */
export class StoreStorage {
  crashed = false;
  commitsLeft = Number.POSITIVE_INFINITY;

  constructor(readonly store) {}

  open() {
    const { store } = this;
    return {
      read: async (work) => {
        this.checkAlive();
        return store.read(work);
      },
      getAll: async (...wanted) => {
        this.checkAlive();
        return store.getAll(...wanted);
      },
      write: (work) => store.write((transaction) => this.mortally(transaction, work)),
      exclusive: (name, work) => store.exclusive(name, work),
      close: async () => {},
    };
  }

  async mortally(transaction, work) {
    this.checkAlive();
    if (this.commitsLeft === Number.POSITIVE_INFINITY) return work(transaction);
    let hasWritten = false;
    const watched = new Proxy(transaction, {
      get(target, member) {
        hasWritten ||= member === 'put' || member === 'delete';
        return target[member].bind(target);
      },
    });
    const result = await work(watched);
    if (hasWritten && --this.commitsLeft <= 0) this.crashed = true;
    this.checkAlive();
    return result;
  }

  checkAlive() {
    if (this.crashed) throw new Crash();
  }

  crashAt(commit) {
    this.commitsLeft = commit;
  }

  restart() {
    this.crashed = false;
    this.commitsLeft = Number.POSITIVE_INFINITY;
  }

  backUp() {
    return this.store.read(async (data) => {
      const entries = [];
      for (const name of await data.tableNames())
        for await (const [key, value] of data.scan(asStored(name))) entries.push([name, key, structuredClone(value)]);
      return entries;
    });
  }

  putBack(entries) {
    return this.store.write(async (data) => {
      for (const name of await data.tableNames()) data.clear(asStored(name));
      for (const [name, key, value] of entries) data.put(asStored(name), key, structuredClone(value));
    });
  }
}

const asStored = (name) => ({ name, codec: AS_IS });

/** As much of a `Store` as the engine uses. It keeps values as they are given, and so is several times as fast. */
class MapStore {
  tables = new Map();
  queue = Promise.resolve();

  getAll(...wanted) {
    return this.read((data) => getEach(data, wanted));
  }

  read(work) {
    return this.write(work);
  }

  write(work) {
    const result = this.queue.then(async () => {
      const transaction = new MapTransaction(this.tables);
      try {
        return await work(transaction);
      } catch (error) {
        transaction.rollBack();
        throw error;
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }

  exclusive(_name, work) {
    return work();
  }
}

class MapTransaction {
  undoLog = [];

  constructor(readonly tables) {}

  async get({ name }, key) {
    return this.tables.get(name)?.get(key);
  }

  async getMany({ name }, keys) {
    return keys.map((key) => this.tables.get(name)?.get(key));
  }

  async *scan({ name }) {
    yield* [...(this.tables.get(name) ?? [])];
  }

  async *scanPrefix(table, prefix) {
    for await (const entry of this.scan(table)) if (entry[0].startsWith(prefix)) yield entry;
  }

  async *dump(name) {
    yield Array.from(this.tables.get(name) ?? [], ([key, value]) => [key, JSON.stringify(value)]);
  }

  async tableNames() {
    return [...this.tables.keys()];
  }

  inReadingOrder(items) {
    return [...items];
  }

  put({ name }, key, value) {
    if (!this.tables.has(name)) this.tables.set(name, new Map());
    const entries = this.tables.get(name);
    this.undoLog.push([entries, key, entries.get(key)]);
    setOrDelete(entries, key, value);
  }

  delete(table, key) {
    this.put(table, key, undefined);
  }

  clear(table) {
    for (const key of [...(this.tables.get(table.name)?.keys() ?? [])]) this.delete(table, key);
  }

  rollBack() {
    for (const [entries, key, value] of this.undoLog.toReversed()) setOrDelete(entries, key, value);
  }
}

function setOrDelete(entries, key, value) {
  if (value === undefined) entries.delete(key);
  else entries.set(key, value);
}

export const STORAGES = { map: () => new StoreStorage(new MapStore()), lowdb: () => new DiskStorage() };
