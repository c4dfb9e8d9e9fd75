import { isSameJson } from '../../base/same-json.js';
import type { RecordId } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Item } from '../../history/facts/item.js';
import { FORMER_LINKS } from '../../sides/former-links.js';
import { allSides, type Link, linksOf, placesOf } from '../../sides/links.js';
import { MATCHES } from '../../sides/matches.js';
import type { Href } from '../../sync/remote.js';
import { MOUNTS } from '../../sync/state.js';
import { type Erasure, isMembership } from './erasure.js';

/** The side's card still names the member, and no baseline says so now. In doubt, the card is written again. */
function withoutLines(link: Link, isTrace: (item: Item | undefined) => boolean): Link {
  const baseline = link.baseline.filter(({ shown, sent }) => !isTrace(shown) && !isTrace(sent));
  const { intent } = link;
  const kept = intent?.action === 'put' ? { ...intent, sent: intent.sent.filter((item) => !isTrace(item)) } : intent;
  return baseline.length === link.baseline.length && isSameJson(kept, intent)
    ? link
    : { ...link, baseline, intent: kept, isInDoubt: true };
}

export async function eraseLinks(writer: Writer, erasure: Erasure): Promise<void> {
  const { data } = writer;
  for (const side of (await allSides(writer)).values()) {
    for await (const [id, link] of data.scan(linksOf(side), 'MEMBER')) {
      const kept = withoutLines(link, (item) => isMembership(erasure, item));
      if (kept === link) continue;
      data.put(linksOf(side), id, kept);
      writer.touch(id as RecordId);
    }
  }
  for (const { side, record, link } of erasure.copies) {
    data.delete(linksOf(side), record.id);
    data.delete(placesOf(side), link.href);
  }
}

export async function eraseFormerLinks({ data }: Writer, erasure: Erasure): Promise<void> {
  for (const { id } of erasure.records) data.delete(FORMER_LINKS, id);
  const isTrace = (item: Item | undefined) => isMembership(erasure, item);
  for await (const [id, formers] of data.scan(FORMER_LINKS, 'MEMBER')) {
    const kept = formers.map((former) => ({ ...former, link: withoutLines(former.link, isTrace) }));
    if (!isSameJson(kept, formers)) data.put(FORMER_LINKS, id, kept);
  }
}

export async function eraseMatches({ data }: Writer, { records }: Erasure): Promise<void> {
  for (const { id } of records) data.delete(MATCHES, id);
}

/** An href may be made from a name. That of a card deleted earlier has no link left to tell whose it was. */
export async function eraseFromMounts(writer: Writer, { ids, copies }: Erasure): Promise<void> {
  for await (const [name, state] of writer.data.scan(MOUNTS)) {
    const hrefs = new Set(copies.filter(({ side }) => side.id === state.id).map(({ link }) => link.href));
    const unlisted: Href[] = [];
    for (const href of state.unlisted) if (await writer.data.get(placesOf(state), href)) unlisted.push(href);
    writer.data.put(MOUNTS, name, {
      ...state,
      // A complete listing finds all that the dropped hrefs stood for.
      token: unlisted.length < state.unlisted.length ? undefined : state.token,
      unlisted,
      pending: state.pending.filter((id) => !ids.has(id)),
      retry: state.retry.filter((href) => !hrefs.has(href)),
      held: state.held.filter(({ record }) => !ids.has(record)),
      setAside: state.setAside.filter(({ record, href }) => !ids.has(record) && !hrefs.has(href)),
    });
  }
}
