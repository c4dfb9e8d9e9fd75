import type { Language } from './language.js';

export const GERMAN: Language = {
  isDayFirst: true,
  words: {
    'full-name': 'Anzeigename|vollständiger Name|Vor- und Nachname|Vor- und Zuname',
    'first-name': 'Vorname|Rufname',
    'middle-name': 'weitere Vornamen|zweiter Vorname',
    'last-name': 'Nachname|Familienname|Zuname',
    title: 'Titel',
    prefix: 'Anrede|Namenspräfix',
    suffix: 'Namenssuffix',
    nickname: 'Spitzname',
    person: 'Ansprechpartner|Kunde|Kunden|Mitglied|Teilnehmer',
    contact: 'Kontakt',
    company: 'Firma|Firmen|Unternehmen|Arbeitgeber',
    department: 'Abteilung',
    'job-title': 'Arbeitstitel|Funktion',
    role: 'Beruf',
    phone: 'Telefon|Festnetz|Rufnummer|Fon',
    mobile: 'Mobil|Handy|Mobilfunk|Natel',
    url: 'Webseite|Internetseite',
    address: 'Adresse|Anschrift',
    street: 'Straße|Str',
    'street-2': 'Adresszusatz',
    'house-number': 'Hausnummer|Hausnr',
    'po-box': 'Postfach',
    city: 'Ort|Stadt|Wohnort',
    region: 'Bundesland|Kanton',
    'postal-code': 'Postleitzahl|PLZ',
    country: 'Land',
    birthday: 'Geburtstag|Geburtsdatum|Geb|Geb.-Datum|geboren|geboren am',
    'birth-month': 'Geburtsmonat',
    'birth-year': 'Geburtsjahr',
    anniversary: 'Jahrestag|Hochzeitstag',
    note: 'Notiz|Notizen|Bemerkung|Bemerkungen|Anmerkung|Anmerkungen|Kommentar',
    categories: 'Kategorie|Kategorien|Gruppe|Gruppen|Gruppenmitgliedschaft',
    photo: 'Foto',
    number: 'Nummer',
    label: 'Typ|Art',
    value: 'Wert',
    home: 'privat|priv|zu Hause',
    work: 'geschäftlich|geschaeftlich|Geschäft|gesch|dienstlich|dienstl|Dienst|Arbeit|Büro',
    other: 'weitere|weiterer|weiteres|sonstige|andere',
    noise: 'primäre|sekundäre|zweite|und|der|des',
  },
  honorifics: 'Herr|Herrn|Frau|Hr|Dipl|Ing|Mag|Familie',
  outlook: [
    {
      person: 'Anrede|Vorname|Weitere Vornamen|Nachname|Suffix|Firma|Abteilung|Position',
      workAddress:
        'Straße geschäftlich|Straße geschäftlich 2|Straße geschäftlich 3|Ort geschäftlich|Region geschäftlich|' +
        'Postleitzahl geschäftlich|Land/Region geschäftlich|Postfach geschäftlich',
      homeAddress:
        'Straße privat|Straße privat 2|Straße privat 3|Ort privat|Bundesland/Kanton privat|Postleitzahl privat|' +
        'Land/Region privat|Postfach privat',
      otherAddress:
        'Weitere Straße|Weitere Straße 2|Weitere Straße 3|Weiterer Ort|Weiteres/r Bundesland/Kanton|' +
        'Weitere Postleitzahl|Weiteres/e Land/Region|Weiteres Postfach',
      workPhones:
        'Telefon Assistent|Fax geschäftlich|Telefon geschäftlich|Telefon geschäftlich 2|Rückmeldung|Autotelefon|' +
        'Telefon Firma',
      otherPhones:
        'Fax privat|Telefon (privat)|Telefon (privat 2)|ISDN|Mobiltelefon|Weiteres Fax|Weiteres Telefon|Pager|' +
        'Haupttelefon||Telefon für Hörbehinderte|Telex',
      emails: 'E-Mail-Adresse|E-Mail 2: Adresse|E-Mail 3: Adresse',
      details:
        'Geburtstag|Jahrestag|Kategorien|Notizen|Webseite|Beruf|Partner/in|Kinder|Assistent(in)|' +
        'Name des/r Vorgesetzten',
      misleading: 'Ort|Büro|Privat|Organisationsnr.',
    },
  ],
  filler: {
    headers: 'Geschlecht|Priorität|Privat|Vertraulichkeit|E-Mail-Typ',
    cells: 'Keine Angabe|Nicht angegeben|Falsch|Aus',
  },
  thunderbird: [
    'Vorname|Nachname|Anzeigename|Spitzname|Primäre E-Mail-Adresse|Sekundäre E-Mail-Adresse|Messenger-Name|' +
      'Tel. dienstlich|Tel. privat|Fax-Nummer|Pager-Nummer|Mobil-Tel.-Nr.|Privat: Adresse|Privat: Adresse 2|' +
      'Privat: Ort|Privat: Bundesland|Privat: PLZ|Privat: Land|Dienstlich: Adresse|Dienstlich: Adresse 2|' +
      'Dienstlich: Ort|Dienstlich: Bundesland|Dienstlich: PLZ|Dienstlich: Land|Arbeitstitel|Abteilung|' +
      'Organisation|Webseite 1|Webseite 2|Geburtsjahr|Geburtsmonat|Geburtstag|Benutzerdef. 1|Benutzerdef. 2|' +
      'Benutzerdef. 3|Benutzerdef. 4|Notizen',
  ],
};
