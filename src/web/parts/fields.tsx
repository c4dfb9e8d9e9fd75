import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { usePage } from '../core/page.js';

interface FieldProps {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly help?: ComponentChildren;
  /** The label is for screen readers only, as what is around the field says the same. */
  readonly hidesLabel?: boolean | undefined;
}

/** The texts of a form's fields, and a function that gives one field its `value` and `onChange`. */
export function useFields<Key extends string>(initial: Readonly<Record<Key, string>>) {
  const [typed, setTyped] = useState(initial);
  const field = (key: Key) => ({
    value: typed[key],
    onChange: (value: string) => setTyped((old) => ({ ...old, [key]: value })),
  });
  return [typed, field] as const;
}

function Labelled({ id, label, help, hidesLabel, children }: FieldProps & { id: string; children: ComponentChildren }) {
  return (
    <div class="field">
      <label for={id} class={hidesLabel ? 'unseen' : undefined}>
        {label}
      </label>
      {children}
      {help && (
        <p id={`${id}-help`} class="soft small">
          {help}
        </p>
      )}
    </div>
  );
}

interface TextProps extends FieldProps {
  readonly type?: 'date' | 'password' | 'lines' | undefined;
  readonly inputMode?: 'tel' | 'email' | 'url' | undefined;
  readonly placeholder?: string | undefined;
  readonly isRequired?: boolean | undefined;
  readonly suggestions?: readonly string[];
}

export function TextField(props: TextProps) {
  const { type, value, onChange, help, inputMode, placeholder, isRequired, suggestions } = props;
  const id = useId();
  const common = {
    id,
    value,
    placeholder,
    required: isRequired,
    'aria-describedby': help ? `${id}-help` : undefined,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value),
  };
  return (
    <Labelled {...props} id={id}>
      {type === 'lines' && <textarea {...common} dir="auto" />}
      {type === 'date' && <input {...common} type="date" max="9999-12-31" />}
      {type === 'password' && <input {...common} type="password" autocomplete="off" />}
      {type === undefined && (
        <input
          {...common}
          type="text"
          dir="auto"
          inputMode={inputMode}
          autocomplete="off"
          autocapitalize={inputMode && 'off'}
          {...(suggestions && { list: `${id}-list` })}
        />
      )}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((suggestion) => (
            <option value={suggestion} />
          ))}
        </datalist>
      )}
    </Labelled>
  );
}

export type Options = readonly (readonly [value: string, text: string])[];

export function Choice(props: FieldProps & { options: Options }) {
  const { value, onChange, options, help } = props;
  const id = useId();
  return (
    <Labelled {...props} id={id}>
      <select
        id={id}
        value={value}
        aria-describedby={help ? `${id}-help` : undefined}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      >
        {options.map(([option, text]) => (
          <option value={option}>{text}</option>
        ))}
      </select>
    </Labelled>
  );
}

/** One of the books that there are. `root` is what to call the book that holds all others. */
export function BookChoice({ root, ...props }: FieldProps & { root: string }) {
  const { books } = usePage().overview;
  return <Choice {...props} options={books.map(({ path }) => [path, path === '/' ? root : path])} />;
}

/** A book that there is, or the name of a new one. */
export function BookField(props: Omit<TextProps, 'suggestions'>) {
  const paths = usePage().overview.books.map(({ path }) => path);
  return <TextField {...props} suggestions={paths.filter((path) => path !== '/')} />;
}

interface CheckProps {
  readonly isChecked: boolean;
  readonly onChange: (isChecked: boolean) => void;
  readonly children: ComponentChildren;
}

export function Check({ isChecked, onChange, children }: CheckProps) {
  return (
    <label class="check">
      <input type="checkbox" checked={isChecked} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      <span>{children}</span>
    </label>
  );
}
