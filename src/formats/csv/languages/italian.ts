import type { Language } from './language.js';

export const ITALIAN: Language = {
  isDayFirst: true,
  words: {
    name: 'nome',
    'full-name': 'nome completo|nome visualizzato|nominativo',
    'middle-name': 'secondo nome',
    'last-name': 'cognome',
    title: 'titolo',
    suffix: 'suffisso',
    nickname: 'soprannome',
    person: 'cliente|socio|referente',
    contact: 'contatto|recapito',
    company: 'società|azienda|ditta|organizzazione|ragione sociale',
    department: 'reparto',
    'job-title': 'qualifica|posizione|ruolo',
    role: 'professione',
    phone: 'telefono|fisso|telefonico',
    mobile: 'cellulare',
    pager: 'cercapersone',
    email: 'posta elettronica',
    url: 'pagina web|sito web|sito',
    address: 'indirizzo',
    street: 'via',
    'house-number': 'civico',
    'po-box': 'casella postale',
    city: 'città|comune|località',
    region: 'provincia|prov|regione',
    'postal-code': 'CAP|codice postale',
    country: 'paese|nazione',
    birthday: 'compleanno|data di nascita|data nascita|nato il',
    'birth-day': 'giorno di nascita',
    'birth-month': 'mese di nascita',
    'birth-year': 'anno di nascita',
    anniversary: 'anniversario',
    note: 'nota|commenti|annotazioni',
    categories: 'categoria|categorie|gruppo|gruppi|etichette',
    photo: 'foto',
    'relation:spouse': 'coniuge',
    number: 'numero',
    label: 'tipo|etichetta',
    value: 'valore',
    home: 'casa|abitazione|ab|residenza|privato|personale',
    work: 'lavoro|ufficio|uff',
    other: 'altro|altra',
    noise: 'principale|secondaria|secondario|di|e',
  },
  honorifics: 'Sig|Sig.ra|Sig.na|Dott|Dott.ssa|Avv|Rag|Geom|Arch',
  outlook: [
    {
      person: 'Titolo|Nome|Secondo nome|Cognome|Titolo straniero|Società|Reparto|Posizione',
      workAddress:
        'Via (uff.)|Via (uff.) 2|Via (uff.) 3|Città (uff.)|Provincia (uff.)|CAP (uff.)|' +
        'Paese/area geografica (uff.)|Indirizzo (uff.) - Casella postale',
      homeAddress:
        'Via (ab.)|Via (ab.) 2|Via (ab.) 3|Città (ab.)|Provincia (ab.)|CAP (ab.)|Paese/area geografica (ab.)|' +
        'Indirizzo (ab.) - Casella postale',
      otherAddress:
        'Altra via|Altra via 2|Altra via 3|Altra città|Altra provincia|Altro CAP|Altro paese/area geografica|' +
        'Altro indirizzo - Casella postale',
      workPhones:
        'Telefono assistente|Fax (uff.)|Ufficio|Ufficio 2|Richiamata automatica|Telefono auto|' +
        'Telefono principale società',
      otherPhones:
        'Fax (ab.)|Abitazione|Abitazione 2|ISDN|Cellulare|Altro fax|Altro telefono|Cercapersone|' +
        'Telefono principale|Radiotelefono|Telefono TTY/TDD|Telex',
      emails: 'Indirizzo posta elettronica|Indirizzo posta elettronica 2|Indirizzo posta elettronica 3',
      details:
        'Compleanno|Anniversario|Categorie|Notes|Pagina Web|Professione|Nome coniuge/partner|Figli|' +
        'Nome assistente|Nome manager',
      misleading: 'Privato',
    },
  ],
  filler: {
    headers: 'Sesso|Priorità|Privato|Riservatezza|Tipo posta elettronica',
    cells: 'Non specificato|Normale|Falso',
  },
  thunderbird: [
    'Nome|Cognome|Nome visualizzato|Soprannome|Email principale|Email secondaria|Nome Instant Messenger|' +
      'Telefono lavoro|Telefono casa|Numero fax|Numero cercapersone|Numero cellulare|Indirizzo di casa|' +
      'Indirizzo di casa 2|Città di residenza|Provincia di residenza|CAP di residenza|Nazione di residenza|' +
      'Indirizzo di lavoro|Indirizzo di lavoro 2|Città di lavoro|Provincia di lavoro|CAP di lavoro|' +
      'Nazione di lavoro|Qualifica|Reparto|Organizzazione|Pagina web 1|Pagina web 2|Anno di nascita|' +
      'Mese di nascita|Giorno di nascita|Personalizzato 1|Personalizzato 2|Personalizzato 3|Personalizzato 4|' +
      'Note',
  ],
};
