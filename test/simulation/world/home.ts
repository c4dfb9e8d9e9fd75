import { transitionsOf } from '../../../src/books/log/log.js';
import { existsOn } from '../../../src/books/records/record.js';
import { Tree } from '../../../src/books/tree/tree.js';
import { project } from '../../../src/history/cards/project.js';
import { deviceHolds, settleDeviceHolds } from '../../../src/sides/guard/device-holds.js';
import { sync } from '../../../src/sync/sync.js';
import { readCard } from '../cards.js';

function lineOf({ property: { name, params, value } }) {
  const parameters = Object.entries(params ?? {}).map(([key, values]) => `;${key}=${values}`);
  return `${name}${parameters.join('')}:${value}`;
}

/** One installation: the real engine, with a store and a clock of its own. It also is the side of edits by command. */
export class Home {
  /** How far its clock is from the true time. */
  clockError = 0;
  zone = 'UTC';
  backups = [];
  loses = [];
  garbles = [];

  constructor(
    readonly name,
    readonly storage,
    readonly world,
  ) {
    this.start();
  }

  /** Starts the program anew, as after a crash or a change of its settings. */
  start() {
    const clock = () => new Date(this.world.time + this.clockError);
    this.tree = new Tree(this.storage.open(), { timeZone: this.zone, clock });
  }

  get today() {
    return this.tree.moment().today;
  }

  /** Syncs every server, and gives the report with all that waits for a person's word. */
  async sync(options = {}) {
    this.world.tick();
    const mounts = this.world.servers.map(({ name, address, book, remote }) => ({
      name,
      address: `${name} ${address}`,
      book,
      mode: 'two-way',
      groups: 'keep',
      concurrency: 2,
      remote,
    }));
    if (options.decision) await settleDeviceHolds(this.tree, options.decision);
    const devices = this.world.devices.length > 0 ? await this.tree.read(deviceHolds) : [];
    const report = await sync(this.tree, mounts, options);
    return { ...report, held: [...report.remotes, ...devices].flatMap(({ held }) => held) };
  }

  /** Each record that is not merged into another: whether it exists, today's card, and every value that it ever had. */
  async contactsIn(reader) {
    const contacts = [];
    for await (const record of reader.allRecords()) {
      if (record.mergedInto) continue;
      const items = project(record, reader.today, reader.context);
      const ever = readCard(record.facts.map(lineOf)).serials;
      contacts.push({ record, items, ever, exists: existsOn(record, reader.today), ...readCard(items.map(lineOf)) });
    }
    return contacts;
  }

  /** Every value that a record has had at any moment, even one that was corrected on the same day. */
  serialsInLog() {
    return this.tree.read(async (reader) => {
      const lines = [];
      for await (const record of reader.allRecords())
        for (const { after } of await transitionsOf(reader, record)) lines.push(...after.facts.map(lineOf));
      return readCard(lines).serials;
    });
  }

  contacts() {
    return this.tree.read((reader) => this.contactsIn(reader));
  }
}
