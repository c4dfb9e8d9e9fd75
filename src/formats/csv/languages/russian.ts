import type { Language } from './language.js';

export const RUSSIAN: Language = {
  isDayFirst: true,
  words: {
    name: 'имя',
    'full-name': 'ФИО',
    'middle-name': 'отчество',
    'last-name': 'фамилия',
    company: 'организация|компания',
    'job-title': 'должность',
    phone: 'телефон|тел',
    mobile: 'мобильный|сотовый',
    email: 'почта|эл. почта|электронная почта|эл. почты',
    address: 'адрес',
    city: 'город',
    birthday: 'день рождения|дата рождения',
    note: 'заметки|примечание',
    number: 'номер',
    home: 'домашний',
    work: 'рабочий',
  },
};
