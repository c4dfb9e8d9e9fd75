import { COMPONENTS, DATE, type Part } from './columns.js';

/** One property as a spreadsheet sees it: plain text in named parts. Both directions pass through it. */
export interface Entry {
  readonly name: string;
  readonly parts: Partial<Record<Part, string>>;
  readonly label: string;
  readonly primary: boolean;
}

/** Holds a cell that has no place in a vCard, with the header of its column in the parameter X-NAME. */
export const KEPT_COLUMN = 'X-CSV-COLUMN';

export function partsOf(name: string): readonly Part[] {
  return name === 'N' || name === 'ADR' || name === 'ORG' ? COMPONENTS[name] : ['value'];
}

export function holdsDate(name: string): boolean {
  return name === 'BDAY' || name === DATE;
}

/** The name to show for a row that gives none. */
export function composedName(entries: readonly Entry[]): string {
  const partsNamed = (name: string) => entries.find((entry) => entry.name === name)?.parts ?? {};
  const { prefix, given, additional, family, suffix } = partsNamed('N');
  return [prefix, given, additional, family, suffix].filter(Boolean).join(' ') || (partsNamed('ORG').value ?? '');
}
