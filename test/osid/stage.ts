import { callByCall } from '../../src/osid/access.js';
import { openAdminSession } from '../../src/osid/admin-session.js';
import { openLookupSession } from '../../src/osid/lookup-session.js';
import { load, memoryTree, recordOf, vcard } from '../support/trees.js';

export const DESK = 'email:desk@acme.example';

/** Ines in `work` had the desk's address in 2019 and 2020; Omar in `work/clients` has had it since. Today is 2025-06-15. */
export async function stage() {
  const { tree, clock, disk } = memoryTree({ region: 'GB' });
  const inesCard = vcard(
    'Ines Varga',
    'EMAIL;TYPE=work;X-VALID-FROM=2019;X-VALID-UNTIL=2021:Desk@acme.example',
    'EMAIL:ines@example.org',
    'TEL;TYPE=CELL,WORK,VOICE:0113 496 0001',
    'ADR;TYPE=home:;;1 Mill Lane;Leeds;;LS1 4AB;GB',
    'URL:https://github.com/ines',
  );
  const omarCard = vcard(
    'Omar Lind',
    'EMAIL;TYPE=work;X-VALID-FROM=2021:desk@acme.example',
    'URL;X-VALID-FROM=2030:https://omar.example/',
  );
  await load(tree, inesCard, { book: 'work' });
  await load(tree, omarCard, { book: 'work/clients' });
  await load(tree, vcard('Pia Holt', 'TEL:*31#', 'TEL:n/a'), { book: 'workshop' });
  const access = callByCall(tree);
  const lookup = openLookupSession(access, 'work');
  const [ines, omar, pia] = await Promise.all(
    ['Ines', 'Omar', 'Pia'].map(async (who) => (await recordOf(tree, who)).id),
  );
  const [oldDesk, newDesk] = await lookup.getContactsForAddress(DESK);
  return {
    tree,
    clock,
    disk,
    access,
    lookup,
    admin: openAdminSession(access, 'work'),
    ines,
    omar,
    pia,
    oldDesk,
    newDesk,
  };
}

export const codeOf = (call) =>
  call.then(
    () => 'no error',
    (error) => error.code,
  );
export const shown = async (list) => (await list).map(({ name, genusType }) => `${name.split(' ')[0]} ${genusType}`);
