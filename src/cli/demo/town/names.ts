// What the demo's people are made from. Its addresses are under .example, and its numbers are kept for fiction by Ofcom.

const list = (text: string) => text.split(/,\s*/);

export const GIVEN_NAMES = list(`Ada, Aiko, Alba, Amara, Anders, Anouk, Arjun, Astrid, Basil, Beatriz, Bram, Callum,
  Carmen, Chidi, Clara, Cosmo, Dafydd, Dalia, Declan, Edith, Elif, Émile, Esme, Ewan, Farah, Felix, Freya, Goran, Greta,
  Hana, Hugo, Idris, Imogen, Ines, Ivo, Jonas, Jun, Kavya, Kofi, Lars, Leila, Lucía, Mabel, Malik, Marta, Milo, Nadia,
  Niamh, Noor, Omar, Orla, Oskar, Pablo, Priya, Rafael, Rosa, Sanne, Silas, Søren, Tamsin, Theo, Tomas, Una, Viktor,
  Willa, Yara, Zoë`);

export const FAMILY_NAMES = list(`Alder, Ashgrove, Bellwether, Birchall, Bramble, Brook, Cinder, Cloverdale, Dunlin,
  Ember, Fairwater, Fenn, Finch, Foxglove, Gale, Gorse, Harrow, Hazelmere, Heath, Ivywood, Juniper, Kestrel, Larkspur,
  Linden, Marlow, Meadows, Nettle, Oakhurst, Osprey, Pebble, Plover, Reed, Rowan, Saltmarsh, Sorrel, Tansy, Teasel,
  Thistle, Umber, Vale, Wicker, Wren, Yarrow`);

export const FIRMS = list(`Lantern Maps, Tidewater Labs, Harbour Press, Kiln and Co, Northlight Studio, Moorland Rail,
  Copper Kettle Foods, Fieldnote Books, Saltbox Architects, Greenbank Clinic, Weathervane Energy, Paper Boat Films`);

export const JOBS = list(`Designer, Editor, Engineer, Accountant, Buyer, Surveyor, Producer, Researcher, Planner`);

export const STREETS = list(`Heron Row, Kelp Lane, Mill Walk, Orchard Close, Ferry Road, Lamplight Street, Well Yard`);

export const TOWNS = list(`Leeds, Whitby, York, Bristol, Norwich, Ludlow, Durham, Lewes, Hexham, Stroud`);

export const CLUBS = list(`Book club, Choir, Neighbours, Walking group`);

export const NOTES = [
  'Has a spare key to the shed.',
  'Allergic to walnuts.',
  'Prefers a text to a call.',
  'Met at the spring fair.',
  'Lent us the long ladder.',
];
