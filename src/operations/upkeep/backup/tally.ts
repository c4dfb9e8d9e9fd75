import { RECORDS } from '../../../books/tree/tables.js';
import { DEVICES } from '../../../sides/devices/device.js';
import type { BackupSummary } from '../results.js';
import type { Header } from './format.js';

/** Counts what goes into a backup, or comes out of one. */
export class Tally {
  photos = 0;
  private readonly entries = new Map<string, number>();

  addEntries(table: string, count: number): void {
    this.entries.set(table, (this.entries.get(table) ?? 0) + count);
  }

  summary(file: string, { createdAt, secrets }: Header): BackupSummary {
    const [contacts = 0, devices = 0] = [RECORDS, DEVICES].map(({ name }) => this.entries.get(name));
    return { file, createdAt, contacts, photos: this.photos, devices, hasSecrets: secrets.length > 0 };
  }
}
