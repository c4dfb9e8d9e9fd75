import { setImmediate as nextTurn } from 'node:timers/promises';
import { Overlay } from '../overlay.js';
import type { Table } from '../table.js';

const LONGEST_TURN_MS = 10;

/**
 * A snapshot for long work. Documents are read synchronously, so its promises alone would never let the process answer
 * a device meanwhile. This makes way every few milliseconds.
 */
export class LongRead extends Overlay {
  private turnBegan = performance.now();

  override async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    if (this.isTurnOver()) await this.makeWay();
    return super.get(table, key);
  }

  override async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    if (this.isTurnOver()) await this.makeWay();
    return super.getMany(table, keys);
  }

  override async *scan<Value>(table: Table<Value>, containing?: string): AsyncGenerator<readonly [string, Value]> {
    for await (const entry of super.scan(table, containing)) {
      if (this.isTurnOver()) await this.makeWay();
      yield entry;
    }
  }

  override async getBlob(name: string): Promise<Uint8Array | undefined> {
    if (this.isTurnOver()) await this.makeWay();
    return super.getBlob(name);
  }

  override async *dump(table: string): ReturnType<Overlay['dump']> {
    for await (const batch of super.dump(table)) {
      if (this.isTurnOver()) await this.makeWay();
      yield batch;
    }
  }

  private isTurnOver(): boolean {
    return performance.now() - this.turnBegan > LONGEST_TURN_MS;
  }

  private async makeWay(): Promise<void> {
    await nextTurn();
    this.turnBegan = performance.now();
  }
}
