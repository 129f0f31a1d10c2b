import { notifications } from '@mantine/notifications';
import { useMutation, useMutationState, type UseMutationResult } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import type { StatusRow } from '../../features/monitors/rows';
import { reasonOf } from './api';
import { showArrivals } from './live';
import { noteAction, REPEAT_MS } from './repeats';

/** How a change to a monitor looks while it is on its way. Null hides the row. */
export interface Preview {
  _id: string;
  row: Partial<StatusRow> | null;
}

export interface ActionSettings<Argument = void, Result = unknown> {
  /** Heads the notification if the server refuses. Without it, there is none. */
  refused?: string;
  run: (argument: Argument) => Promise<Result>;
  preview?: (argument: Argument) => Preview;
  onSuccess?: (result: Result) => void;
  /** A form shows a refusal itself. A user who has left it is told of one, and is not led back by a success. */
  isForm?: boolean;
}

export interface Action<Argument, Result = unknown> extends Omit<
  UseMutationResult<Result, Error, Argument>,
  'mutate' | 'mutateAsync'
> {
  /** Does nothing while an earlier start is on its way. */
  start: (argument: Argument) => void;
  /** Properties for the button that starts it. */
  button: { loading: boolean; 'aria-disabled': boolean };
}

/** Every form and every button that changes something goes through this. */
export function useAction<Argument = void, Result = unknown>(
  settings: ActionSettings<Argument, Result>,
): Action<Argument, Result> {
  const { refused, run, preview, onSuccess, isForm } = settings;
  const isMounted = useRef(false);
  useEffect(() => {
    isMounted.current = true;
    return () => void (isMounted.current = false);
  }, []);
  // `isPending` changes only with the next render, which a second click may come before.
  const isRunning = useRef(false);
  const [wasJustStarted, setWasJustStarted] = useState(false);
  // A preview may turn the button into its opposite before `run` is called, so the click's own `run` is kept.
  const startedRun = useRef(run);
  const mutation = useMutation({
    mutationFn: (argument: Argument) => startedRun.current(argument).finally(showArrivals),
    onMutate: preview,
    onSuccess: (result) => (isMounted.current || !isForm) && onSuccess?.(result),
    onError(error) {
      if (refused && !(isForm && isMounted.current))
        notifications.show({ color: 'red', title: refused, message: reasonOf(error) });
    },
    onSettled: () => void (isRunning.current = false),
  });
  function start(argument: Argument): void {
    if (isRunning.current) return;
    isRunning.current = true;
    startedRun.current = run;
    noteAction();
    setWasJustStarted(true);
    setTimeout(() => setWasJustStarted(false), REPEAT_MS);
    mutation.mutate(argument);
  }
  function reset(): void {
    isRunning.current = false;
    mutation.reset();
  }
  const { isPending } = mutation;
  const button = { loading: isPending && !preview, 'aria-disabled': isPending || wasJustStarted };
  return { ...mutation, start, reset, button };
}

export const UNSAVED_ID = '';

/**
 * Lays the changes that are on their way over the live rows. Nothing is stored, so a refused
 * change rolls back by itself, and the server sends the real row before it confirms one.
 */
export function usePreviews(rows: StatusRow[] | undefined): StatusRow[] | undefined {
  const previews = useMutationState({
    filters: { status: 'pending' },
    select: ({ state }) => state.context as Preview | undefined,
  });
  return previews.reduce((shown, preview) => {
    if (!shown || !preview) return shown;
    if (preview._id === UNSAVED_ID) return [preview.row as StatusRow, ...shown];
    return shown.flatMap((row) =>
      row._id !== preview._id ? [row] : preview.row ? [{ ...row, ...preview.row }] : [],
    );
  }, rows);
}
