import { Button, FileButton, Overlay, Text } from '@mantine/core';
import { Paperclip } from 'lucide-react';
import { useRef, type ReactElement } from 'react';
import { fieldsOf, type Owner } from '../../core/attachments';
import { Rows, Section } from '../components/layout';
import { useLive } from '../data/live';
import { useCan } from '../data/session';
import { useDownloadCookie, useIncomingFiles } from './hooks';
import { attach, useTransfers } from './queue';
import { AttachmentRow, TransferRow } from './rows';

function AttachButton({ owner }: { owner: Owner }): ReactElement {
  const forgetChoice = useRef<() => void>(null);
  function take(files: File[]): void {
    attach(owner, files);
    // Or choosing the same file again would do nothing.
    forgetChoice.current?.();
  }
  const isDragging = useIncomingFiles(take);
  return (
    <>
      <FileButton multiple onChange={take} resetRef={forgetChoice}>
        {(props) => (
          <Button {...props} variant="default" size="xs" leftSection={<Paperclip size={14} aria-hidden />}>
            Attach files
          </Button>
        )}
      </FileButton>
      {isDragging && (
        <Overlay fixed center style={{ pointerEvents: 'none' }}>
          <Text className="panel" fw={600} p="xl">
            Drop to attach to this {owner.kind}
          </Text>
        </Overlay>
      )}
    </>
  );
}

/** The files of an incident or a report. It takes drops and pastes from the whole page, so a page has only one. */
export function Attachments({ owner }: { owner: Owner }): ReactElement {
  const isOperator = useCan('operator');
  const cookie = useDownloadCookie();
  const { data, error } = useLive('attachments.list', fieldsOf(owner));
  const transfers = useTransfers(owner);
  const stored = cookie.isReady
    ? data?.toSorted((one, other) => one.at.getTime() - other.at.getTime())
    : undefined;
  const rows = stored && [
    ...stored.map((attachment) => ({ _id: attachment._id, row: <AttachmentRow attachment={attachment} /> })),
    ...transfers.map((transfer) => ({ _id: String(transfer.id), row: <TransferRow transfer={transfer} /> })),
  ];
  return (
    <Section title="Attachments" actions={isOperator && <AttachButton owner={owner} />}>
      <Rows
        items={rows}
        error={error ?? cookie.error}
        empty={isOperator ? 'Drop files on this page, or paste a screenshot.' : 'Nothing is attached.'}
      >
        {({ row }) => row}
      </Rows>
    </Section>
  );
}
