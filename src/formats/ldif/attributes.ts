/** Fields, as a list's columns have them, with the attributes of Thunderbird, Netscape and inetOrgPerson that hold them. */
const ATTRIBUTES: Readonly<Record<string, string>> = {
  name: 'cn commonName',
  'first-name': 'givenName gn',
  'last-name': 'sn surname',
  prefix: 'personalTitle',
  nickname: 'mozillaNickname xmozillaNickname',
  email: 'mail mozillaSecondEmail xmozillaSecondEmail',
  'phone:work': 'telephoneNumber',
  'phone:home': 'homePhone homeTelephoneNumber',
  'phone:car': 'carPhone',
  mobile: 'mobile cellPhone mobileTelephoneNumber',
  fax: 'facsimileTelephoneNumber fax',
  pager: 'pager pagerPhone',
  'address:work': 'postalAddress',
  'street:work': 'street streetAddress',
  'street-2:work': 'mozillaWorkStreet2 mozillaPostalAddress2',
  'po-box:work': 'postOfficeBox',
  'city:work': 'l locality',
  'region:work': 'st region',
  'postal-code:work': 'postalCode zip',
  'country:work': 'c co countryName',
  'address:home': 'homePostalAddress',
  'street:home': 'mozillaHomeStreet',
  'street-2:home': 'mozillaHomeStreet2 mozillaHomePostalAddress2',
  'city:home': 'mozillaHomeLocalityName',
  'region:home': 'mozillaHomeState',
  'postal-code:home': 'mozillaHomePostalCode',
  'country:home': 'mozillaHomeCountryName',
  'job-title': 'title',
  company: 'o company',
  department: 'ou department orgUnit',
  url: 'labeledURI',
  'url:work': 'mozillaWorkUrl workUrl',
  'url:home': 'mozillaHomeUrl homeUrl',
  'birth-year': 'birthYear',
  'birth-month': 'birthMonth',
  'birth-day': 'birthDay',
  note: 'description notes',
};

const FIELDS: ReadonlyMap<string, string> = new Map(
  Object.entries(ATTRIBUTES).flatMap(([field, names]) => names.split(' ').map((name) => [name.toLowerCase(), field])),
);

export const fieldOfAttribute = (type: string) => FIELDS.get(type);

/** What a directory says of the entry, and not of the person. */
export const BOOKKEEPING =
  /^(?:dn|changetype|(?:structural)?objectclass|(?:create|modify)timestamp|(?:creators|modifiers)name|entry(?:csn|uuid|dn)|x?mozillausehtmlmail)$/;

/** A contact is copied to phones and servers, where a directory's secrets must not follow. */
export const SECRET = /password|pwd|secret|pkcs12|^krb.*key$/;
