import type { Language } from './language.js';

export const DUTCH: Language = {
  isDayFirst: true,
  words: {
    name: 'naam',
    'full-name': 'weergavenaam|volledige naam|voor- en achternaam',
    'first-name': 'voornaam|roepnaam',
    'middle-name': 'middelste naam|tweede naam',
    'last-name': 'achternaam|familienaam',
    'last-name-prefix': 'tussenvoegsel|tussenvoegsels|tussenv',
    title: 'titel',
    prefix: 'aanhef',
    suffix: 'achtervoegsel',
    nickname: 'bijnaam',
    person: 'contactpersoon|klant|lid',
    company: 'bedrijf|bedrijfs|organisatie',
    department: 'afdeling',
    'job-title': 'functie',
    role: 'beroep',
    phone: 'telefoon|vast|vaste',
    mobile: 'mobiel|mobiele|GSM',
    pager: 'pieper',
    url: 'webpagina',
    address: 'adres',
    street: 'straat',
    'house-number': 'huisnummer|huisnr',
    'po-box': 'postbus',
    city: 'plaats|woonplaats|stad|gemeente',
    region: 'provincie|regio',
    country: 'land',
    birthday: 'verjaardag|geboortedatum|geb. datum',
    'birth-day': 'geboortedag',
    'birth-month': 'geboortemaand',
    'birth-year': 'geboortejaar',
    anniversary: 'trouwdag|jubileum',
    note: 'notitie|notities|aantekeningen|opmerking|opmerkingen',
    categories: 'categorie|categorieën|groep|groepen',
    photo: 'foto',
    number: 'nummer',
    label: 'soort',
    value: 'waarde',
    home: 'thuis|privé|huis',
    work: 'werk|zakelijk|kantoor',
    other: 'ander|andere|anders|overig|overige',
    noise: 'primair|secundair|op|en',
  },
  honorifics: 'Dhr|Mevr|Mw|De heer|Mevrouw|Drs|Ir',
  outlook: [
    {
      person: 'Titel|Voornaam|Middelste naam|Achternaam|Achtervoegsel|Bedrijf|Afdeling|Functie',
      workAddress:
        'Werkadres, straat|Werkadres 2, straat|Werkadres 3, straat|Werkadres, plaats|Werkadres, provincie|' +
        'Werkadres, postcode|Land/regio (werk)|Werkadres, postbusnummer',
      homeAddress:
        'Huisadres, straat|Huisadres, straat 2|Huisadres, straat 3|Huisadres, plaats|Huisadres, provincie|' +
        'Huisadres, postcode|Land/regio (thuis)|Huisadres, postbusnummer',
      otherAddress:
        'Ander adres, straat|Ander adres, straat 2|Ander adres, straat 3|Ander adres, plaats|' +
        'Ander adres, provincie|Ander adres, postcode|Land/regio (anders)|Ander adres, postbusnummer',
      workPhones:
        'Telefoon assistent|Fax op werk|Telefoon op werk|Telefoon op werk 2|Terugbellen|Autotelefoon|' +
        'Hoofdtelefoon bedrijf',
      otherPhones:
        'Fax thuis|Telefoon thuis|Telefoon thuis 2|ISDN|Mobiele telefoon|Andere fax|Andere telefoon|Pager|' +
        'Hoofdtelefoon|Radiotelefoon|Teksttelefoon|Telex',
      emails: 'E-mailadres|E-mailadres 2|E-mailadres 3',
      details:
        'Verjaardag|Speciale datum|Categorieën|Notities|Webpagina|Beroep|Partner|Kinderen|Naam assistent|' +
        'Naam manager',
      misleading: 'Privé',
    },
  ],
  filler: {
    headers: 'Geslacht|Prioriteit|Privé|Gevoeligheid|E-mailtype',
    cells: 'Niet opgegeven|Niet gespecificeerd|Onbekend|Normaal|Onwaar',
  },
  thunderbird: [
    'Voornaam|Achternaam|Weergavenaam|Bijnaam|Primair e-mailadres|Secundair e-mailadres|Schermnaam|' +
      'Telefoon werk|Telefoon thuis|Faxnummer|Piepernummer|Mobiel nummer|Adres|Adres 2|Woonplaats|Provincie|' +
      'Postcode|Land|Werkadres|Werkadres 2|Werklocatie|Werkprovincie|Werkpostcode|Werkland|Werkfunctie|' +
      'Afdeling|Organisatie|Webpagina 1|Webpagina 2|Geboortejaar|Geboortemaand|Geboortedag|Overig 1|Overig 2|' +
      'Overig 3|Overig 4|Aantekeningen',
  ],
};
