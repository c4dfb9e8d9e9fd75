// Fills the demo's stage for the page: a few hundred people on two servers, years of their changes brought in by real
// syncs, and one of each thing that needs a person's decision.
import { assignBook, createBook } from '../../../operations/books/books.js';
import { deleteContacts } from '../../../operations/contacts/delete.js';
import { editContact } from '../../../operations/contacts/edit.js';
import { addDevice } from '../../../operations/devices/devices.js';
import { importContacts } from '../../../operations/files/import.js';
import { addDays, today } from '../../../schema/day.js';
import { SERVERS, type Stage, type Values } from '../stage.js';
import {
  changeOf,
  HOME,
  HOME_EMAIL,
  MOBILE,
  nameValuesOf,
  PHOTO,
  type Resident,
  resident,
  WORK_EMAIL,
} from './people.js';
import { pictureFor } from './picture.js';

const RESIDENTS = 300;
const ROUNDS = 12;
const DAYS_A_ROUND = 241;
const CHANGES_A_ROUND = 22;

const MIRA: Resident = {
  uid: 'mira-quill',
  server: 'home',
  values: {
    ...nameValuesOf('Mira', 'Quill'),
    [MOBILE]: '+44 7700 900310',
    [HOME_EMAIL]: 'mq42@college.example',
    BDAY: '1994-04-12',
    CATEGORIES: 'Choir',
    [PHOTO]: pictureFor(5),
  },
};

/** By round. */
const MIRAS_LIFE: Readonly<Record<number, Values>> = {
  2: { ORG: 'Lantern Maps', TITLE: 'Surveyor', [WORK_EMAIL]: 'mira@lantern.example' },
  4: { [HOME]: ';;4 Heron Row;Leeds;;;' },
  6: { TITLE: 'Chief Surveyor', [MOBILE]: '+44 7700 900311' },
  8: { [HOME]: ';;9 Kelp Lane;Whitby;;;' },
  10: { ORG: 'Tidewater Labs', [WORK_EMAIL]: 'mira@tidewater.example' },
};

function cardOf({ uid, values }: Resident, rev: string): string {
  const lines = Object.entries({ VERSION: '3.0', UID: uid, ...values, REV: rev }).map((line) => line.join(':'));
  return ['BEGIN:VCARD', ...lines, 'END:VCARD', ''].join('\r\n');
}

class Town {
  readonly residents = new Map<string, Resident>();

  constructor(readonly stage: Stage) {}

  goBack(days: number): void {
    this.stage.setDay(days === 0 ? undefined : addDays(today(), -days));
  }

  changed(uid: string, values: Values): Resident[] {
    const known = this.residents.get(uid);
    return known ? [{ ...known, values: { ...known.values, ...values } }] : [];
  }

  /** Writes these cards to their servers, and syncs. */
  async publish(residents: readonly Resident[]): Promise<void> {
    const { now } = this.stage.bridge.tree.moment();
    for (const one of residents) this.residents.set(one.uid, one);
    for (const server of SERVERS) {
      const cards = residents.filter((one) => one.server === server).map((one) => cardOf(one, now));
      const files = [{ name: 'cards.vcf', bytes: Buffer.from(cards.join('')) }];
      if (cards.length > 0) await importContacts(this.stage.servers[server].workspace, { files });
    }
    await this.stage.sync();
  }
}

async function passYears(town: Town): Promise<void> {
  town.goBack((ROUNDS + 1) * DAYS_A_ROUND);
  await town.publish([MIRA, ...Array.from({ length: RESIDENTS }, (_, number) => resident(number))]);
  for (let round = 1; round <= ROUNDS; round++) {
    town.goBack((ROUNDS + 1 - round) * DAYS_A_ROUND);
    const changes = Array.from({ length: CHANGES_A_ROUND }, (_, index) => {
      const event = round * CHANGES_A_ROUND + index;
      const known = town.residents.get(`resident-${(event * event + 7 * index) % 293}`);
      return known ? town.changed(known.uid, changeOf(known, event)) : [];
    });
    const once = new Map(changes.flat().map((one) => [one.uid, one]));
    await town.publish([...once.values(), ...town.changed(MIRA.uid, MIRAS_LIFE[round] ?? {})]);
    if (round % 3 === 0) await deleteContacts(town.stage.bridge, { who: [`resident-${293 + round / 3}`] });
  }
}

async function tidyUp(town: Town): Promise<void> {
  const { bridge } = town.stage;
  town.goBack(40);
  const books = {
    'home/family': [2, 45, 88, 174, 217, 7, 93, 179],
    'work/clients': [0, 5, 10, 15, 20, 25, 30, 35, 40],
  };
  for (const [book, numbers] of Object.entries(books)) {
    await createBook(bridge, { book });
    await assignBook(bridge, { who: numbers.map((number) => `resident-${number}`), book, only: true });
  }
  await addDevice(bridge, { name: 'kitchen-tablet', book: 'home' });
  const plan = { values: [{ field: 'title', value: 'Head of Surveys' }], from: addDays(today(), 200) };
  await editContact(bridge, { who: MIRA.uid, ...plan });
}

/** Two likely duplicates, a birthday that was changed in two places, and a server that loses many cards at once. */
async function makeTrouble(town: Town): Promise<void> {
  const { bridge, servers } = town.stage;
  town.goBack(6);
  const twins = [3, 14].flatMap((number) => town.residents.get(`resident-${number}`) ?? []);
  const lines = twins.map(({ values }, index) => `${values.FN},+44 113 496 099${index},Harbour Press`);
  const bytes = Buffer.from(['Name,Phone,Company', ...lines].join('\n'));
  await importContacts(bridge, { files: [{ name: 'old-phone.csv', bytes }], book: 'old-phone' });
  town.goBack(2);
  await editContact(bridge, { who: 'resident-8', values: [{ field: 'birthday', value: '1981-09-19' }] });
  town.goBack(1);
  await town.publish(town.changed('resident-8', { BDAY: '1981-09-09' }));
  town.goBack(0);
  const colleagues = [...town.residents.values()].filter(({ server }) => server === 'work');
  await deleteContacts(servers.work.workspace, { who: colleagues.slice(40, 70).map(({ uid }) => uid) });
  await town.stage.sync();
}

export async function buildTown(stage: Stage): Promise<void> {
  const town = new Town(stage);
  for (const server of SERVERS) await stage.bridge.settings.changeRemote(server, 'book', server);
  await passYears(town);
  await tidyUp(town);
  await makeTrouble(town);
}
