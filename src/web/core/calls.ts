// Hooks through which views read and write.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { asFailure, type CallName, call, type Failure, type Input, type Result } from './api.js';
import { useConnection, usePage } from './page.js';

export interface Loaded<Value> {
  /** The latest that came. It stays while the next is fetched, so that nothing flickers. */
  readonly value: Value | undefined;
  readonly failure: Failure | undefined;
  /** False while what is shown answers an earlier question. */
  readonly isCurrent: boolean;
  retry(): void;
}

/**
 * Loads whenever `key` changes. One request is under way at a time, and of those asked for meanwhile only the last is
 * sent. So typing and dragging go as fast as the server answers, and no late answer replaces a newer one.
 */
function useLatest<Value>(key: string, revision: number, load: () => Promise<Value>): Loaded<Value> {
  const { onSignedOut } = useConnection();
  const [state, setState] = useState<{ key?: string; value?: Value; failure?: Failure }>({});
  const [attempt, setAttempt] = useState(0);
  const queue = useRef<{ next?: (() => Promise<void>) | undefined; isBusy: boolean }>({ isBusy: false }).current;

  async function drain() {
    queue.isBusy = true;
    for (let job = queue.next; job; job = queue.next) {
      queue.next = undefined;
      await job();
    }
    queue.isBusy = false;
  }

  useLayoutEffect(() => {
    queue.next = async () => {
      try {
        setState({ key, value: await load() });
      } catch (error) {
        const failure = asFailure(error);
        if (failure.told.code === 'unauthorized') onSignedOut();
        // What was shown stays through an outage, but not as the answer to another question.
        const isOutage = failure.told.code === 'unreachable';
        setState((old) => (isOutage && old.key === key && old.value ? old : { key, failure }));
      }
    };
    if (!queue.isBusy) drain();
    return () => {
      queue.next = undefined;
    };
  }, [key, revision, attempt]);

  const retry = () => setAttempt(attempt + 1);
  return { value: state.value, failure: state.failure, isCurrent: state.key === key, retry };
}

/** Loads, and loads again after any change. */
export function useLive<Value>(key: unknown, load: () => Promise<Value>): Loaded<Value> {
  return useLatest(JSON.stringify(key), useConnection().revision, load);
}

/** For previews and forms, which must not change under a person's eyes. */
export function useOnce<Value>(key: unknown, load: () => Promise<Value>): Loaded<Value> {
  return useLatest(JSON.stringify(key), 0, load);
}

export function useCall<Name extends CallName>(name: Name, input: Input<Name>): Loaded<Result<Name>> {
  return useLive([name, input], () => call(name, input));
}

export interface Action {
  readonly isBusy: boolean;
  readonly failure: Failure | undefined;
  /** A second press while the first is at work does nothing. */
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Something that a person sets off, with its waiting and its failure. */
export function useAction(): Action {
  const { refresh } = useConnection();
  const [state, setState] = useState<{ isBusy: boolean; failure?: Failure }>({ isBusy: false });
  const isRunning = useRef(false);
  async function run(work: () => Promise<unknown>) {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, failure: asFailure(error) });
    }
    isRunning.current = false;
    refresh();
  }
  return { isBusy: state.isBusy, failure: state.failure, run };
}

/** Gives a function that says what was done, and offers to undo its run. */
export function useDone(): (text: string, result: { readonly run: { readonly id: number } | number | null }) => void {
  const { notify } = usePage();
  return (text, { run }) => {
    if (run === null) return notify({ text: 'Nothing needed changing.' });
    return notify({ text, undo: () => call('undo', { run: typeof run === 'number' ? run : run.id }) });
  };
}

export function useTitle(title: string | undefined): void {
  useEffect(() => {
    if (title) document.title = `${title} · tempodex`;
  }, [title]);
}
