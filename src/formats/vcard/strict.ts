import { messageOf } from '../../base/errors.js';
import type { Property } from '../../vcard/card.js';
import { writeCard } from '../../vcard/write.js';

/** Valid by RFC 6350, 9554 and 9555, and unknown to vcard4. */
const NEWER_PROPERTY = /^(?:SOCIALPROFILE|CREATED|GRAMGENDER|LANGUAGE|PRONOUNS|JSPROP|VND-.*)$/;
const NEWER_PARAMETER =
  /^(?:SORT-AS|PROP-ID|SERVICE-TYPE|USERNAME|AUTHOR|AUTHOR-NAME|CREATED|DERIVED|PHONETIC|SCRIPT|JSPTR|VND-.*)$/;

/** vcard4 judges names and how often they occur. It checks no value, and trips over some that are valid. */
function outlineOf({ name, params = {} }: Property): Property {
  const names = Object.keys(params).filter((parameter) => !NEWER_PARAMETER.test(parameter));
  const standIn = (parameter: string) => (parameter === 'ALTID' && params.ALTID?.join('').replace(/\W/g, '')) || 'x';
  return { name, params: Object.fromEntries(names.map((parameter) => [parameter, [standIn(parameter)]])), value: 'x' };
}

/** Gives vcard4's reason to refuse a 4.0 card of these properties, less its known false alarms. */
export async function strictChecker(): Promise<(properties: readonly Property[]) => string | undefined> {
  const { parse } = await import('vcard4');
  return (properties) => {
    const outline = properties.filter(({ name }) => !NEWER_PROPERTY.test(name)).map(outlineOf);
    try {
      parse(writeCard({ version: '4.0', properties: outline }));
      return undefined;
    } catch (error) {
      const message = messageOf(error).replace(/^vCard /, 'it ');
      // Its message lists every property of which there may be only one, and not the one that it means.
      const repeats = ({ name }: Property, index: number) =>
        message.split(/,? /).includes(name) && outline.findIndex((other) => other.name === name) < index;
      const repeated = message.includes('more than one') && outline.find(repeats);
      return repeated ? `it has more than one ${repeated.name}` : message;
    }
  };
}
