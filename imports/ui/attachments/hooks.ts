import { useWindowEvent } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { requestDownloadCookie } from './transfer';

/** Plain links to attachments work once this is ready. Any page that shows one calls it. */
export function useDownloadCookie(): { isReady: boolean; error?: unknown } {
  const { data, error } = useQuery({
    queryKey: ['download cookie'],
    queryFn: requestDownloadCookie,
    refetchInterval: ({ state }) => state.status === 'error' && 3000,
  });
  return { isReady: data !== undefined, error };
}

const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

/** Browsers call every pasted screenshot "image.png". */
function named(file: File): File {
  if (file.name !== 'image.png') return file;
  const localTime = new Date().toLocaleString('sv').replaceAll(':', '.');
  return new File([file], `Screenshot ${localTime}.png`, { type: file.type });
}

/** Takes files that are dropped or pasted anywhere on the page, and says whether some are being dragged over it. */
export function useIncomingFiles(onFiles: (files: File[]) => void): boolean {
  // Each element on the way is entered before the last one is left.
  const [depth, setDepth] = useState(0);
  useWindowEvent('dragenter', (event) => hasFiles(event) && setDepth((entered) => entered + 1));
  useWindowEvent('dragleave', (event) => hasFiles(event) && setDepth((entered) => Math.max(0, entered - 1)));
  useWindowEvent('dragover', (event) => hasFiles(event) && event.preventDefault());
  useWindowEvent('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    setDepth(0);
    onFiles([...(event.dataTransfer?.files ?? [])]);
  });
  useWindowEvent('paste', (event) => {
    const { clipboardData, target } = event;
    if (!clipboardData?.files.length) return;
    // Spreadsheets copy a picture of their cells along with the text, and a text field wants the text.
    const isInField = target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement;
    if (isInField && clipboardData.types.includes('text/plain')) return;
    event.preventDefault();
    onFiles([...clipboardData.files].map(named));
  });
  return depth > 0;
}
