/** Each is the outline of a drawing 24 units square. */
const OUTLINES = {
  account: 'M7 18a4.5 4.5 0 0 1-.6-8.96 6 6 0 0 1 11.5 1A4 4 0 0 1 17.5 18z',
  activity: 'M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4.5l3 1.7',
  add: 'M12 5v14M5 12h14',
  address: 'M12 21s-7-6-7-11a7 7 0 0 1 14 0c0 5-7 11-7 11zM14.5 10a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0',
  back: 'M15 5l-7 7 7 7',
  bell: 'M6 16v-5a6 6 0 0 1 12 0v5l1.5 2h-15zM10 21h4',
  book: 'M5 19V6a2 2 0 0 1 2-2h12v13H7a2 2 0 0 0 0 4h12M9 8h6',
  brand: 'M4 6h9M8 12h12M4 18h12',
  calendar: 'M4 6h16v14H4zM4 10.5h16M8 3.5v4M16 3.5v4',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  close: 'M6 6l12 12M18 6L6 18',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  device: 'M9 3h6a2 2 0 0 1 2 2v14a2 2 0 0 1-2 2H9a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2zM11 17.5h2',
  download: 'M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14',
  edit: 'M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5',
  file: 'M6 3h8l5 5v13H6zM13.5 3v5.5H19',
  group: 'M4 4h7.5l9 9-7.5 7.5-9-9zM8.5 8.5h.01',
  info: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0M12 11v5.5M12 7.8h.01',
  keyboard: 'M3 6h18v12H3zM7 10h.01M12 10h.01M17 10h.01M8 14.5h8',
  link: 'M10 14l4-4M11 7l1.5-1.5a4.2 4.2 0 0 1 6 6L17 13M13 17l-1.5 1.5a4.2 4.2 0 0 1-6-6L7 11',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  mail: 'M3 6h18v13H3zM3 7l9 6.5L21 7',
  merge: 'M6 4v3c0 4 6 4 6 8v5M18 4v3c0 4-6 4-6 8M8.5 17l3.5 3.5 3.5-3.5',
  note: 'M5 6h14M5 12h14M5 18h8',
  people:
    'M13 8a3.5 3.5 0 1 1-7 0 3.5 3.5 0 0 1 7 0M3 20a6.5 6 0 0 1 13 0M16 5a3.3 3.3 0 0 1 0 6.2M18 14.5a6 6 0 0 1 3.5 5.5',
  phone:
    'M5 4h3.5l2 4.5-2.3 1.7a11 11 0 0 0 5.6 5.6l1.7-2.3 4.5 2V19a1.5 1.5 0 0 1-1.6 1.5A16 16 0 0 1 3.5 5.6 1.5 1.5 0 0 1 5 4z',
  search: 'M17 10.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0M15.5 15.5L20 20',
  sync: 'M20 11a8 8 0 0 0-14-4.3L4 9M4 4.5V9h4.5M4 13a8 8 0 0 0 14 4.3l2-2.3M20 19.5V15h-4.5',
  trash: 'M4 7h16M9.5 7V4h5v3M6.5 7l.8 13h9.4l.8-13M10.3 11v5M13.7 11v5',
  undo: 'M8.5 5L4 9.5 8.5 14M4 9.5h10.5a5 5 0 0 1 0 10H10',
  upload: 'M12 16V5M7.5 9L12 4.5 16.5 9M5 20h14',
  warning: 'M12 4l9.5 16h-19zM12 10.5V14M12 17h.01',
  work: 'M3.5 8h17v11.5h-17zM9 8V5h6v3M3.5 13h17',
};

export type IconName = keyof typeof OUTLINES;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={OUTLINES[name]} />
    </svg>
  );
}

/** An icon on a tinted tile. */
export function Emblem({ name }: { name: IconName }) {
  return (
    <span class="emblem">
      <Icon name={name} />
    </span>
  );
}
