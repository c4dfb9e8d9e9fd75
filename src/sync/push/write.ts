import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { recordsWithUid } from '../../books/search/identity.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { isGroup } from '../../history/cards/project.js';
import { revOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { bareUid } from '../../history/facts/properties.js';
import { itemsTold } from '../../history/merge/baseline.js';
import { cardFor } from '../../sides/card-text.js';
import { formerLinksOf, isSamePlace, keepFormerLink } from '../../sides/former-links.js';
import { getLink, type Link, placesOf, setLink } from '../../sides/links.js';
import { statesUpTo } from '../../sides/past-states.js';
import type { Version } from '../../vcard/card.js';
import { hasAlternatives } from '../../vcard/extras.js';
import type { MountSync } from '../mount-sync.js';
import type { PushPlan } from '../plan.js';
import type { Href, Written } from '../remote.js';
import { nextLeftOut } from './lighter.js';
import { versionOf } from './plan-pushes.js';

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

async function newLink(writer: Writer, { side, mount, cards }: MountSync, record: ContactRecord): Promise<Link> {
  let uid = record.uid;
  for (const other of await recordsWithUid(writer, uid)) {
    if (bareUid((await getLink(writer, side, other.id))?.uid ?? '') === bareUid(record.uid)) uid = record.id;
  }
  const named = /^[a-z\d][a-z\d-]{0,63}$/i.test(uid) ? mount.remote.hrefFor(uid) : undefined;
  const isFree = named !== undefined && cards.isInStep(named) && !(await writer.data.get(placesOf(side), named));
  const former = (await formerLinksOf(writer, record.id)).find((other) => isSamePlace(other, side));
  return {
    href: isFree ? named : mount.remote.hrefFor(record.id),
    uid,
    version: '3.0',
    baseline: [],
    toldOn: writer.today,
    pastStates: former && statesUpTo(former.link),
  };
}

function expectChangeAt(mountSync: MountSync, href: Href): void {
  mountSync.advance(href, { type: 'write-intended' });
  mountSync.listing.unlisted.add(href);
}

/** Records that a write is about to be made. Whatever happens next, the next sync will fetch that card. */
export async function recordIntent(
  writer: Writer,
  mountSync: MountSync,
  record: ContactRecord,
  plan: PushPlan,
): Promise<Write> {
  const old = plan.action === 'create' ? undefined : plan.link;
  const base = old ?? (await newLink(writer, mountSync, record));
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
            intent: {
              action: 'put',
              sent: plan.view,
              rev: revOf(record),
              day: writer.today,
              restyles: record.restyles,
            },
          },
          card: await cardFor(writer, record, plan.view, base.uid, { version: versionFor(mountSync, plan.view, base) }),
        };
  setLink(writer, mountSync.side, record.id, old, write.link);
  expectChangeAt(mountSync, base.href);
  return write;
}

export function reportPush(reader: Reader, mountSync: MountSync, record: ContactRecord, plan: PushPlan): void {
  mountSync.reportStep(reader, 'push', plan.action, record, () => [
    plan.action === 'create' ? [] : itemsTold(plan.link.baseline),
    plan.action === 'delete' ? [] : plan.view,
  ]);
}

/** Keeps a write's outcome, and returns the href to read back, if any. */
export async function recordOutcome(
  writer: Writer,
  mountSync: MountSync,
  { record, plan, link, outcome }: Write,
): Promise<Href | undefined> {
  // The contact may have been forgotten while the write was under way.
  if (!(await getLink(writer, mountSync.side, record.id))) return undefined;
  const relink = (next: Link | undefined) => setLink(writer, mountSync.side, record.id, link, next);
  const linkBeforeIntent = plan.action === 'create' ? undefined : plan.link;

  switch (outcome?.status) {
    case 'unknown':
      return link.href;

    case 'stale':
      relink(linkBeforeIntent);
      return link.href;

    case 'done': {
      reportPush(writer, mountSync, record, plan);
      mountSync.advance(link.href, { type: 'settled' });
      if (link.intent?.action !== 'put') {
        relink(undefined);
        await keepFormerLink(writer, mountSync.side, record.id, link, 'deleted');
        return undefined;
      }
      const href = outcome.movedTo ?? link.href;
      relink({ ...link, href, intent: { ...link.intent, answeredEtag: outcome.etag } });
      expectChangeAt(mountSync, href);
      return href;
    }

    case 'refused': {
      const mayPass = outcome.mayPass === true;
      mountSync.refusals.add({
        direction: 'push',
        href: link.href,
        record: record.id,
        name: nameOn(record, writer.today),
        reason: outcome.reason,
        version: versionOf(plan),
        leftOut: nextLeftOut(plan, !mayPass, writer.context),
        backoff: mountSync.refusals.nextBackoff(record.id, writer.moment.now, mayPass),
      });
      break;
    }
  }
  // It was refused, or never sent.
  relink(linkBeforeIntent);
  mountSync.advance(link.href, { type: 'settled' });
  return undefined;
}
