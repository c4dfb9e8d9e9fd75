import { useEffect, useState } from 'preact/hooks';
import type { ImportResult } from '../../server/api/types.js';
import { UndoDialog } from '../activity/undo.js';
import { download } from '../core/api.js';
import { useAction } from '../core/calls.js';
import { instantText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { Button, LinkButton } from '../parts/button.js';
import { Emblem } from '../parts/icon.js';
import { FailureNotice, Notice } from '../parts/states.js';
import { Section, View } from '../parts/view.js';
import { ExportDialog } from './export.js';
import { Import, Outcome } from './import.js';

/** Takes files that are dropped anywhere on the view, and says whether some are being dragged over it. */
function useDrop(onFiles: (files: File[]) => void): boolean {
  const [isOver, setIsOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    function onDrag(event: DragEvent) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setIsOver(event.type === 'dragover');
      if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return isOver;
}

function Imported({ result, onUndone }: { result: ImportResult; onUndone: () => void }) {
  const { showDialog, hrefTo } = usePage();
  const { run, book } = result;
  return (
    <div class="card stack" role="status">
      <h3>Imported</h3>
      <Outcome result={result} />
      <div class="row">
        <LinkButton kind="primary" href={hrefTo({ path: [], book: book === '/' ? undefined : book, at: undefined })}>
          See them
        </LinkButton>
        {run !== null && (
          <Button icon="undo" onClick={() => showDialog(<UndoDialog run={run} onDone={onUndone} />)}>
            Undo…
          </Button>
        )}
      </div>
    </div>
  );
}

/** Several files take their turns, since each has columns of its own. */
function Importing() {
  const [waiting, setWaiting] = useState<readonly File[]>([]);
  const [result, setResult] = useState<ImportResult>();
  const add = (files: File[]) => setWaiting((old) => [...old, ...files]);
  const isOver = useDrop(add);
  const [file, ...later] = waiting;
  function finish(imported?: ImportResult) {
    setResult(imported);
    setWaiting((old) => old.slice(1));
  }
  return (
    <Section title="Import">
      {result && <Imported result={result} onUndone={() => setResult(undefined)} />}
      {file ? (
        <Import key={file} file={file} onDone={finish} />
      ) : (
        <div class={isOver ? 'drop over' : 'drop'}>
          <Emblem name="upload" />
          <h3>Drop a file here</h3>
          <p class="soft">vCard, CSV, Excel, LDIF, or a zip of them. You see what it holds before anything is saved.</p>
          <label class="button primary">
            Choose a file…
            <input
              class="unseen"
              type="file"
              multiple
              onChange={({ currentTarget }) => add([...(currentTarget.files ?? [])])}
            />
          </label>
        </div>
      )}
      {later.length > 0 && <p class="soft">Next: {later.map(({ name }) => name).join(', ')}</p>}
    </Section>
  );
}

function Backup() {
  const { last, problem } = usePage().status?.backups ?? {};
  const { isBusy, failure, run } = useAction();
  return (
    <li>
      <Emblem name="lock" />
      <div class="grow">
        <h3>Backup</h3>
        <p class="soft small">
          All contacts, history and settings, without passwords.{' '}
          {last && `The latest is of ${instantText(last.createdAt)}.`}
        </p>
      </div>
      <Button icon="download" isBusy={isBusy} onClick={() => run(() => download('backup'))}>
        Download a backup
      </Button>
      {problem && <Notice tone="warning">The automatic backup failed: {problem}</Notice>}
      <FailureNotice failure={failure} />
    </li>
  );
}

export function Files() {
  const { showDialog, canWrite, isOwner } = usePage();
  return (
    <View title="Files" lead="Bring contacts in, or take a copy with you.">
      {canWrite && <Importing />}
      <Section title="Take a copy">
        <ul class="card rows">
          <li>
            <Emblem name="file" />
            <div class="grow">
              <h3>Export</h3>
              <p class="soft small">A book as it is on the chosen day, for another program.</p>
            </div>
            <Button icon="download" onClick={() => showDialog(<ExportDialog />)}>
              Export…
            </Button>
          </li>
          {isOwner && <Backup />}
        </ul>
      </Section>
    </View>
  );
}
