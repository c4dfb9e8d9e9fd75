// What can be done to several contacts at once. A person's own view does the same to a selection of one.
import { useState } from 'preact/hooks';
import type { ContactName } from '../../server/api/types.js';
import { call, callWithProgress } from '../core/api.js';
import { useDone } from '../core/calls.js';
import { usePage } from '../core/page.js';
import { contacts, someOf } from '../core/words.js';
import { ExportDialog } from '../files/export.js';
import { Button } from '../parts/button.js';
import { Dialog } from '../parts/dialog.js';
import { BookField, Check, TextField } from '../parts/fields.js';
import { Notice } from '../parts/states.js';

/** Names by id. The name of someone who was selected out of sight is not known. */
export type Selection = ReadonlyMap<string, string | undefined>;

export const NOBODY: Selection = new Map();

export function toggled(selection: Selection, { id, name }: ContactName): Selection {
  const next = new Map(selection);
  if (next.has(id)) next.delete(id);
  else next.set(id, name);
  return next;
}

export function withIds(
  selection: Selection,
  ids: readonly string[],
  nameOf: (id: string) => string | undefined,
): Selection {
  return new Map([...selection, ...ids.map((id) => [id, selection.get(id) ?? nameOf(id)] as const)]);
}

const namesIn = (selection: Selection) => [...selection.values()].filter((name) => name !== undefined);
const subjectOf = (selection: Selection) => (selection.size === 1 && namesIn(selection)[0]) || contacts(selection.size);

interface Props {
  readonly selection: Selection;
  readonly onDone?: () => void;
}

export function MoveDialog({ selection, onDone }: Props) {
  const done = useDone();
  const [book, setBook] = useState('');
  const [isCopy, setIsCopy] = useState(false);
  async function move() {
    const { path } = await call('createBook', { book });
    const result = await callWithProgress('assignBook', { who: [...selection.keys()], book: path, only: !isCopy });
    done(`${isCopy ? 'Added' : 'Moved'} ${subjectOf(selection)} to ${path}.`, result);
    onDone?.();
  }
  return (
    <Dialog title={`Move ${subjectOf(selection)}`} action="Move" onSubmit={move}>
      <BookField
        label="To the book"
        help="Choose one, or type a new name."
        value={book}
        onChange={setBook}
        isRequired
      />
      <Check isChecked={isCopy} onChange={setIsCopy}>
        Also keep them where they are
      </Check>
      {!isCopy && <Notice>An account or a phone that has only their present book loses them at its next sync.</Notice>}
    </Dialog>
  );
}

export function GroupDialog({ selection, onDone }: Props) {
  const { overview, route } = usePage();
  const done = useDone();
  const [group, setGroup] = useState(route.group ?? '');
  const [isLeaving, setIsLeaving] = useState(false);
  async function change() {
    const result = await callWithProgress(isLeaving ? 'leaveGroup' : 'joinGroup', {
      who: [...selection.keys()],
      group,
    });
    done(`${subjectOf(selection)} ${isLeaving ? 'left' : 'joined'} ${group}.`, result);
    onDone?.();
  }
  return (
    <Dialog title={`Group ${subjectOf(selection)}`} action={isLeaving ? 'Take out' : 'Add to group'} onSubmit={change}>
      <TextField
        label="Group"
        help="Choose one, or type a new name."
        value={group}
        onChange={setGroup}
        suggestions={overview.groups.map(({ name }) => name)}
        isRequired
      />
      <Check isChecked={isLeaving} onChange={setIsLeaving}>
        Take them out of it instead
      </Check>
    </Dialog>
  );
}

export function DeleteDialog({ selection, onDone }: Props) {
  const done = useDone();
  async function remove() {
    done(`Deleted ${subjectOf(selection)}.`, await callWithProgress('deleteContacts', { who: [...selection.keys()] }));
    onDone?.();
  }
  return (
    <Dialog title={`Delete ${subjectOf(selection)}?`} action="Delete" isDangerous onSubmit={remove}>
      {selection.size > 1 && <p>{someOf(namesIn(selection), selection.size)}.</p>}
      <p class="soft">
        They go from your accounts and phones at the next sync. Their history stays, and you can bring them back from
        Activity at any time.
      </p>
    </Dialog>
  );
}

export function SelectionBar({ selection, onClear }: { selection: Selection; onClear: () => void }) {
  const { showDialog, canWrite } = usePage();
  const props = { selection, onDone: onClear };
  return (
    <section class="selection-bar" aria-label="Selection">
      <div class="row">
        <strong class="grow">{selection.size.toLocaleString()} selected</strong>
        <Button icon="close" label="Clear the selection" onClick={onClear} />
      </div>
      <div class="row">
        {canWrite && <Button onClick={() => showDialog(<MoveDialog {...props} />)}>Move</Button>}
        {canWrite && <Button onClick={() => showDialog(<GroupDialog {...props} />)}>Group</Button>}
        <Button onClick={() => showDialog(<ExportDialog who={[...selection.keys()]} />)}>Export</Button>
        {canWrite && <Button onClick={() => showDialog(<DeleteDialog {...props} />)}>Delete</Button>}
      </div>
    </section>
  );
}
