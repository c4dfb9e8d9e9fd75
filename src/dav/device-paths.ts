export type Paths = Readonly<Record<'root' | 'home' | 'book' | 'calendar', string>>;

/** The paths that one device is shown. `root` is where a reverse proxy has put the server. */
export function pathsOf(device: string, root = '/'): Paths {
  const home = `${root}dav/${device}/`;
  return { root, home, book: `${home}contacts/`, calendar: `${home}birthdays.ics` };
}
