import { notifications } from '@mantine/notifications';
import { useMutation, useMutationState, type UseMutationResult } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import type { StatusRow } from '../../features/monitors/rows';
import { reasonOf } from './api';
import { showArrivals } from './live';

/** How a change to a monitor looks while it is on its way. Null hides the row. */
export interface Preview {
  _id: string;
  row: Partial<StatusRow> | null;
}

interface Action<Argument, Result> {
  /** Heads the message if the server refuses. */
  refused: string;
  run: (argument: Argument) => Promise<Result>;
  preview?: (argument: Argument) => Preview;
  onSuccess?: (result: Result) => void;
}

function announce(title: string, error: Error): void {
  notifications.show({ color: 'red', title, message: reasonOf(error) });
}

export function useAction<Argument = void, Result = unknown>({
  refused,
  run,
  preview,
  onSuccess,
}: Action<Argument, Result>): UseMutationResult<Result, Error, Argument> {
  return useMutation({
    mutationFn: (argument: Argument) => run(argument).finally(showArrivals),
    onMutate: preview,
    onSuccess,
    onError: (error) => announce(refused, error),
  });
}

/** For a form, which shows a refusal itself. A user who has moved on is told of one, and not led back by a success. */
export function useFormAction<Argument, Result>({
  refused,
  run,
  preview,
  onSuccess,
}: Action<Argument, Result>): UseMutationResult<Result, Error, Argument> {
  const isOpen = useRef(false);
  useEffect(() => {
    isOpen.current = true;
    return () => void (isOpen.current = false);
  }, []);
  return useMutation({
    mutationFn: (argument: Argument) => run(argument).finally(showArrivals),
    onMutate: preview,
    onSuccess: (result) => isOpen.current && onSuccess?.(result),
    onError: (error) => isOpen.current || announce(refused, error),
  });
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
