import type { Day } from '../../schema/day.js';
import { type Bound, type Fact, type History, heldTogether, holdsOn, itemOf, neverHeld } from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import { employmentOf, keyOf, nameOf, singleValueKey } from '../facts/key.js';
import { matchByKey } from '../facts/match.js';
import { type Context, KIND } from '../facts/properties.js';
import { addTraits, isMark } from '../facts/traits.js';
import { mergeNotes } from './notes.js';
import { observed, type Span } from './set.js';

/** What says who or what a contact is. A contact that has a name takes none of it from another. */
const NAMING = /^(?:FN|N|X-PHONETIC-.*|X-ABSHOWAS)$/;
/** One person may well have had two of these at a time. */
const JOB = new Set(['ORG', 'TITLE']);

const isNaming = (fact: Fact) => NAMING.test(nameOf(fact)) || nameOf(fact) === KIND;

function union(a: Span, b: Span): Span {
  return {
    from: a.from && b.from && (b.from.day < a.from.day ? b.from : a.from),
    until: a.until && b.until && (b.until.day > a.until.day ? b.until : a.until),
  };
}

/** The span up to `end`, which is empty if it began no earlier. */
function endedBy({ from, until }: Span, end: Bound): Span {
  if (from && from.day >= end.day) return { from, until: from };
  return { from, until: until && until.day < end.day ? until : end };
}

/** Adds a second history's facts to a first, which has its way wherever only one value can stand. */
class Uniter {
  readonly facts: FactList;
  /** Our employment for each of theirs at the same organisation. */
  private readonly employments = new Map<string | undefined, string | undefined>();
  private readonly claimed = new Set<Fact>();
  /** Their organisations that gave way to ours. A title goes with its organisation. */
  private readonly overruled: Fact[] = [];
  private readonly hasName: boolean;

  constructor(
    private readonly ours: History,
    private readonly today: Day,
    private readonly context: Context,
  ) {
    this.facts = new FactList(ours);
    this.hasName = this.facts.on(today).some(({ property }) => property.name === 'FN' || property.name === 'N');
  }

  /** Makes one fact of a value that both have. Returns whether we had it. */
  join(theirs: Fact): boolean {
    const twin = this.twinOf(theirs);
    if (!twin) return false;
    this.claimed.add(twin);
    const own = this.facts.get(twin.id) ?? twin;
    const widened = { ...own, ...union(own, theirs) };
    const isBlocked = this.rivalsOf(widened).some((rival) => rival.id !== twin.id && !heldTogether(rival, twin));
    const joined = this.facts.set(addTraits(isBlocked ? own : widened, theirs));
    // An email that both have does not make one employment of two.
    if (!employmentOf(theirs) || nameOf(theirs) === 'ORG') this.facts.identify(theirs, joined);
    if (nameOf(theirs) === 'ORG') this.employments.set(employmentOf(theirs), employmentOf(twin));
    return true;
  }

  add(theirs: Fact): void {
    const { source, rev } = theirs;
    const span = theirs.property.name === 'NOTE' ? this.joinNote(theirs) : this.spanFor(theirs);
    this.facts.add(theirs, { ...span, source, ...(rev && { rev }) });
  }

  private twinOf(theirs: Fact): Fact | undefined {
    const employment = employmentOf(theirs);
    const isSameJob = (own: Fact) => {
      if (nameOf(theirs) === 'ORG') return Boolean(employmentOf(own)) === Boolean(employment);
      if (nameOf(theirs) !== 'TITLE') return true;
      return employmentOf(own) === (employment && (this.employments.get(employment) ?? 'none of ours'));
    };
    const key = keyOf(theirs, this.context);
    const alike = this.ours.facts.filter(
      (own) => keyOf(own, this.context) === key && heldTogether(own, theirs) && isSameJob(own),
    );
    const free = alike.filter((own) => !this.claimed.has(own));
    return matchByKey([theirs], free.length > 0 ? free : alike, this.context).get(theirs);
  }

  private rivalsOf(fact: Fact): Fact[] {
    const slot = singleValueKey(fact);
    return slot === undefined
      ? []
      : this.ours.facts.filter((own) => singleValueKey(own) === slot && heldTogether(own, fact));
  }

  private spanFor(theirs: Fact): Span {
    const now = observed(this.today);
    const span = { from: theirs.from, until: theirs.until };
    const rivals = this.rivalsOf(theirs);
    if (JOB.has(nameOf(theirs))) {
      const losesItsOrg = !employmentOf(theirs) && this.overruled.some((org) => heldTogether(org, theirs));
      const isBeaten = rivals.some((rival) => !rival.until || rival.until.day > this.today);
      if (isBeaten && nameOf(theirs) === 'ORG') this.overruled.push(theirs);
      return isBeaten || (losesItsOrg && nameOf(theirs) === 'TITLE') ? endedBy(span, now) : span;
    }
    // No card may show two names or birthdays, even of the past: theirs keeps only the days before or after ours.
    const overruled = { from: now, until: now };
    const isOurs = this.hasName && isNaming(theirs);
    if (rivals.length === 0) return isOurs && (!span.until || span.until.day > this.today) ? overruled : span;
    const last = rivals.reduce<Span>(union, rivals[0] ?? {});
    const tail = last.until && !isOurs && { from: last.until, until: span.until };
    const head = last.from && endedBy(span, last.from);
    return [tail, head].find((part): part is Span => Boolean(part) && !neverHeld(part || {})) ?? overruled;
  }

  private joinNote(theirs: Fact): Span {
    const span = { from: theirs.from, until: theirs.until };
    const ourNotes = new Set(this.ours.facts.filter((own) => own.property.name === 'NOTE' && holdsOn(own, this.today)));
    const own = this.facts.on(this.today).find(({ property }) => property.name === 'NOTE');
    if (!own || ourNotes.size === 0 || !holdsOn(theirs, this.today)) return span;
    const now = observed(this.today);
    const joined = mergeNotes(undefined, itemOf(own), itemOf(theirs));
    if (keyOf(joined, this.context) !== keyOf(own, this.context)) {
      this.facts.set({ ...own, ...endedBy(own, now) });
      this.facts.add(joined, { from: now, source: 'edit' });
    }
    return endedBy(span, now);
  }
}

/** The facts of two histories of one person as one list. The first keeps its name, and its facts their ids. */
export function unite(
  ours: History,
  theirs: History,
  today: Day,
  context: Context,
): Pick<History, 'facts' | 'lastFactId'> {
  const uniter = new Uniter(ours, today, context);
  const isOrg = (fact: Fact) => Number(nameOf(fact) === 'ORG');
  const facts = theirs.facts.filter(({ property }) => !isMark(property.name)).sort((a, b) => isOrg(b) - isOrg(a));
  for (const fact of facts.filter((one) => !uniter.join(one))) uniter.add(fact);
  return uniter.facts.result();
}
