import type { Language } from './language.js';

export const CHINESE: Language = {
  words: {
    'full-name': '姓名|名称|名稱',
    name: '名字',
    'first-name': '名',
    'last-name': '姓|姓氏',
    company: '公司|单位|單位',
    department: '部门|部門',
    'job-title': '职务|職務|职位|職稱',
    phone: '电话|電話',
    mobile: '手机|手機|移动电话|行動電話',
    fax: '传真|傳真',
    email: '邮箱|电子邮件|电子邮箱|電子郵件|電郵',
    address: '地址',
    birthday: '生日',
    note: '备注|備註',
    number: '号码|號碼|号',
  },
};
