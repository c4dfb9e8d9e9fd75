import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { OpenedForm } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useDone, useOnce, useTitle } from '../core/calls.js';
import { usePage, useSyncedBook } from '../core/page.js';
import { fieldName } from '../core/words.js';
import { Button } from '../parts/button.js';
import { BookChoice } from '../parts/fields.js';
import { Awaited, FailureNotice, Notice } from '../parts/states.js';
import {
  changesOf,
  type Draft,
  type DraftRow,
  draftOf,
  FIELD_KINDS,
  isPresentNote,
  rebased,
  withRow,
} from './draft.js';
import { Row } from './row.js';

function Rows({ rows, onChange }: { rows: readonly DraftRow[]; onChange: (row: DraftRow) => void }) {
  return (
    <>
      {[...FIELD_KINDS.keys()].map((field) => {
        const own = rows.filter((row) => row.field === field && (row.saved || !row.isRemoved));
        if (own.length === 0) return null;
        return (
          <fieldset key={field}>
            <legend>{fieldName(field)}</legend>
            {own.map((row) => (
              <Row key={row.id} row={row} onChange={(change) => onChange({ ...row, ...change })} />
            ))}
          </fieldset>
        );
      })}
    </>
  );
}

/** The draft of one contact's form, which outlives the form until it is saved or cancelled. */
function useDraft(form: OpenedForm | undefined) {
  const { drafts, today } = usePage();
  const key = form?.id ?? 'new';
  const [draft, show] = useState(() => (drafts.get(key) as Draft | undefined) ?? draftOf(form, today));
  const drop = () => drafts.delete(key);
  function setDraft(next: Draft) {
    if (changesOf(next).length > 0) drafts.set(key, next);
    else drop();
    show(next);
  }
  return { draft, setDraft, drop };
}

function Form({ form }: { form?: OpenedForm }) {
  const { route, today, adjust, notify } = usePage();
  const { draft, setDraft, drop } = useDraft(form);
  const syncedBook = useSyncedBook();
  const [chosenBook, setBook] = useState(route.book);
  const book = chosenBook ?? syncedBook ?? '/';
  const [focused, setFocused] = useState<number>();
  const [isRebased, setIsRebased] = useState(false);
  const element = useRef<HTMLFormElement>(null);
  const { isBusy, failure, run } = useAction();
  const done = useDone();
  const title = form ? `Edit ${form.name}` : 'New contact';
  useTitle(title);
  // An earlier "Saved" would seem to speak of this form, and on a phone cover its buttons.
  useLayoutEffect(() => notify(), []);
  useLayoutEffect(() => {
    const within = focused === undefined ? '' : `[data-row="${focused}"]`;
    element.current?.querySelector<HTMLElement>(`${within} :is(input, textarea)`)?.focus();
  }, [focused]);

  function leave(handle: string | undefined) {
    drop();
    adjust({ path: handle ? ['people', handle] : [], at: undefined });
  }

  async function save() {
    const changes = changesOf(draft);
    const result = await call(
      'saveForm',
      form ? { who: draft.who, version: draft.version, changes } : { book, changes },
    );
    done(`Saved ${result.name}.`, result);
    leave(result.handle);
  }

  async function catchUp() {
    if (form) setDraft(rebased(draft, draftOf(await call('openForm', { who: form.id }), today)));
    setIsRebased(true);
  }

  function add(field: string) {
    const note = field === 'note' && draft.rows.find(isPresentNote);
    if (note) return setFocused(note.id);
    const next = withRow(draft, field);
    setDraft(next);
    return setFocused(next.rows.at(-1)?.id);
  }

  const onChange = (row: DraftRow) =>
    setDraft({ ...draft, rows: draft.rows.map((old) => (old.id === row.id ? row : old)) });
  const isPast = ({ saved }: DraftRow) => !!saved?.until && saved.until.day <= today;
  const past = draft.rows.filter(isPast);
  const isStale = failure?.told.code === 'stale';
  return (
    <form
      class="view contact-form"
      ref={element}
      onSubmit={(event) => {
        event.preventDefault();
        run(save);
      }}
    >
      <header>
        <div>
          <h1>{title}</h1>
          {form && (
            <p class="soft">What you replace stays in the timeline. A calendar button dates a change, back or ahead.</p>
          )}
        </div>
      </header>
      <div class="card stack">
        <Rows rows={draft.rows.filter((row) => !isPast(row))} onChange={onChange} />
        {!form && (
          <BookChoice
            label="Book"
            root="No particular book"
            help="The accounts and phones that have this book get the contact."
            value={book}
            onChange={setBook}
          />
        )}
        <div class="row adders">
          {[...FIELD_KINDS.keys()]
            .filter((field) => field !== 'name')
            .map((field) => (
              <Button icon="add" label={`Add ${fieldName(field).toLowerCase()}`} onClick={() => add(field)}>
                {fieldName(field)}
              </Button>
            ))}
        </div>
      </div>
      {past.length > 0 && (
        <details>
          <summary>Correct earlier values ({past.length})</summary>
          <div class="card stack">
            <Rows rows={past} onChange={onChange} />
          </div>
        </details>
      )}
      <footer class="row">
        <FailureNotice failure={failure} action={isStale && <Button onClick={() => run(catchUp)}>Show both</Button>} />
        {isRebased && !failure && (
          <Notice>
            The newer values are now in the form, above yours. Remove what is wrong, and save. Of two names, jobs or
            birthdays, the lower one stands.
          </Notice>
        )}
        <Button onClick={() => leave(form?.handle)}>Cancel</Button>
        <Button kind="primary" isBusy={isBusy}>
          Save
        </Button>
      </footer>
    </form>
  );
}

export function EditView({ who }: { who: string }) {
  const loaded = useOnce(who, () => call('openForm', { who }));
  if (loaded.value) return <Form form={loaded.value} />;
  return (
    <div class="view">
      <h1>Edit</h1>
      <Awaited loaded={loaded}>{() => null}</Awaited>
    </div>
  );
}

export const NewView = () => <Form />;
