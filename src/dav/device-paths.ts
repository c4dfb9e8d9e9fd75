export type Paths = Readonly<Record<'root' | 'home' | 'book', string>>;

/** The paths that one device is shown. `root` is where a reverse proxy has put the server. */
export function pathsOf(device: string, root = '/'): Paths {
  return { root, home: `${root}dav/${device}/`, book: `${root}dav/${device}/contacts/` };
}
