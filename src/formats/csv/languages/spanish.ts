import type { Language } from './language.js';

export const SPANISH: Language = {
  isDayFirst: true,
  words: {
    name: 'nombre',
    'full-name': 'nombre completo|nombre mostrado|nombre para mostrar',
    'first-name': 'nombre de pila|primer nombre|nombres',
    'middle-name': 'segundo nombre',
    'last-name': 'apellido|apellidos|primer apellido|apellido paterno',
    'second-last-name': 'segundo apellido|apellido materno',
    title: 'título',
    prefix: 'tratamiento|prefijo del nombre',
    suffix: 'sufijo',
    nickname: 'apodo|sobrenombre',
    person: 'cliente|socio|persona',
    contact: 'contacto',
    company: 'empresa|organización|compañía|razón social',
    department: 'departamento',
    'job-title': 'puesto|cargo',
    role: 'profesión',
    phone: 'teléfono|teléfonos|telf|tfno|tlf|tlfno|fijo|fono',
    mobile: 'móvil|celular|cel',
    pager: 'buscapersonas|localizador',
    email: 'correo|correo electrónico',
    url: 'página web|sitio web',
    address: 'dirección|dirección postal',
    street: 'calle',
    'po-box': 'apartado postal',
    city: 'ciudad|población|localidad|municipio',
    region: 'provincia|estado',
    'postal-code': 'código postal|CP',
    country: 'país',
    birthday: 'cumpleaños|fecha de nacimiento|fecha nacimiento|fecha nac|F. nac|F. nacimiento|nacimiento',
    'birth-day': 'día de nacimiento',
    'birth-month': 'mes de nacimiento',
    'birth-year': 'año de nacimiento',
    anniversary: 'aniversario',
    note: 'nota|notas|observaciones|comentarios',
    categories: 'categoría|categorías|grupo|grupos|etiquetas',
    photo: 'foto',
    'relation:spouse': 'cónyuge',
    number: 'número|Nº',
    label: 'tipo|etiqueta',
    value: 'valor',
    home: 'casa|particular|domicilio|residencia',
    work: 'trabajo|oficina|laboral',
    other: 'otro|otra',
    noise: 'principal|secundario|secundaria|de|del|la|y|o',
  },
  honorifics: 'Sr|Sra|Srta|Don|Doña|D|Dña|Dra|Lic',
  outlook: [
    {
      person: 'Title|Nombre|Segundo nombre|Apellidos|Suffix|Organización|Department|Puesto',
      workAddress:
        'Calle del trabajo|Calle del trabajo 2|Calle del trabajo 3|Ciudad de trabajo|' +
        'Provincia o estado de trabajo|Código postal del trabajo|País o región del trabajo|' +
        'Apartado postal de la dirección del trabajo',
      homeAddress:
        'Home Street|Home Street 2|Home Street 3|Home City|Home State|Home Postal Code|' +
        'País o región del domicilio|Apartado postal de la dirección personal',
      otherAddress:
        'Otra calle|Otra calle 2|Otra calle 3|Otra ciudad|Otra provincia o estado|Otro código postal|' +
        'Otro país o región|Otro apartado postal',
      workPhones:
        "Assistant's Phone|Business Fax|Teléfono del trabajo|Business Phone 2|Devolución de llamada|Car Phone|" +
        'Número de centralita de la organización',
      otherPhones:
        'Home Fax|Particular|Home Phone 2|ISDN|Mobile Phone|Otro fax|Otro teléfono|Pager|Teléfono principal|' +
        'Radioteléfono|Número de teletipo|Télex',
      emails: 'E-mail Address|Dirección de correo electrónico 2|Dirección del correo electrónico 3',
      details:
        "Birthday|Anniversary|Categorías|Notes|Página web|Profesión|Spouse|Hijos|Assistant's Name|" +
        'Nombre del director',
    },
  ],
  filler: {
    headers: 'Género|Sexo|Prioridad|Privado|Confidencialidad|Tipo de correo electrónico',
    cells: 'Sin especificar|No especificado|Falso',
  },
  thunderbird: [
    'Nombre|Apellidos|Nombre mostrado|Apodo|Dirección de correo electrónico principal|' +
      'Dirección de correo electrónico secundaria|Nombre en pantalla|Teléfono (Trabajo)|Teléfono particular|' +
      'Fax|Buscapersonas|Teléfono móvil|Dirección personal|Dirección personal 2|Ciudad donde vive|Provincia|' +
      'Código postal|País de residencia|Dirección de trabajo|Dirección de trabajo 2|Ciudad (Trabajo)|' +
      'Provincia (Trabajo)|Código postal (Trabajo)|País (Trabajo)|Puesto|Departamento|Organización|' +
      'Página web 1|Página web 2|Año de nacimiento|Mes de nacimiento|Día de nacimiento|Personalizado 1|' +
      'Personalizado 2|Personalizado 3|Personalizado 4|Notas',
  ],
};
