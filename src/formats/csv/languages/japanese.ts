import type { Language } from './language.js';

export const JAPANESE: Language = {
  words: {
    'full-name': '氏名|名前|表示名',
    'first-name': '名',
    'last-name': '姓|名字|苗字',
    company: '会社|会社名|勤務先',
    department: '部署',
    'job-title': '役職',
    phone: '電話',
    mobile: '携帯',
    email: 'メール|電子メール',
    address: '住所|アドレス',
    'postal-code': '郵便番号',
    birthday: '誕生日|生年月日',
    note: 'メモ|備考',
    number: '番号',
    home: '自宅',
  },
};
