import type { Language } from './language.js';

/** Outlook's and Google's English headers are those that we write, in `../columns.ts`. */
export const ENGLISH: Language = {
  words: {
    name: 'name|names',
    'full-name': 'full name|display name|formatted name|FN',
    'first-name': 'first name|given name|forename|christian name|fname',
    'middle-name': 'middle name|additional name|middle initial',
    'last-name': 'last name|family name|surname|lname',
    title: 'title',
    prefix: 'prefix|salutation|honorific',
    suffix: 'suffix',
    nickname: 'nickname|nick|known as|preferred name|alias',
    person: 'person|customer|client|member|guest|employee|student|friend|who',
    contact: 'contact',
    'phonetic-first-name': 'given name yomi|given yomi',
    'phonetic-middle-name': 'additional name yomi',
    'phonetic-last-name': 'family name yomi|surname yomi',
    company: 'company|organization|organisation|org|firm|employer|business name',
    department: 'department|dept',
    'job-title': 'job title|position|job|designation|work title',
    role: 'profession|occupation|role',
    phone: 'phone|phones|telephone|tel|tele|ph|phn|landline|direct dial|direct line',
    mobile: 'mobile|mob|cell|cellular|handphone|iphone',
    fax: 'fax|facsimile|telefax',
    pager: 'pager',
    email: 'email|emails|mail|email id|mail id',
    url: 'website|web page|web|url|homepage|www',
    address: 'address|addresses|addr|postal address|mailing address',
    street: 'street',
    'street-2': 'apartment|apt|suite',
    'house-number': 'house number|house no|street number|street no',
    'po-box': 'po box|post office box',
    city: 'city|town|suburb|locality',
    region: 'state|county|province|region',
    'postal-code': 'postal code|postcode|zip|zip code|pin code|eircode',
    country: 'country',
    birthday: 'birthday|date of birth|birth date|dob|bday|born',
    'birth-day': 'day of birth',
    'birth-month': 'birth month|month of birth',
    'birth-year': 'birth year|year of birth',
    anniversary: 'anniversary|wedding anniversary|wedding date',
    note: 'note|notes|comment|comments|remark|remarks|memo',
    categories: 'category|categories|group|groups|group membership|tags|distribution lists',
    photo: 'photo|picture|photo url',
    'relation:spouse': 'spouse',
    number: 'number|numbers|no|nos|nr|num',
    label: 'type|label',
    value: 'value',
    home: 'home|personal|private|residence',
    work: 'work|business|office|bus',
    other: 'other',
    main: 'main',
    noise:
      'primary|secondary|second|third|alternate|alternative|alt|additional|line|your|of|or|and|st|nd|rd|' +
      'optional|required|details',
  },
  honorifics: 'Mr|Mrs|Ms|Miss|Mx|Dr|Doctor|Prof|Professor|Sir|Dame|Lord|Lady|Rev|Revd|Fr|Hon|Master|Capt|Cllr',
  filler: {
    headers: 'Gender|Priority|Private|Sensitivity|E-mail Type',
    cells: 'Unspecified|Normal|False|SMTP|EX',
  },
  thunderbird: [
    'First Name|Last Name|Display Name|Nickname|Primary Email|Secondary Email|Screen Name|Work Phone|' +
      'Home Phone|Fax Number|Pager Number|Mobile Number|Home Address|Home Address 2|Home City|Home State|' +
      'Home ZipCode|Home Country|Work Address|Work Address 2|Work City|Work State|Work ZipCode|Work Country|' +
      'Job Title|Department|Organization|Web Page 1|Web Page 2|Birth Year|Birth Month|Birth Day|Custom 1|' +
      'Custom 2|Custom 3|Custom 4|Notes',
    'First Name|Last Name|Display Name|Nickname|Primary Email|Secondary Email|Screen Name|Work Phone|' +
      'Home Phone|Fax Number|Pager Number|Mobile Number|Home Address|Home Address 2|Home City|Home County|' +
      'Home Post Code|Home Country|Work Address|Work Address 2|Work City|Work County|Work Post Code|' +
      'Work Country|Job Title|Department|Organisation|Web Page 1|Web Page 2|Birth Year|Birth Month|Birth Day|' +
      'Custom 1|Custom 2|Custom 3|Custom 4|Notes',
  ],
};
