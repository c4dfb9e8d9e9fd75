import { changesIn } from '../../books/log/log.js';
import { changeRecord } from '../../books/records/change.js';
import type { ContactRecord } from '../../books/records/record.js';
import type { Candidate } from '../../books/search/pairing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Day } from '../../schema/day.js';
import { importMatched, importVersions } from '../../sides/files/import.js';
import { candidatesForCard, matchCard, type Origin } from '../../sides/files/match.js';
import { isOnRemote } from '../../sides/links.js';
import type { Match } from '../../sides/match.js';
import type { ImportedContact } from '../types.js';
import type { Story } from './inputs.js';

type Outcome = ImportedContact['outcome'];

/** Most telling first. */
const OUTCOMES: readonly Outcome[] = ['created', 'updated', 'history', 'unchanged'];

/** The latest version is the likeliest to be known, and an id in any version beats a likeness. */
export async function matchStory(reader: Reader, origin: Origin, { versions }: Story): Promise<Match | undefined> {
  let found: Match | undefined;
  const triedIds = new Set<string | undefined>();
  for (const version of versions.toReversed()) {
    const id = version.uid ?? version.handle;
    if (found && triedIds.has(id)) continue;
    triedIds.add(id);
    const match = await matchCard(reader, origin, version);
    if (match?.by === 'id') return match;
    found ??= match;
  }
  return found;
}

/** The records that the latest version with any resembles. */
export async function candidatesForStory(reader: Reader, origin: Origin, { versions }: Story): Promise<Candidate[]> {
  for (const version of versions.toReversed()) {
    const candidates = await candidatesForCard(reader, origin, version);
    if (candidates.length > 0) return candidates;
  }
  return [];
}

/** A deletion in the past gives way to anything that shows the contact was wanted after it. */
async function outlives(reader: Reader, record: ContactRecord, day: Day): Promise<boolean> {
  if (record.revisions.some((revision) => revision.day > day) || (await isOnRemote(reader, record.id))) return true;
  for (const run of record.runs) {
    const changes = await changesIn(reader, run, record.id);
    if (changes.some((change) => !change.created && (change.before.effective?.until ?? '') >= day)) return true;
  }
  return false;
}

/** Takes in every version of one contact, and then its deletion. */
export async function importStory(
  writer: Writer,
  origin: Origin,
  { versions, deletedOn }: Story,
  found: Match | undefined,
): Promise<{ outcome: Outcome; record: ContactRecord } | undefined> {
  const [first, ...later] = versions.map((version) => (deletedOn ? { ...version, deletedOn } : version));
  if (!first) return undefined;
  const begun = await importMatched(writer, origin, first, found);
  const match = { record: begun.record, by: found?.by ?? 'id' };
  const rest = later.length > 0 ? await importVersions(writer, origin, later, match) : undefined;
  const outcomes = new Set<Outcome>([begun.outcome, ...(rest?.outcomes ?? [])]);
  const { record } = rest ?? begun;
  if (!deletedOn || record.effective.until || (await outlives(writer, record, deletedOn)))
    return { outcome: OUTCOMES.find((outcome) => outcomes.has(outcome)) ?? 'unchanged', record };
  const deleted = { ...record, effective: { ...record.effective, until: deletedOn } };
  return { outcome: 'deleted', record: await changeRecord(writer, record, deleted, `backup:${origin.name}`) };
}
