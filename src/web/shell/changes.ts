import { useEffect, useState } from 'preact/hooks';
import { apiUrl } from '../core/api.js';

const RETRY_DELAY = 3000;

/** Follows the server's word that something has changed. */
export function useChanges(): { revision: number; refresh: () => void; isOffline: boolean } {
  const [revision, setRevision] = useState(0);
  const [failures, setFailures] = useState(0);
  const refresh = () => setRevision((old) => old + 1);

  useEffect(() => {
    let source: EventSource | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    function stop() {
      clearTimeout(timer);
      source?.close();
    }
    // A hidden tab does not listen, since a browser allows only six connections to one server.
    function listen() {
      stop();
      if (document.hidden) return;
      source = new EventSource(apiUrl('events'));
      source.addEventListener('change', () => {
        setFailures(0);
        refresh();
      });
      // By itself it would give up for good at a proxy's error. It never says why, so a call finds out if we are signed out.
      source.addEventListener('error', () => {
        stop();
        setFailures((old) => old + 1);
        refresh();
        timer = setTimeout(listen, RETRY_DELAY);
      });
    }
    listen();
    document.addEventListener('visibilitychange', listen);
    return () => {
      stop();
      document.removeEventListener('visibilitychange', listen);
    };
  }, []);

  return { revision, refresh, isOffline: failures > 1 };
}
