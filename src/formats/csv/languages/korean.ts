import type { Language } from './language.js';

export const KOREAN: Language = {
  words: {
    name: '이름',
    'full-name': '성명',
    'last-name': '성',
    company: '회사',
    department: '부서',
    'job-title': '직함|직책',
    phone: '전화|연락처',
    mobile: '휴대폰|휴대전화|핸드폰',
    email: '이메일|전자 메일',
    address: '주소',
    birthday: '생일|생년월일',
    note: '메모',
    number: '번호',
  },
};
