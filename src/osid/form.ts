import type { Moment } from '../history/facts/dating.js';
import { type Bound, neverHeld, stated } from '../history/facts/fact.js';
import type { Item } from '../history/facts/item.js';
import { observed, type Span } from '../history/merge/set.js';
import { read } from '../history/v1/members.js';
import { addDays, parseDateString } from '../schema/day.js';
import { isPreferred } from '../vcard/card.js';
import { addressKindOf } from './address.js';
import { DATE_FORMS, dayFrom } from './dates.js';
import { genusOf, isTypeWord, splitGenus, withDetails } from './details.js';
import { OsidError, requireArguments } from './errors.js';
import type { ContactForm, ContactFormValues, DateInput, ElementMetadata } from './types.js';

/** What a form is about: a fact, or the one that it will make. */
export type Subject = Item & Span;

const ELEMENTS = {
  genusType: { syntax: 'TYPE', required: true, instructions: 'the kind of its address, then any types: email/work' },
  label: { syntax: 'STRING', required: false, instructions: 'text' },
  preferred: { syntax: 'BOOLEAN', required: true, instructions: 'true or false' },
  username: { syntax: 'STRING', required: false, instructions: 'text, on a service only' },
  startDate: { syntax: 'DATETIME', required: false, instructions: `"now", ${DATE_FORMS}` },
  endDate: { syntax: 'DATETIME', required: false, instructions: `"now", ${DATE_FORMS}` },
} as const;

type Element = keyof typeof ELEMENTS;

function metadataOf(subject: Subject): ContactForm['metadata'] {
  const element = (name: Element, value: ElementMetadata['value'] | undefined, readOnly = false) => ({
    ...ELEMENTS[name],
    readOnly,
    value: value ?? null,
  });
  const isService = addressKindOf(subject) === 'service';
  return {
    genusType: element('genusType', genusOf(subject)),
    label: element('label', read(subject, 'label')),
    preferred: element('preferred', isPreferred(subject.property)),
    username: element('username', isService ? read(subject, 'handle') : null, !isService),
    startDate: element('startDate', subject.from?.day),
    endDate: element('endDate', subject.until && addDays(subject.until.day, -1)),
  };
}

function boundOf(input: DateInput | null, daysLater: 0 | 1, moment: Moment): Bound | undefined {
  if (input === 'now') return observed(moment.today);
  const day = input === null ? undefined : dayFrom(input, moment);
  // The day after the last of year 9999 cannot be written, and that end is as good as none.
  return stated(day && parseDateString(addDays(day, daysLater)));
}

function spanWith(subject: Subject, { startDate, endDate }: ContactFormValues, moment: Moment): Span {
  return {
    from: startDate === undefined ? subject.from : boundOf(startDate, 0, moment),
    until: endDate === undefined ? subject.until : boundOf(endDate, 1, moment),
  };
}

function problemsWith(subject: Subject, values: ContactFormValues, moment: Moment): Record<string, string> {
  const metadata = metadataOf(subject);
  const fits: Record<ElementMetadata['syntax'], (value: unknown) => boolean> = {
    TYPE(value) {
      const [kind, ...types] = splitGenus(String(value));
      return kind === addressKindOf(subject) && types.every(isTypeWord) && (kind !== 'service' || types.length < 2);
    },
    STRING: (value) => typeof value === 'string',
    BOOLEAN: (value) => typeof value === 'boolean',
    DATETIME: (value) => value === 'now' || dayFrom(value as DateInput, moment) !== undefined,
  };
  const problems: Record<string, string> = {};
  for (const [name, value] of Object.entries(values)) {
    const element = Object.hasOwn(metadata, name) ? metadata[name as Element] : undefined;
    if (!element) problems[name] = `${name} is not an element of this form.`;
    else if (value === null ? element.required : element.readOnly || !fits[element.syntax](value))
      problems[name] = `${name} takes ${element.instructions}, not ${JSON.stringify(value)}.`;
  }
  if (!problems.startDate && !problems.endDate && neverHeld(spanWith(subject, values, moment)))
    problems.endDate = 'endDate comes before startDate.';
  return problems;
}

/** A form, and the way to apply what has been set on it to its subject as that is by then. */
export function makeForm(subject: Subject, isForUpdate: boolean, opened: Moment) {
  let values: ContactFormValues = {};
  const form: ContactForm = {
    isForUpdate,
    metadata: metadataOf(subject),
    set(changes) {
      requireArguments({ values: changes });
      values = { ...values, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
      return form;
    },
    getValidationMessages: () => problemsWith(subject, values, opened),
    isValid: () => Object.keys(form.getValidationMessages()).length === 0,
  };
  function filled<Kind extends Subject>(latest: Kind, moment: Moment): Kind {
    const problems = Object.values(problemsWith(latest, values, moment));
    if (problems.length > 0) throw new OsidError('INVALID_ARGUMENT', problems.join(' '));
    const types = values.genusType === undefined ? undefined : splitGenus(values.genusType).slice(1);
    return { ...withDetails(latest, { ...values, types }), ...spanWith(latest, values, moment) };
  }
  return { form, filled };
}
