import type { ColumnMapping, ReadOptions } from '../../types.js';
import { type Column, columnNamed, GOOGLE_COLUMNS, OUTLOOK_COLUMNS } from '../columns.js';
import { plainCell } from '../formulas.js';
import { isNoDate } from '../reading/dates.js';
import type { CellRow } from '../reading/rows.js';
import { chosenField } from './choices.js';
import { isFillerWord, isMadeUpName, takesFiller, takesMadeUpName } from './content.js';
import type { Draft } from './draft.js';
import { weighEvidence } from './evidence.js';
import { columnOfField, fieldOfColumn, IGNORE, KEEP } from './fields.js';
import { guessFromHeader } from './guess.js';
import { recogniseProgram } from './programs.js';
import { assignSlots } from './slots.js';
import { likeliestLanguage } from './words.js';

// Works out what each column of a list holds. The user's choice comes first, then the program that wrote the file,
// then the words of each header, and last the evidence of the cells.

/** What to do with the cells of one column. */
export interface MappedColumn {
  /** The name under which a cell is kept if it has no other place. */
  readonly header: string;
  /** Nothing, if its cells are kept as text. */
  readonly column: Column | undefined;
  readonly isIgnored?: boolean;
  /** Outlook writes a word such as "Unspecified" in it when nobody has. */
  readonly takesFiller?: boolean;
  /** It follows the columns of an export such as ours, and may be one that we kept. */
  readonly isAppended?: boolean;
}

export interface Mapping {
  readonly columns: readonly MappedColumn[];
  readonly report: readonly ColumnMapping[];
  readonly program: string | undefined;
  /** Whether the headers are in a language that writes the day before the month. */
  readonly isDayFirst: boolean;
}

const MOST_SAMPLES = 100;
const SAMPLE_LENGTH = 80;

function samplesOf(rows: readonly CellRow[], index: number, header: string): string[] {
  const samples: string[] = [];
  const [mayBeFiller, mayBeMadeUp] = [takesFiller(header), takesMadeUpName(header)];
  for (const { cells } of rows) {
    const cell = cells[index] && plainCell(cells[index]).trim();
    if (!cell || isNoDate(cell) || (mayBeFiller && isFillerWord(cell))) continue;
    if (mayBeMadeUp && isMadeUpName(cell, cells, index)) continue;
    if (samples.push(cell) === MOST_SAMPLES) break;
  }
  return samples;
}

/** How many columns at the start are just those of our own export, whose meaning no cell can change. */
function exportedColumns(names: readonly string[]): number {
  const dialect = [GOOGLE_COLUMNS, OUTLOOK_COLUMNS].find((own) => own.every(({ header }, at) => names[at] === header));
  if (dialect === undefined) return 0;
  const isOurs = (name: string) => / - |^Display Name$/.test(name) && columnNamed(name)?.header === name;
  const appended = names.findIndex((name, at) => at >= dialect.length && !isOurs(name));
  return appended < 0 ? names.length : appended;
}

/** A field that only repeats the header's own meaning leaves that, with what it knows of slots and separators. */
function columnFor(field: string, guessed: Column | undefined, header: string): Column | undefined {
  return guessed && fieldOfColumn(guessed) === field ? guessed : columnOfField(field, header);
}

function reportOf({ header, column, by, samples }: Draft, index: number, chosen: string | undefined): ColumnMapping {
  const [sample] = samples;
  return {
    number: index + 1,
    header: header || null,
    field: column ? fieldOfColumn(column) : (by && chosen) || null,
    by,
    sample: sample === undefined ? null : [...sample.slice(0, SAMPLE_LENGTH * 2)].slice(0, SAMPLE_LENGTH).join(''),
  };
}

/** `names` has an empty name for each column that has no header. */
export function mapColumns(names: readonly string[], rows: readonly CellRow[], choices: ReadOptions['map']): Mapping {
  const exported = exportedColumns(names);
  const recognised = recogniseProgram(names);
  const chosen = names.map((header, index) => chosenField(choices, header, index + 1));
  const top = rows.slice(0, MOST_SAMPLES);
  const language = likeliestLanguage(names);
  const drafts = names.map((header, index): Draft => {
    const guess = guessFromHeader(header, language);
    const field = chosen[index] ?? (index < exported ? undefined : recognised?.fields[index]);
    const column = field === undefined ? guess.column : columnFor(field, guess.column, header);
    return {
      header,
      phrase: guess.phrase,
      samples: samplesOf(rows, index, header),
      top: top.map(({ cells }) => cells[index]?.trim() ?? ''),
      isSettled: field !== undefined || index < exported,
      column,
      by: chosen[index] === undefined ? (column ? 'header' : null) : 'option',
    };
  });
  weighEvidence(drafts);
  assignSlots(drafts);

  const understood = drafts.filter(({ column, phrase }) => column && phrase);
  const dayFirst = understood.filter(({ phrase }) => phrase?.language.isDayFirst);
  return {
    columns: drafts.map(({ header, column }, index) => ({
      header: header || `Column ${index + 1}`,
      column,
      isIgnored: chosen[index] === IGNORE,
      takesFiller: chosen[index] !== KEEP && takesFiller(header),
      isAppended: exported > 0 && index >= exported && chosen[index] === undefined,
    })),
    report: drafts.map((draft, index) => reportOf(draft, index, chosen[index])),
    program: names.some((name) => /^(?:Phone|E-mail) 1 - Value$/.test(name)) ? 'Google' : recognised?.program.name,
    isDayFirst: recognised?.program.language?.isDayFirst ?? dayFirst.length * 3 >= Math.max(understood.length, 1),
  };
}
