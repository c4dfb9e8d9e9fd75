import { useState } from 'preact/hooks';
import { usePage } from '../core/page.js';
import { fieldName, labelText } from '../core/words.js';
import { Button } from '../parts/button.js';
import { Choice, TextField } from '../parts/fields.js';
import { Value } from '../parts/values.js';
import { type DraftRow, FIELD_KINDS } from './draft.js';
import { PhotoField } from './photo.js';

interface RowProps {
  readonly row: DraftRow;
  readonly onChange: (change: Partial<DraftRow>) => void;
}

function Inputs({ row, onChange }: RowProps) {
  const { parts, inputMode, placeholder } = FIELD_KINDS.get(row.field) ?? {};
  const setValue = (value: string) => onChange({ value });
  if (row.field === 'photo') return <PhotoField row={row} onChange={setValue} />;
  if (!parts) {
    const type = row.field === 'note' ? 'lines' : undefined;
    const field = { label: fieldName(row.field), value: row.value, type, inputMode, placeholder } as const;
    return <TextField {...field} hidesLabel onChange={setValue} />;
  }
  return (
    <div class="fields">
      {parts
        .filter(({ place, isRare }) => !isRare || row.saved?.parts?.[place])
        .map(({ place, name }) => (
          <TextField
            label={name}
            // A field of one line would drop the line break of a street that has two.
            type={row.saved?.parts?.[place]?.includes('\n') ? 'lines' : undefined}
            value={row.parts[place] ?? ''}
            onChange={(text) => onChange({ parts: row.parts.with(place, text) })}
          />
        ))}
    </div>
  );
}

function TypeChoice({ row, onChange }: RowProps) {
  const { types } = FIELD_KINDS.get(row.field) ?? {};
  if (!types) return null;
  const label = row.saved?.label;
  const others = types.filter((type) => type !== label).map((type) => [type, labelText(type)] as const);
  return (
    <Choice
      label={`Kind of ${row.field}`}
      hidesLabel
      value={row.type}
      options={[['', label ? labelText(label) : 'No label'], ...others]}
      onChange={(type) => onChange({ type })}
    />
  );
}

export function Row({ row, onChange }: RowProps) {
  const { today } = usePage();
  const { saved, field } = row;
  const isDated = !!row.until || row.from > today || row.from !== (saved?.from?.day ?? '');
  const [showsDates, setShowsDates] = useState(isDated);
  if (saved && row.isRemoved) {
    return (
      <div class="row form-row">
        <span class="grow lost">
          <Value of={saved} />
        </span>
        <Button kind="quiet" onClick={() => onChange({ isRemoved: false })}>
          Keep it
        </Button>
      </div>
    );
  }
  if (row.isRemoved) return null;
  return (
    <div class="form-row" data-row={row.id}>
      <div class="inputs">
        <Inputs row={row} onChange={onChange} />
      </div>
      <div class="tools">
        <TypeChoice row={row} onChange={onChange} />
        <Button icon="calendar" label={`Dates of this ${field}`} onClick={() => setShowsDates(!showsDates)} />
        <Button icon="close" label={`Remove this ${field}`} onClick={() => onChange({ isRemoved: true })} />
      </div>
      {showsDates && (
        <div class="fields dates">
          <TextField label="From" type="date" value={row.from} onChange={(from) => onChange({ from })} />
          <TextField label="Until" type="date" value={row.until} onChange={(until) => onChange({ until })} />
        </div>
      )}
    </div>
  );
}
