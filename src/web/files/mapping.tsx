import type { ColumnMapping, TableMapping } from '../../server/api/types.js';
import { Choice, type Options } from '../parts/fields.js';

/** The usual ones of the fields that docs/reference/columns.md lists. */
const FIELDS: Options = [
  ['name', 'Full name'],
  ['first-name', 'First name'],
  ['middle-name', 'Middle name'],
  ['last-name', 'Last name'],
  ['prefix', 'Title before the name'],
  ['nickname', 'Nickname'],
  ['phone', 'Phone'],
  ['mobile', 'Mobile'],
  ['phone:home', 'Home phone'],
  ['phone:work', 'Work phone'],
  ['fax', 'Fax'],
  ['email', 'Email'],
  ['email:home', 'Home email'],
  ['email:work', 'Work email'],
  ['company', 'Organisation'],
  ['department', 'Department'],
  ['job-title', 'Job title'],
  ['address', 'Whole address'],
  ['street', 'Street'],
  ['house-number', 'House number'],
  ['city', 'Town'],
  ['postal-code', 'Postcode'],
  ['region', 'Region'],
  ['country', 'Country'],
  ['birthday', 'Birthday'],
  ['anniversary', 'Anniversary'],
  ['url', 'Website'],
  ['categories', 'Groups'],
  ['note', 'Note'],
  ['keep', 'Keep as text'],
  ['ignore', 'Leave out'],
];

function optionsFor(field: string): Options {
  return FIELDS.some(([known]) => known === field)
    ? FIELDS
    : [[field, field.replace(':', ', ').replaceAll('-', ' ')], ...FIELDS];
}

interface MappingProps {
  readonly table: TableMapping;
  /** By a column's key, the fields that a person chose. */
  readonly map: Readonly<Record<string, string>>;
  /** The file has other sheets, in which the same number is another column. */
  readonly isOneOfSeveral: boolean;
  readonly onChange: (column: string, field: string) => void;
}

export function Mapping({ table, map, isOneOfSeveral, onChange }: MappingProps) {
  const keyOf = ({ header, number }: ColumnMapping) => (isOneOfSeveral && header ? header : String(number));
  return (
    <table class="mapping">
      <caption>
        {table.sheet ? `The columns of ${table.sheet}` : 'Its columns'}
        {table.program && `, as ${table.program} writes them`}
      </caption>
      <thead>
        <tr>
          <th scope="col">In the file</th>
          <th scope="col">Read as</th>
        </tr>
      </thead>
      <tbody>
        {table.columns
          .filter(({ sample }) => sample !== null)
          .map((column) => {
            const name = column.header || `Column ${column.number}`;
            const field = map[keyOf(column)] ?? column.field ?? 'keep';
            return (
              <tr key={column.number}>
                <th scope="row">
                  <bdi>{name}</bdi> {column.field === null && <span class="tag warning">Not understood</span>}
                  {column.by === 'content' && <span class="tag">Guessed</span>}
                  <bdi class="one-line soft small">{column.sample}</bdi>
                </th>
                <td>
                  <Choice
                    label={`Read ${name} as`}
                    hidesLabel
                    value={field}
                    options={optionsFor(field)}
                    onChange={(chosen) => onChange(keyOf(column), chosen)}
                  />
                </td>
              </tr>
            );
          })}
      </tbody>
    </table>
  );
}
