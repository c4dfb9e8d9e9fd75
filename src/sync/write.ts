import { type ContactRecord, nameOn } from '../books/records/record.js';
import { lookUp, uidKey } from '../books/search/index-keys.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { isGroup } from '../history/cards/project.js';
import type { Item } from '../history/facts/item.js';
import { bareUid } from '../history/facts/properties.js';
import { itemBehind } from '../history/merge/baseline.js';
import { instantOf } from '../schema/day.js';
import { cardFor } from '../sides/card-text.js';
import { getLink, type Link, placesOf, setLink } from '../sides/links.js';
import type { Version } from '../vcard/card.js';
import { hasAlternatives } from '../vcard/extras.js';
import type { MountSync } from './mount-sync.js';
import type { PushPlan } from './plan.js';
import { versionOf } from './plan-pushes.js';
import type { Href, Written } from './remote.js';
import type { SetAside } from './report.js';

const PROMPT_RETRIES = 3;

/** One write, from its recorded intent to its outcome. */
export interface Write {
  readonly record: ContactRecord;
  readonly plan: PushPlan;
  /** With the intent. */
  readonly link: Link;
  readonly card?: string;
  outcome?: Written;
}

/**
 * A card keeps the version that its side has it in, except that Radicale and Cyrus damage a 4.0 photo, and refuse a name
 * in two scripts unless 3.0 makes one of them an extra.
 */
function versionFor({ side }: MountSync, view: readonly Item[], link: Link): Version {
  const wants4 = link.version === '4.0' || (link.etag === undefined && side.groups === 'vcard4' && isGroup(view));
  const shown = link.baseline.flatMap((line) => line.shown?.property ?? []);
  const bringsAlternatives = hasAlternatives(view.map(({ property }) => property)) && !hasAlternatives(shown);
  return wants4 && !bringsAlternatives && !view.some((item) => item.blob) ? '4.0' : '3.0';
}

async function newLink(
  writer: Writer,
  { side, mount, setAside, retry }: MountSync,
  record: ContactRecord,
): Promise<Link> {
  let uid = record.uid;
  for (const other of await lookUp(writer, [uidKey(uid)])) {
    if (bareUid((await getLink(writer, side, other.id))?.uid ?? '') === bareUid(record.uid)) uid = record.id;
  }
  const named = /^[a-z\d][a-z\d-]{0,63}$/i.test(uid) ? mount.remote.hrefFor(uid) : undefined;
  const isFree =
    named !== undefined && !setAside.has(named) && !retry.has(named) && !(await writer.data.get(placesOf(side), named));
  return {
    href: isFree ? named : mount.remote.hrefFor(record.id),
    uid,
    version: '3.0',
    baseline: [],
    toldOn: writer.today,
  };
}

/** Records that a write is about to be made. Whatever happens next, the next sync will fetch that card. */
export async function recordIntent(
  writer: Writer,
  exchange: MountSync,
  record: ContactRecord,
  plan: PushPlan,
): Promise<Write> {
  const old = plan.action === 'create' ? undefined : plan.link;
  const base = old ?? (await newLink(writer, exchange, record));
  const lastDay = record.revisions.at(-1)?.day;
  const write: Write =
    plan.action === 'delete'
      ? { record, plan, link: { ...base, intent: { action: 'delete' } } }
      : {
          record,
          plan,
          link: {
            ...base,
            revisedOn: lastDay,
            intent: { action: 'put', sent: plan.view, rev: record.rev, day: writer.today },
          },
          card: await cardFor(writer, record, plan.view, base.uid, versionFor(exchange, plan.view, base)),
        };
  setLink(writer, exchange.side, record.id, old, write.link);
  exchange.retry.add(base.href);
  exchange.unlisted.add(base.href);
  return write;
}

export function notePush(reader: Reader, exchange: MountSync, record: ContactRecord, plan: PushPlan): void {
  exchange.note(reader, 'push', plan.action, record, () => [
    plan.action === 'create' ? [] : plan.link.baseline.flatMap((pairing) => itemBehind(pairing) ?? []),
    plan.action === 'delete' ? [] : plan.view,
  ]);
}

/** A failing server is soon asked again, and a card that it fails on for good about once a day. */
function backoffOf({ moment }: Reader, { initial }: MountSync, { id }: ContactRecord): SetAside['backoff'] {
  const failures = 1 + (initial.setAside.find(({ record }) => record === id)?.backoff?.failures ?? 0);
  const minutes = failures <= PROMPT_RETRIES ? 0 : Math.min(10 * 2 ** (failures - PROMPT_RETRIES - 1), 24 * 60);
  return { failures, until: instantOf(new Date(Date.parse(moment.now) + minutes * 60_000)) };
}

/** Keeps a write's outcome, and returns the href to read back, if any. */
export async function recordOutcome(
  writer: Writer,
  exchange: MountSync,
  { record, plan, link, outcome }: Write,
): Promise<Href | undefined> {
  const relink = (next: Link | undefined) => setLink(writer, exchange.side, record.id, link, next);
  // The contact may have been forgotten while the write was under way.
  if (!(await getLink(writer, exchange.side, record.id))) return undefined;
  if (outcome?.status === 'unknown') return link.href;
  if (outcome?.status === 'done') {
    notePush(writer, exchange, record, plan);
    if (link.intent?.action === 'put') {
      const href = outcome.movedTo ?? link.href;
      relink({ ...link, href, intent: { ...link.intent, answeredEtag: outcome.etag } });
      exchange.retry.delete(link.href);
      exchange.retry.add(href);
      exchange.unlisted.add(href);
      return href;
    }
  }
  relink(outcome?.status === 'done' || plan.action === 'create' ? undefined : plan.link);
  if (outcome?.status === 'stale') return link.href;
  exchange.retry.delete(link.href);
  if (outcome?.status === 'refused') {
    const name = nameOn(record, writer.today);
    exchange.putAside({
      direction: 'push',
      href: link.href,
      record: record.id,
      name,
      reason: outcome.reason,
      version: versionOf(plan),
      backoff: outcome.mayPass && backoffOf(writer, exchange, record),
    });
  }
  return undefined;
}
