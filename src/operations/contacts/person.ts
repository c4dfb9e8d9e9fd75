import { isMember, membersAmong } from '../../books/groups/groups.js';
import { loadBlob } from '../../books/records/blobs.js';
import { nameOn } from '../../books/records/record.js';
import { findWho, onDay } from '../../books/search/search.js';
import { describe } from '../../history/facts/describe.js';
import { type Fact, holdsOn } from '../../history/facts/fact.js';
import { bareUid } from '../../history/facts/properties.js';
import { ROOT } from '../../schema/book-path.js';
import { optionalDay } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { summaryOf } from './people.js';
import type { Person, PersonFact } from './results.js';

export function person({ tree }: Workspace, input: InputOf<'person'>): Promise<Person> {
  return tree.read(async (reader) => {
    const at = optionalDay(input.at);
    const day = at ?? reader.today;
    const record = await findWho(reader, input.who);
    const members = await membersAmong(reader, { book: ROOT }, record.facts);
    const shown = (fact: Fact): PersonFact => {
      const member = isMember(fact) ? members.get(bareUid(fact.property.value)) : undefined;
      return {
        ...describe(fact),
        from: fact.from ?? null,
        until: fact.until ?? null,
        source: fact.source,
        ...(member && { memberName: nameOn(member, day) }),
      };
    };
    return {
      ...summaryOf(record, onDay(day), day),
      uid: record.uid,
      aliases: record.aliases,
      firstSeenOn: record.revisions[0]?.day ?? null,
      deletedOn: record.effective.until ?? null,
      facts: record.facts.filter((fact) => !at || holdsOn(fact, at)).map(shown),
      contact: record.contact ?? null,
    };
  });
}

/** The bytes of a photo that a fact names as `blobs/NAME`. Nothing if there is none, and an error if it is damaged. */
export function storedPhoto({ tree }: Workspace, name: string): Promise<Uint8Array | undefined> {
  return tree.read(async ({ data }) => ((await data.getBlob(name)) ? loadBlob(data, name) : undefined));
}
