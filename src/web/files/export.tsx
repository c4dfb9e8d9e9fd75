import { useState } from 'preact/hooks';
import type { ExportFormat } from '../../server/api/types.js';
import { download } from '../core/api.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { contacts } from '../core/words.js';
import { Dialog } from '../parts/dialog.js';
import { BookChoice, Check, Choice } from '../parts/fields.js';

const FORMATS: readonly { format: ExportFormat; title: string; help: string; hasHistory?: true }[] = [
  {
    format: 'vcard3',
    title: 'vCard',
    help: 'Every address book reads it, and it holds every value.',
    hasHistory: true,
  },
  { format: 'vcard4', title: 'vCard 4.0', help: 'The newer standard. It holds every value.', hasHistory: true },
  { format: 'google-csv', title: 'Spreadsheet, as Google has it', help: 'It has no place for photos.' },
  {
    format: 'outlook-csv',
    title: 'Spreadsheet, as Outlook has it',
    help: 'It has no place for photos, and few for numbers.',
  },
  { format: 'ics', title: 'Calendar of birthdays', help: 'Only birthdays and anniversaries.' },
];

/** Exports the contacts in `who`, or without it a book. */
export function ExportDialog({ who }: { who?: readonly string[] }) {
  const { route, day, today } = usePage();
  const [chosen, setChosen] = useState<string>('vcard3');
  const [book, setBook] = useState('/');
  const [wantsHistory, setWantsHistory] = useState(false);
  const { format, help, hasHistory } = FORMATS.find((one) => one.format === chosen) ?? {};
  const history = hasHistory && wantsHistory;
  const save = () => download('export', { format, book, who, ...(history ? { history } : { at: route.at }) });
  return (
    <Dialog title={who ? `Export ${contacts(who.length)}` : 'Export'} action="Download" onSubmit={save}>
      {!who && <BookChoice label="Book" root="Everyone" value={book} onChange={setBook} />}
      <Choice
        label="Format"
        value={chosen}
        options={FORMATS.map((one) => [one.format, one.title])}
        help={help}
        onChange={setChosen}
      />
      {hasHistory && (
        <Check isChecked={wantsHistory} onChange={setWantsHistory}>
          With all history. This is for tempodex, as other programs would show old values as current.
        </Check>
      )}
      {!history && <p class="soft">The file has the values of {day === today ? 'today' : dayText(day)}.</p>}
    </Dialog>
  );
}
