import type { Language } from './language.js';

/** Brazil's headers come before Portugal's. */
export const PORTUGUESE: Language = {
  isDayFirst: true,
  words: {
    name: 'nome',
    'full-name': 'nome completo|nome de exibição|nome exibido',
    'first-name': 'primeiro nome|nome próprio',
    'middle-name': 'segundo nome|nome do meio',
    'last-name': 'sobrenome|apelido|apelidos|último nome',
    title: 'título',
    prefix: 'tratamento',
    suffix: 'sufixo',
    nickname: 'alcunha',
    person: 'cliente|sócio',
    contact: 'contato|contacto',
    company: 'empresa|organização|razão social',
    department: 'departamento|setor',
    'job-title': 'cargo|função',
    role: 'profissão',
    phone: 'telefone|fone|fixo|tlf',
    mobile: 'celular|telemóvel|cel|tlm',
    email: 'correio electrónico|correio eletrônico',
    url: 'página web|página da web|site',
    address: 'endereço|morada',
    street: 'rua|logradouro',
    'street-2': 'complemento',
    'po-box': 'caixa postal|apartado',
    city: 'cidade|localidade|município',
    region: 'estado|distrito|UF',
    'postal-code': 'CEP|código postal',
    country: 'país',
    birthday: 'data de nascimento|data nasc|nascimento|aniversário',
    'birth-day': 'dia de nascimento',
    'birth-month': 'mês de nascimento',
    'birth-year': 'ano de nascimento',
    anniversary: 'aniversário de casamento',
    note: 'nota|notas|anotações|observações|obs',
    categories: 'categoria|categorias|grupo|grupos|marcadores',
    photo: 'foto',
    'relation:spouse': 'cônjuge',
    number: 'número|Nº',
    label: 'tipo|marcador|rótulo',
    value: 'valor',
    home: 'residencial|residência|casa|pessoal',
    work: 'comercial|trabalho|profissional',
    other: 'outro|outra',
    noise: 'principal|secundário|de|do|da|e',
  },
  secondMeanings: { Apelido: 'nickname', Aniversário: 'anniversary' },
  honorifics: 'Sr|Sra|Dra|Eng|Dona',
  outlook: [
    {
      person: 'Tratamento|Primeiro nome|Segundo nome|Sobrenome|Sufixo|Empresa|Departamento|Cargo',
      workAddress:
        'Business Street|Rua do endereço comercial 2|Rua do endereço comercial 3|Business City|Business State|' +
        'Business Postal Code|País/Região da Empresa|Caixa postal do endereço comercial',
      homeAddress:
        'Endereço residencial|Endereço residencial 2|Endereço residencial 3|Cidade do endereço residencial|' +
        'Estado|CEP do endereço residencial|País/Região de Residência|Caixa postal do endereço residencial',
      otherAddress:
        'Outro endereço|Outro endereço 2|Outro endereço 3|Cidade|Outro Estado|CEP|Outro País/Região|' +
        'Caixa postal de outro endereço',
      workPhones:
        'Telefone do assistente|Fax comercial|Telefone comercial|Telefone comercial 2|Retorno de chamada|' +
        'Telefone do carro|Telefone principal da empresa',
      otherPhones:
        'Fax residencial|Telefone residencial|Telefone residencial 2|ISDN|Telefone celular|Outro fax|' +
        'Outro telefone|Pager|Telefone principal|Radiofone|Telefone TTY/TDD|Telex',
      emails: 'E-mail Address|Endereço de email 2|Endereço de email 3',
      details:
        'Birthday|Datas especiais|Categorias|Anotações|Página da Web|Profissão|Spouse|Filhos|Nome do assistente|' +
        'Nome do gerenciador',
      misleading: 'Particular',
    },
    {
      person: 'Título|Primeiro nome|Outros nomes/apelidos|Apelido|Sufixo|Empresa|Departamento|Cargo',
      workAddress:
        'Rua da empresa|Rua da empresa 2|Rua da empresa 3|Localidade da empresa|Distrito da empresa|' +
        'Código postal da empresa|País/Região da Empresa|Apartado da empresa',
      homeAddress:
        'Rua da residência|Rua da residência (2)|Rua da residência (3)|Localidade da residência|' +
        'Distrito da residência|Código postal da residência|País da Residência/Região|Apartado da residência',
      otherAddress:
        'Rua do outro endereço|Rua do outro endereço 2|Rua do outro endereço 3|Localidade do outro endereço|' +
        'Distrito do outro endereço|Código postal do outro endereço|Outro País/Região|Apartado do outro endereço',
      workPhones:
        'Telefone do assistente|Fax da empresa|Telefone da empresa|2º telefone da empresa|Tel. de resposta|' +
        'Telefone do carro|Telefone principal da empresa',
      otherPhones:
        'Fax da residência|Telefone da residência|2º telefone da residência|RDIS|Telemóvel|Outro fax|' +
        'Outro telefone|Pager|Telefone principal|Radiotelefone|Telefone TTY/TDD|Telex',
      emails: 'Endereço de correio electrónico|Endereço do correio electrónico 2|Endereço do correio electrónico 3',
      details:
        'Data de nascimento|Aniversário|Categorias|Notas|Página na Web|Profissão|Cônjuge|Filhos|' +
        'Nome do assistente|Nome do gestor',
    },
  ],
  filler: {
    headers:
      'Sexo|Prioridade|Particular|Privado|Sensibilidade|Confidencialidade|Tipo de email|' +
      'Tipo de correio electrónico',
    cells: 'Não especificado|Falso',
  },
  thunderbird: [
    'Primeiro nome|Sobrenome|Nome de exibição|Apelido|Email principal|Email secundário|Nome de tela|' +
      'Telefone comercial|Telefone residencial|Número do fax|Número do pager|Número do celular|Endereço|' +
      'Endereço 2|Cidade|Estado|CEP|País|Endereço comercial|Endereço comercial 2|Cidade de trabalho|' +
      'Estado de trabalho|CEP comercial|País de trabalho|Cargo|Setor|Organização|Página web 1|Página web 2|' +
      'Ano de nascimento|Mês de nascimento|Data de nascimento|Personalizado 1|Personalizado 2|Personalizado 3|' +
      'Personalizado 4|Notas',
    'Nome|Apelido|Nome exibido|Nickname|E-mail principal|E-mail secundário|Nome a mostrar|' +
      'Telefone profissional|Telefone de casa|Número de fax|Número de pager|Número de telemóvel|' +
      'Endereço pessoal|Endereço pessoal 2|Naturalidade|Distrito|Código postal|Nacionalidade|' +
      'Endereço profissional|Endereço profissional 2|Local de trabalho|Distrito do local de trabalho|' +
      'Código postal do local de trabalho|País do local de trabalho|Profissão|Departamento|Organização|' +
      'Página web 1|Página web 2|Ano de nascimento|Mês de nascimento|Dia de nascimento|Personalizado 1|' +
      'Personalizado 2|Personalizado 3|Personalizado 4|Notas',
  ],
};
