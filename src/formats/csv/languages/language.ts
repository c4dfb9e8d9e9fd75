/**
 * What the words of a header can mean. Most are fields, as `mapping/fields.ts` names them. The others are:
 *
 * - `full-name`, which is sure to be the whole name, where `name` may be a part of it
 * - `title`, which may be an honorific or a job
 * - `address`, which may be a street, or only part of a phrase such as "email address"
 * - `person` ("customer"), `contact` and `number`, which mean little alone
 * - `label` and `value`, the two columns of a pair
 * - `home`, `work`, `other` and `main`, which label a value
 * - `noise`, which changes nothing
 */
export type Concept =
  | ('name' | 'full-name' | 'first-name' | 'middle-name' | 'last-name' | 'last-name-prefix' | 'second-last-name')
  | ('title' | 'prefix' | 'suffix' | 'nickname' | 'person' | 'contact')
  | ('phonetic-first-name' | 'phonetic-middle-name' | 'phonetic-last-name')
  | ('company' | 'department' | 'job-title' | 'role')
  | ('phone' | 'mobile' | 'fax' | 'pager' | 'email' | 'url')
  | ('address' | 'street' | 'street-2' | 'house-number' | 'po-box' | 'city' | 'region' | 'postal-code' | 'country')
  | ('birthday' | 'birth-day' | 'birth-month' | 'birth-year' | 'anniversary')
  | ('note' | 'categories' | 'photo' | 'relation:spouse')
  | ('number' | 'label' | 'value' | 'home' | 'work' | 'other' | 'main' | 'noise');

/** Phrases, joined by `|`. Case, accents, spaces and punctuation do not count. */
export type Phrases = string;

/** One release of Outlook's headers. The comments give the order, and an empty place is a header that is not known. */
export interface OutlookHeaders {
  /** Honorific, first, middle and last name, suffix, company, department, job title. */
  readonly person: Phrases;
  /** Each has three lines of street, then city, region, postal code, country and post box. */
  readonly workAddress: Phrases;
  readonly homeAddress: Phrases;
  readonly otherAddress: Phrases;
  /** Assistant, work fax, work, work 2, callback, car, switchboard. */
  readonly workPhones: Phrases;
  /** Home fax, home, home 2, ISDN, mobile, other fax, other, pager, main, radio, text phone, telex. */
  readonly otherPhones: Phrases;
  readonly emails: Phrases;
  /** Birthday, anniversary, categories, notes, web page, profession, spouse, children, assistant, manager. */
  readonly details: Phrases;
  /** Columns that a vCard has no place for, and whose headers mean something else in other lists. */
  readonly misleading?: Phrases;
}

export interface Language {
  /** Whether those who write it put the day before the month, wherever they live. */
  readonly isDayFirst?: true;
  /** What headers are put together from. They are tried together with the English ones. */
  readonly words: Readonly<Partial<Record<Concept, Phrases>>>;
  /** What a header means where another column has its usual meaning. */
  readonly secondMeanings?: Readonly<Record<string, string>>;
  readonly honorifics?: Phrases;
  readonly outlook?: readonly OutlookHeaders[];
  /** Columns that Outlook fills in by itself, and what it writes there. */
  readonly filler?: { readonly headers: Phrases; readonly cells: Phrases };
  /** Thunderbird's whole header rows, in the order of its export. */
  readonly thunderbird?: readonly Phrases[];
}
