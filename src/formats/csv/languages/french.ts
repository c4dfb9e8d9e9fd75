import type { Language } from './language.js';

export const FRENCH: Language = {
  isDayFirst: true,
  words: {
    name: 'nom',
    'full-name': 'nom complet|nom à afficher',
    'first-name': 'prénom|prénoms',
    'middle-name': 'deuxième prénom',
    'last-name': 'nom de famille',
    title: 'titre',
    prefix: 'civilité|préfixe',
    suffix: 'suffixe',
    nickname: 'surnom|pseudo',
    person: 'adhérent|membre',
    company: 'société|entreprise|raison sociale',
    department: 'service',
    'job-title': 'fonction|poste',
    phone: 'fixe',
    mobile: 'portable|port|GSM|cellulaire',
    fax: 'télécopie|télécopieur',
    email: 'courriel|mél|messagerie|adresse de courrier|adresse électronique|courrier électronique',
    url: 'site|site web|page web|site internet',
    address: 'adresse|adresse postale',
    street: 'rue|voie',
    'street-2': "complément d'adresse",
    'po-box': 'boîte postale|BP',
    city: 'ville|commune|localité',
    region: 'département|Dép',
    'postal-code': 'code postal|CP|NPA',
    country: 'pays',
    birthday: "anniversaire|date de naissance|naissance|né(e) le|date d'anniversaire",
    'birth-day': 'jour de naissance',
    'birth-month': 'mois de naissance',
    'birth-year': 'année de naissance',
    anniversary: 'anniversaire de mariage|Anniversaire/Fête',
    note: 'remarque|remarques|commentaire|commentaires|observations',
    categories: 'groupe|groupes|libellés',
    'relation:spouse': 'conjoint',
    number: 'numéro|N°',
    label: 'libellé',
    value: 'valeur',
    home: 'domicile|personnel|personnelle|perso|privé|privée|maison',
    work: 'bureau|professionnel|professionnelle|pro|travail',
    other: 'autre',
    noise: "principal|principale|secondaire|de|du|d'|l'|la|et",
  },
  honorifics: 'M|Mme|Mlle|Me|Monsieur|Madame|Mademoiselle|Pr',
  outlook: [
    {
      person: 'Titre|Prénom|Deuxième prénom|Nom|Suffixe|Société|Service|Titre',
      workAddress:
        'Rue (bureau)|Rue (bureau) 2|Rue (bureau) 3|Ville (bureau)|Dép/Région (bureau)|Code postal (bureau)|' +
        'Pays/Région (bureau)|B.P. professionnelle',
      homeAddress:
        'Rue (domicile)|Rue (domicile) 2|Rue (domicile) 3|Ville (domicile)|Dép/Région (domicile)|' +
        'Code postal (domicile)|Pays/Région (domicile)|Boîte postale du domicile',
      otherAddress:
        'Rue (autre)|Rue (autre) 2|Rue (autre) 3|Ville (autre)|Dép/Région (autre)|Code postal (autre)|' +
        'Pays/Région (autre)|Autre boîte postale',
      workPhones:
        "Téléphone de l'assistant(e)|Télécopie (bureau)|Téléphone (bureau)|Téléphone 2 (bureau)|Rappel|" +
        'Téléphone (voiture)|Téléphone société',
      otherPhones:
        'Télécopie (domicile)|Téléphone (domicile)|Téléphone 2 (domicile)|RNIS|Tél. mobile|Télécopie (autre)|' +
        'Téléphone (autre)|Récepteur de radiomessagerie|Téléphone principal|Radio téléphone|Téléphone TDD/TTY|' +
        'Télex',
      emails: 'Adresse de messagerie|Adresse de messagerie 2|Adresse de messagerie 3',
      details:
        'Anniversaire|Anniversaire de mariage ou fête|Catégories|Notes|Page Web|Profession|Conjoint(e)|Enfants|' +
        "Nom de l'assistant(e)|",
      misleading: 'Bureau|Privé',
    },
  ],
  filler: {
    headers: 'Sexe|Priorité|Privé|Critère de diffusion|Type de messagerie|Type de courrier',
    cells: 'Non spécifié|Non précisé|Normale|Faux',
  },
  thunderbird: [
    'Prénom|Nom de famille|Nom à afficher|Surnom|Adresse e-mail principale|Adresse e-mail secondaire|' +
      'Nom de l’écran|Tél. professionnel|Tél. personnel|Fax|Pager|Portable|Adresse privée|Adresse privée 2|' +
      'Ville|Pays/État|Code postal|Pays/Région (domicile)|Adresse professionnelle|Adresse professionnelle 2|' +
      'Ville|Pays/État|Code postal|Pays/Région (bureau)|Profession|Service|Société|Site web 1|Site web 2|' +
      'Année de naissance|Mois|Jour|Divers 1|Divers 2|Divers 3|Divers 4|Notes',
  ],
};
