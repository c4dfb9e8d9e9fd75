import { posix } from 'node:path';

export class Crash extends Error {}

/**
 * The store's folder in memory. `crashAt(n)` cuts the process off in its nth write from now: an append is torn, and
 * every later call fails until `restart`. A restart after a power cut also loses each change of name that was not
 * followed by a sync of its folder, unless `survives` says otherwise.
 */
export class MemoryDisk {
  files = new Map();
  unsynced = new Map();
  writes = 0;
  crashed = false;
  fuse = Number.POSITIVE_INFINITY;
  tornAt = 0.5;
  locks = new Map();
  shares = new Set();

  crashAt(write, tornAt = 0.5) {
    this.fuse = this.writes + write;
    this.tornAt = tornAt;
  }

  restart(survives = (_path) => true) {
    for (const [path, old] of this.unsynced) {
      if (survives(path)) continue;
      if (old) this.files.set(path, old);
      else this.files.delete(path);
    }
    this.unsynced.clear();
    this.locks.clear();
    this.shares.clear();
    this.crashed = false;
    this.fuse = Number.POSITIVE_INFINITY;
  }

  locate(path) {
    return posix.join('/store', path);
  }

  read(path, offset = 0, most = Number.POSITIVE_INFINITY) {
    this.checkAlive();
    const bytes = this.files.get(path);
    return bytes && bytes.length >= offset ? bytes.subarray(offset, offset + most) : undefined;
  }

  list(folder) {
    this.checkAlive();
    const prefix = folder === '.' ? '' : `${folder}/`;
    const inside = [...this.files.keys()].filter((path) => path.startsWith(prefix));
    return [...new Set(inside.map((path) => path.slice(prefix.length).split('/')[0]))];
  }

  async append(path, offset, chunks) {
    const entry = Buffer.concat([...chunks]);
    const write = (bytes) => this.files.set(path, Buffer.concat([this.files.get(path).subarray(0, offset), bytes]));
    this.step(() => write(entry.subarray(0, Math.floor(entry.length * this.tornAt))));
    write(entry);
    return offset + entry.length;
  }

  async replace(path, content) {
    this.step();
    this.rename(path, Buffer.from(content));
  }

  async syncFolder(folder) {
    this.step();
    for (const path of this.unsynced.keys()) if (posix.dirname(path) === folder) this.unsynced.delete(path);
  }

  async remove(path) {
    this.step();
    for (const file of [...this.files.keys()]) if (file === path || file.startsWith(`${path}/`)) this.rename(file);
  }

  async move(from, to) {
    this.step();
    const [source, target] = [posix.normalize(from), posix.normalize(to)];
    for (const [file, bytes] of [...this.files]) {
      if (file !== source && !file.startsWith(`${source}/`)) continue;
      const moved = target + file.slice(source.length);
      this.files.delete(file);
      this.files.set(moved, bytes);
      for (const path of [file, moved]) this.unsynced.delete(path);
    }
  }

  async share(name) {
    const share = { name };
    this.shares.add(share);
    return () => this.shares.delete(share);
  }

  isShared(name) {
    return [...this.shares].some((share) => share.name === name);
  }

  async lock(name) {
    this.checkAlive();
    const before = this.locks.get(name);
    let release;
    this.locks.set(
      name,
      new Promise((resolve) => {
        release = resolve;
      }),
    );
    await before;
    return release;
  }

  rename(path, bytes?) {
    if (!this.unsynced.has(path)) this.unsynced.set(path, this.files.get(path));
    if (bytes) this.files.set(path, bytes);
    else this.files.delete(path);
  }

  checkAlive() {
    if (this.crashed) throw new Crash();
  }

  step(onCrash?) {
    this.checkAlive();
    if (++this.writes < this.fuse) return;
    this.crashed = true;
    onCrash?.();
    throw new Crash();
  }
}
