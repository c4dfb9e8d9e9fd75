import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import { behaviourOf, KIND, MEMBER } from '../../history/facts/properties.js';
import { itemsTold } from '../../history/merge/baseline.js';
import type { Link } from '../../sides/links.js';
import type { PushPlan } from '../plan.js';
import type { LeftOut } from '../report.js';
import { LEFT_OUT } from '../report.js';

// A server that refuses a card is sent it again without what is likely to offend, so that the number arrives.

const COMMON = /^(?:F?N|NICKNAME|TEL|EMAIL|ADR|ORG|TITLE|ROLE|URL|NOTE|BDAY|CATEGORIES)$/;

const isBinary = (item: Item) => behaviourOf(nameOf(item)).binary === true;
const isExtra = (item: Item) => !COMMON.test(nameOf(item)) && nameOf(item) !== KIND && nameOf(item) !== MEMBER;

/** The view less what is left out. What the side has been told of before is not new, and has not offended. */
export function lighterView(view: readonly Item[], link: Link | undefined, leftOut: LeftOut, context: Context): Item[] {
  if (leftOut === 'all extras') return view.filter((item) => !isExtra(item));
  const news = without(view, matchByKey(view, itemsTold(link?.baseline ?? []), context).keys());
  return without(view, news.filter(leftOut === 'new photo' ? isBinary : isExtra));
}

/**
 * What to leave out after this plan was refused, if that makes the card any lighter. What the side already holds is
 * given up only if the refusal is sure to be about the content.
 */
export function nextLeftOut(plan: PushPlan, isAboutContent: boolean, context: Context): LeftOut | undefined {
  if (plan.action === 'delete') return undefined;
  const link = plan.action === 'update' ? plan.link : undefined;
  return LEFT_OUT.filter((leftOut) => isAboutContent || leftOut !== 'all extras').find(
    (leftOut) => lighterView(plan.whole ?? plan.view, link, leftOut, context).length < plan.view.length,
  );
}
