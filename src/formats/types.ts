// The types that the library shows. They import nothing, so that its users need no other declarations.

/** The path of a file or folder, or a file's content with a name to report it by. */
export type ImportInput = string | { readonly name: string; readonly bytes: Uint8Array };

export interface ReadOptions {
  /** Takes the place of a guess at a file's encoding. */
  readonly encoding?: string | undefined;
  /** How to read a CSV date such as 03/04/1984. */
  readonly dateOrder?: 'dmy' | 'mdy' | undefined;
  /**
   * What the columns of a list hold, where the guess is wrong or missing. A key is a header, or a column's number from
   * 1. A value is a field, such as `first-name`, `phone:work`, `keep` or `ignore`.
   */
  readonly map?: Readonly<Record<string, string>> | undefined;
}

/** What one column of a list was read as. */
export interface ColumnMapping {
  /** From 1. */
  readonly number: number;
  readonly header: string | null;
  /** As `map` takes it. `null` if the column was not understood, and its cells are kept as text. */
  readonly field: string | null;
  /** What settled it: its header, its cells, or the option `map`. */
  readonly by: 'header' | 'content' | 'option' | null;
  /** The start of its first cell that says something. `null` if none does. */
  readonly sample: string | null;
}

/** How a CSV file, or one sheet of a workbook, was read. */
export interface TableMapping {
  readonly file: string;
  readonly sheet: string | null;
  /** The program whose export it is, if that shows. */
  readonly program: string | null;
  /** `null` if it has no header. */
  readonly headerLine: number | null;
  readonly columns: readonly ColumnMapping[];
}

/** Something to tell about a file, or about one place in it. */
export interface Notice {
  readonly file: string;
  readonly line: number | null;
  readonly message: string;
}

export interface ImportOptions extends ReadOptions {
  /** The book to import into, which is created if need be. By default the root. */
  readonly book?: string | undefined;
  /** The day on which the files were true, as `YYYY-MM-DD`. */
  readonly date?: string | undefined;
  /** Replays the history of each input, which is then a folder in a git repository. */
  readonly git?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
}

export interface ImportedContact {
  readonly handle: string;
  readonly name: string;
  /** `history` if only its past changed. */
  readonly outcome: 'created' | 'updated' | 'history' | 'deleted' | 'unchanged';
  /** Whether it stands deleted after the import. */
  readonly isDeleted: boolean;
  /** Whether it stood deleted before it. */
  readonly wasDeleted: boolean;
}

export interface ImportResult {
  /** The run to undo, unless nothing changed or it was a dry run. */
  readonly run: number | null;
  readonly book: string;
  readonly contacts: readonly ImportedContact[];
  /** How many values met a rival for a place of which people have one, such as a birthday. */
  readonly conflicts: number;
  /** What did not come in. */
  readonly problems: readonly Notice[];
  readonly warnings: readonly Notice[];
  /** The columns of each list, also of one that was refused. */
  readonly tables: readonly TableMapping[];
}

export type ExportFormat =
  'vcard3' | 'vcard4' | 'jcard' | 'v1' | 'sortal' | 'vdir' | 'google-csv' | 'outlook-csv' | 'ics';

export interface ExportOptions {
  /** By default `vcard3`. */
  readonly format?: ExportFormat | undefined;
  /** By default the root. */
  readonly book?: string | undefined;
  /** Leaves out the books below it. */
  readonly isolated?: boolean | undefined;
  /** Only these contacts, each by a handle, UID, email, phone or unique name. */
  readonly who?: readonly string[] | undefined;
  /** The day to show, as `YYYY-MM-DD`. By default today. */
  readonly at?: string | undefined;
  /** Every value with its range, and deleted contacts too. */
  readonly history?: boolean | undefined;
  /** A path, or a function that is given the text piece by piece. `vdir` and `sortal` need a path, for a folder. */
  readonly output: string | ((text: string) => unknown);
}

export interface ExportResult {
  readonly contacts: number;
  /** How often the format had no place for something, by its vCard property or in words. */
  readonly leftOut: Readonly<Record<string, number>>;
  /** Contact files that were in the output folder already and are no part of this export. They are still there. */
  readonly otherFiles: readonly string[];
}
