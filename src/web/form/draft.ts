// A form's rows, and the changes that they amount to. Only what a person touched is sent.
import type { FormRow, OpenedForm } from '../../server/api/types.js';
import type { Input } from '../core/api.js';

interface FieldKind {
  /** A form has a row for it even if the contact has no such value. */
  readonly isUsual?: true;
  readonly types?: readonly string[];
  /** The parts to show, each with its place in a vCard. A rare one is shown only if it has text. */
  readonly parts?: readonly { readonly place: number; readonly name: string; readonly isRare?: true }[];
  readonly inputMode?: 'tel' | 'email' | 'url';
  readonly placeholder?: string;
}

const PLACES = ['home', 'work'];
const DATE = { placeholder: 'YYYY-MM-DD, or MM-DD' } as const;

/** The fields that a form edits. A contact's other values stay as they are. */
export const FIELD_KINDS = new Map<string, FieldKind>([
  ['name', { isUsual: true }],
  ['phone', { isUsual: true, types: ['cell', ...PLACES, 'fax'], inputMode: 'tel' }],
  ['email', { isUsual: true, types: PLACES, inputMode: 'email' }],
  [
    'address',
    {
      types: PLACES,
      parts: [
        { place: 2, name: 'Street' },
        { place: 1, name: 'Flat or floor', isRare: true },
        { place: 0, name: 'PO box', isRare: true },
        { place: 3, name: 'Town' },
        { place: 5, name: 'Postcode' },
        { place: 4, name: 'Region' },
        { place: 6, name: 'Country' },
      ],
    },
  ],
  [
    'org',
    {
      parts: [
        { place: 0, name: 'Company or body' },
        { place: 1, name: 'Department' },
      ],
    },
  ],
  ['title', {}],
  ['nickname', {}],
  ['birthday', DATE],
  ['anniversary', DATE],
  ['url', { inputMode: 'url' }],
  ['note', {}],
  ['photo', {}],
]);

/** What can be typed. An empty day is one that is not known, or no end. */
interface Typed {
  readonly value: string;
  readonly parts: readonly string[];
  /** Empty for the label that it has. */
  readonly type: string;
  readonly from: string;
  readonly until: string;
}

export interface DraftRow extends Typed {
  readonly id: number;
  readonly field: string;
  /** Unset for a new value. */
  readonly saved?: FormRow | undefined;
  readonly isRemoved?: boolean;
}

export interface Draft {
  /** Unset for a new contact. */
  readonly who: string | undefined;
  readonly version: number;
  readonly rows: readonly DraftRow[];
}

type Change = Input<'saveForm'>['changes'][number];

function typedOf(field: string, saved?: FormRow): Typed {
  const length = Math.max(FIELD_KINDS.get(field)?.parts?.length ?? 0, saved?.parts?.length ?? 0);
  return {
    value: saved?.value ?? '',
    parts: Array.from({ length }, (_, place) => saved?.parts?.[place] ?? ''),
    type: '',
    from: saved?.from?.day ?? '',
    until: saved?.until?.day ?? '',
  };
}

export function withRow(draft: Draft, field: string, saved?: FormRow): Draft {
  const id = Math.max(0, ...draft.rows.map((row) => row.id)) + 1;
  return { ...draft, rows: [...draft.rows, { id, field, saved, ...typedOf(field, saved) }] };
}

export function draftOf(form: OpenedForm | undefined, today: string): Draft {
  let draft: Draft = { who: form?.id, version: form?.version ?? 0, rows: [] };
  for (const [field, { isUsual }] of FIELD_KINDS) {
    const rows = form?.rows.filter((row) => row.field === field) ?? [];
    for (const saved of rows) draft = withRow(draft, field, saved);
    if (isUsual && rows.every(({ until }) => until && until.day <= today)) draft = withRow(draft, field);
  }
  return draft;
}

const textOf = ({ value, parts }: Typed) => (parts.length > 0 ? parts.join('\0') : value);
const isBlank = ({ value, parts }: Typed) => (parts.length > 0 ? parts.join('') : value).trim() === '';

function changeOf(row: DraftRow): Change | undefined {
  const { field, saved } = row;
  const before = typedOf(field, saved);
  const isRetyped = textOf(row) !== textOf(before);
  if (!saved && (row.isRemoved || isBlank(row))) return undefined;
  if (saved && (row.isRemoved || (isRetyped && isBlank(row)))) return { field, row: saved.key, remove: true };
  const changed = {
    ...(isRetyped && (row.parts.length > 0 ? { parts: row.parts } : { value: row.value })),
    ...(row.type && { types: [row.type] }),
    ...(row.from !== before.from && { from: row.from || null }),
    ...(row.until !== before.until && { until: row.until || null }),
  };
  return Object.keys(changed).length > 0 ? { field, row: saved?.key, ...changed } : undefined;
}

export const changesOf = ({ rows }: Draft): Change[] => rows.flatMap((row) => changeOf(row) ?? []);

/** A contact has one note, which a second would replace. */
export const isPresentNote = ({ field, until, isRemoved }: DraftRow) => field === 'note' && !until && !isRemoved;

function withOneNote(rows: readonly DraftRow[]): DraftRow[] {
  const [first, ...others] = rows.filter(isPresentNote);
  const value = [first, ...others].map((row) => row?.value).join('\n\n');
  return rows.filter((row) => !others.includes(row)).map((row) => (row === first ? { ...row, value } : row));
}

/** The contact as it is now, with what was typed. What was typed over a value that has changed since stands beside it. */
export function rebased(draft: Draft, fresh: Draft): Draft {
  const touched = draft.rows.filter((row) => changeOf(row));
  const isStillThere = ({ saved }: DraftRow) => saved && fresh.rows.some((row) => row.saved?.key === saved.key);
  const kept = fresh.rows.map((row) => touched.find(({ saved }) => saved && saved.key === row.saved?.key) ?? row);
  const beside = touched
    .filter((row) => !isStillThere(row) && !changeOf(row)?.remove)
    .map((row) => {
      const { from = null, until = null } = changeOf(row) ?? {};
      return { ...row, saved: undefined, from: from ?? '', until: until ?? '' };
    });
  return { ...fresh, rows: withOneNote([...kept, ...beside]).map((row, index) => ({ ...row, id: index + 1 })) };
}
