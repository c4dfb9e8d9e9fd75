import { SPELLINGS, serialsOf, valuesOf } from '../cards.js';
import { claim } from './claims.js';

// The form of a person's emails and numbers: their order, each one's spelling, and which is preferred. A form stays as it
// is until a person changes it. If two sides change the same one between syncs, either may win.

const FORMED_FIELDS = Object.keys(SPELLINGS);
const among = (serials, others) => serials.filter((serial) => others.includes(serial));
const preferredIn = (card, field) => valuesOf(card, field).find(({ isPreferred }) => isPreferred)?.serial ?? null;

/** Each form that a card has, by a key that begins with its aspect. */
function formsIn(card) {
  const forms = new Map();
  for (const field of FORMED_FIELDS) {
    forms.set(`order ${field}`, serialsOf(card, field));
    forms.set(`preference ${field}`, preferredIn(card, field));
    for (const { serial, text } of valuesOf(card, field)) forms.set(`spelling ${serial}`, text);
  }
  return forms;
}

const aspectOf = (key) => key.slice(0, key.indexOf(' '));
const isSameOrder = (some, others) => among(some, others).join() === among(others, some).join();

/** One person's forms. One that is not known may come out in any way. */
export class Forms {
  known = new Map();
  /** The side that has changed each form since the last check, or null if its outcome is open. */
  changedBy = new Map();
  isOpen = false;
  /** The sides that may keep an order and spelling of their own, such as those that came with a card. */
  differing = new Set();

  constructor(card) {
    this.adopt(card);
  }

  adopt(card) {
    this.known = formsIn(card);
    this.changedBy.clear();
    this.isOpen = false;
  }

  /** `wasCurrent` says that the side held the form as we know it, and so was not changing an outdated one. */
  change(side, key, form, wasCurrent) {
    const isAlone = wasCurrent && [undefined, side].includes(this.changedBy.get(key));
    this.changedBy.set(key, isAlone ? side : null);
    if (isAlone) this.known.set(key, form);
    else this.known.delete(key);
  }

  edited(side, before, after) {
    const old = formsIn(before);
    for (const [key, form] of formsIn(after)) {
      const [was, known] = [old.get(key), this.known.get(key)];
      if (aspectOf(key) === 'order') this.editedOrder(side, key, was, form);
      else if (form === was) continue;
      else if (side.garbles.includes(aspectOf(key))) this.change(side, key, form, false);
      else this.change(side, key, form, was === known || was === undefined);
    }
  }

  editedOrder(side, key, was, order) {
    const known = this.known.get(key) ?? [];
    const [gone, fresh] = [was.filter((one) => !order.includes(one)), order.filter((one) => !was.includes(one))];
    if (!isSameOrder(was, order))
      this.change(side, key, order, isSameOrder(was, known) && !side.garbles.includes('order'));
    else if (gone.length === 1 && fresh.length === 1) {
      // A corrected value takes the place of the old one.
      const corrected = known.map((serial) => (serial === gone[0] ? fresh[0] : serial));
      this.change(side, key, corrected, !side.garbles.includes('order'));
    } else if (fresh.length > 0)
      this.known.set(
        key,
        known.filter((serial) => !fresh.includes(serial)),
      );
  }

  /** Checks a card of a side, or of an installation, but for the aspects that it garbles or that are `garbledForAll`. */
  check(card, holder, garbledForAll) {
    const { name, garbles } = holder;
    for (const field of garbles.includes('preference') ? [] : FORMED_FIELDS) {
      const preferred = valuesOf(card, field).filter(({ isPreferred }) => isPreferred);
      claim(preferred.length < 2, 'one value of a kind is preferred', () => `${name} has ${card.lines}`);
    }
    if (this.isOpen || this.differing.has(holder)) return;
    for (const [key, form] of formsIn(card)) {
      const [aspect, known] = [aspectOf(key), this.known.get(key)];
      if (known === undefined || garbles.includes(aspect) || garbledForAll.includes(aspect)) continue;
      const isPreferredGone = aspect === 'preference' && known !== null && !card.serials.includes(known);
      const isAsKnown = aspect === 'order' ? isSameOrder(form, known) : form === known || isPreferredGone;
      claim(isAsKnown, `a person's ${aspect} stands`, () => `On ${name}, the ${key} is ${form}, not ${known}.`);
    }
  }
}
