import { useMemo, useState } from 'preact/hooks';
import type { ImportResult, Progress } from '../../server/api/types.js';
import { callWithProgress, Failure } from '../core/api.js';
import { useAction, useOnce } from '../core/calls.js';
import { isDay } from '../core/days.js';
import { contacts, someOf } from '../core/words.js';
import { Button } from '../parts/button.js';
import { BookField, Choice, type Options, TextField, useFields } from '../parts/fields.js';
import { Emblem } from '../parts/icon.js';
import { Few } from '../parts/more.js';
import { Awaited, FailureNotice, Notice, ProgressBar } from '../parts/states.js';
import { Mapping } from './mapping.js';

/** The API's limit. A larger file is refused here, before the browser has read it. */
const MOST_MEBIBYTES = 48;

const OUTCOMES = {
  created: 'new',
  updated: 'changed',
  history: 'with older values',
  deleted: 'deleted',
  unchanged: 'known already',
};

const DATE_ORDERS: Options = [
  ['', 'Work it out'],
  ['dmy', 'Day first'],
  ['mdy', 'Month first'],
];
const ENCODINGS: Options = [
  ['', 'Work it out'],
  ['utf-8', 'Unicode'],
  ['windows-1252', 'Western European'],
  ['windows-1250', 'Central European'],
  ['windows-1251', 'Cyrillic'],
  ['windows-1253', 'Greek'],
  ['windows-1254', 'Turkish'],
  ['shift_jis', 'Japanese'],
  ['gb18030', 'Chinese, simplified'],
  ['big5', 'Chinese, traditional'],
  ['euc-kr', 'Korean'],
];

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const refuse = (message: string, hint: string) => reject(new Failure({ code: 'usage', message, hint }));
    if (file.size > MOST_MEBIBYTES * 2 ** 20)
      return refuse(`${file.name} is larger than ${MOST_MEBIBYTES} MiB.`, 'Import it with `tempodex import`.');
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:(?:.*,)?/, ''));
    reader.onerror = () => refuse(`${file.name} cannot be read.`, 'If it is a folder, zip it first.');
    reader.readAsDataURL(file);
  });
}

/** Leaves out a sentence on which of the command's options to give. The page has a control for each. */
const withoutOptions = (message: string) =>
  message
    .split(/(?<=\.) (?=[A-Z])/)
    .filter((sentence, index) => index === 0 || !/ `?--[a-z]/.test(sentence))
    .join(' ');

/** What an import did, or would do. */
export function Outcome({ result }: { result: ImportResult }) {
  const notices = [
    ...result.problems.map((notice) => ({ ...notice, tone: 'failure' as const })),
    ...result.warnings.map((notice) => ({ ...notice, tone: 'warning' as const })),
  ];
  return (
    <>
      {Object.entries(OUTCOMES).map(([outcome, text]) => {
        const names = result.contacts.filter((contact) => contact.outcome === outcome).map(({ name }) => name);
        return (
          names.length > 0 && (
            <p>
              <strong>
                {names.length.toLocaleString()} {text}:
              </strong>{' '}
              <span class="soft">{someOf(names)}.</span>
            </p>
          )
        );
      })}
      <Few items={notices} step={4}>
        {(shown) =>
          shown.map(({ tone, line, message }) => (
            <Notice tone={tone}>
              {line !== null && `Line ${line}: `}
              {withoutOptions(message)}
            </Notice>
          ))
        }
      </Few>
    </>
  );
}

interface ImportProps {
  readonly file: File;
  readonly onDone: (result?: ImportResult) => void;
}

/** Each correction tries the import again without saving it, so what is shown is what will happen. */
export function Import({ file, onDone }: ImportProps) {
  const bytes = useMemo(() => base64Of(file), [file]);
  const [map, setMap] = useState<Readonly<Record<string, string>>>({});
  const [typed, field] = useFields({ book: '', date: '', dateOrder: '', encoding: '' });
  const [progress, setProgress] = useState<Progress>();
  const { isBusy, failure, run } = useAction();
  const options = {
    map: Object.keys(map).length > 0 ? map : undefined,
    book: typed.book.trim() || undefined,
    date: isDay(typed.date) ? typed.date : undefined,
    dateOrder: (['dmy', 'mdy'] as const).find((order) => order === typed.dateOrder),
    encoding: typed.encoding || undefined,
  };
  const send = async (dryRun: boolean) =>
    callWithProgress(
      'import',
      { ...options, files: [{ name: file.name, bytes: await bytes }], dryRun },
      dryRun ? undefined : setProgress,
    );
  const plan = useOnce(options, () => send(true));
  const changing = plan.value?.contacts.filter(({ outcome }) => outcome !== 'unchanged').length ?? 0;

  return (
    <div class="card stack">
      <div class="row run-head">
        <Emblem name="file" />
        <div class="grow">
          <h3>
            <bdi>{file.name}</bdi>
          </h3>
          <p class="soft small">A preview. Nothing is saved yet.</p>
        </div>
      </div>
      <Awaited loaded={plan} waiting="Reading the file…">
        {(result) => (
          <>
            {result.tables.map((table) => (
              <Mapping
                table={table}
                map={map}
                isOneOfSeveral={result.tables.length > 1}
                onChange={(column, chosen) => setMap({ ...map, [column]: chosen })}
              />
            ))}
            <Outcome result={result} />
          </>
        )}
      </Awaited>
      <BookField
        label="Into the book"
        {...field('book')}
        placeholder="No particular book"
        help="People are matched with those in that book. An account on it gets them too."
      />
      <details>
        <summary>More options</summary>
        <div class="fields">
          <TextField label="It is an old copy, from" type="date" {...field('date')} />
          <Choice label="Dates such as 03/04" options={DATE_ORDERS} {...field('dateOrder')} />
          <Choice label="Alphabet" options={ENCODINGS} {...field('encoding')} />
        </div>
      </details>
      {isBusy && <ProgressBar progress={progress} text="Importing" />}
      <FailureNotice failure={failure} />
      <div class="row end">
        <Button isDisabled={isBusy} onClick={() => onDone()}>
          Cancel
        </Button>
        <Button
          kind="primary"
          isBusy={isBusy}
          isDisabled={!plan.isCurrent || changing === 0}
          onClick={() => run(async () => onDone(await send(false)))}
        >
          Import{changing > 0 && ` ${contacts(changing)}`}
        </Button>
      </div>
    </div>
  );
}
