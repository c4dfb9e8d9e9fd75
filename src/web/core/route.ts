// Every view has a URL. The path names the view, and the query holds the filters, which links carry along.
import { useEffect, useRef, useState } from 'preact/hooks';
import { isDay } from './days.js';

const BASE = new URL('../', import.meta.url).pathname;
/** Browsers refuse a page that rewrites its address as often as a drag would. */
const REWRITE_DELAY = 150;

export interface Route {
  readonly path: readonly string[];
  readonly q?: string | undefined;
  readonly book?: string | undefined;
  readonly group?: string | undefined;
  /** Unset for today. */
  readonly at?: string | undefined;
}

export interface Navigation {
  readonly route: Route;
  hrefTo(change: Partial<Route>): string;
  /** Goes there, so that Back returns. */
  go(change: Partial<Route>): void;
  /** Changes the view without a step in the browser's history. */
  adjust(change: Partial<Route>): void;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function routeOf({ pathname, search }: { pathname: string; search: string }): Route {
  const query = new URLSearchParams(search);
  const [q, book, group, at] = ['q', 'book', 'group', 'at'].map((name) => query.get(name) || undefined);
  const path = pathname.slice(BASE.length).split('/').filter(Boolean).map(decoded);
  return { path, q, book, group, at: at && isDay(at) ? at : undefined };
}

function hrefOf({ path, ...filters }: Route): string {
  const query = String(
    new URLSearchParams(Object.entries(filters).flatMap(([name, value]) => (value ? [[name, value]] : []))),
  );
  return `${BASE}${path.map(encodeURIComponent).join('/')}${query && `?${query}`}`;
}

/** The link to another view that a plain click means, if any. */
function clickedLink(event: MouseEvent): HTMLAnchorElement | undefined {
  if (event.defaultPrevented || event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey)
    return undefined;
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  const isOurs = link?.origin === location.origin && link.pathname.startsWith(BASE) && !link.hash && !link.target;
  return isOurs ? link : undefined;
}

export function useNavigation(): Navigation {
  const [route, setRoute] = useState(() => routeOf(location));
  const latest = useRef<{ route: Route; timer?: ReturnType<typeof setTimeout> }>({ route }).current;

  function show(next: Route) {
    clearTimeout(latest.timer);
    latest.route = next;
    setRoute(next);
  }
  const rewriteAddress = () => history.replaceState(null, '', hrefOf(latest.route));

  function go(change: Partial<Route>) {
    const next = { ...latest.route, ...change };
    rewriteAddress();
    if (hrefOf(next) !== hrefOf(latest.route)) history.pushState(null, '', hrefOf(next));
    show(next);
  }

  function adjust(change: Partial<Route>) {
    show({ ...latest.route, ...change });
    latest.timer = setTimeout(rewriteAddress, REWRITE_DELAY);
  }

  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener('popstate', () => show(routeOf(location)), { signal });
    const onClick = (event: MouseEvent) => {
      const link = clickedLink(event);
      if (!link) return;
      event.preventDefault();
      go(routeOf(link));
    };
    addEventListener('click', onClick, { signal });
    return () => listening.abort();
  }, []);

  return { route, go, adjust, hrefTo: (change) => hrefOf({ ...route, ...change }) };
}
