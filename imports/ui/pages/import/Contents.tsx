import { Badge, Button, Group, Text } from '@mantine/core';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { Preview } from '../../../importers/preview';
import { Section } from '../../components/layout';

const ROWS_AT_FIRST = 100;

interface Line {
  name: string;
  detail: ReactNode;
  remark?: string | false;
}

function Lines({ title, lines }: { title: string; lines: Line[] }): ReactElement | null {
  const [shown, setShown] = useState(ROWS_AT_FIRST);
  if (lines.length === 0) return null;
  return (
    <Section title={`${title} (${lines.length.toLocaleString('en')})`}>
      <ul className="panel rows">
        {lines.slice(0, shown).map(({ name, detail, remark }, index) => (
          <li key={index}>
            <Group gap="xs">
              <Text size="sm" fw={600} className="wrap" dir="auto" ta="left">
                {name}
              </Text>
              {remark && (
                <Badge variant="default" size="sm">
                  {remark}
                </Badge>
              )}
            </Group>
            <Text size="sm" c="dimmed" className="wrap">
              {detail}
            </Text>
          </li>
        ))}
      </ul>
      {lines.length > shown && (
        <Button variant="default" onClick={() => setShown(shown * 5)}>
          Show more
        </Button>
      )}
    </Section>
  );
}

/** All that an import brings and leaves, with the losses first. */
export function Contents({ preview }: { preview: Preview }): ReactElement {
  const { skipped, monitors, channels, maintenance, statusPages } = preview;
  const losses = (partly: boolean): Line[] =>
    skipped.filter((each) => each.partly === partly).map(({ name, reason }) => ({ name, detail: reason }));
  const remarkOn = (exists = false): string | false => exists && 'There already';
  return (
    <>
      <Lines title="Not carried over" lines={losses(false)} />
      <Lines title="Carried over with a difference" lines={losses(true)} />
      <Lines
        title="Monitors"
        lines={monitors.map(({ name, type, target, group, paused, exists }) => ({
          name,
          detail: [type, target, group].filter(Boolean).join(' · '),
          remark: remarkOn(exists) || (paused && 'Paused'),
        }))}
      />
      <Lines
        title="Channels"
        lines={channels.map(({ name, type, exists }) => ({ name, detail: type, remark: remarkOn(exists) }))}
      />
      <Lines
        title="Maintenance"
        lines={maintenance.map(({ title, repeat, exists }) => ({
          name: title,
          detail: String(repeat),
          remark: remarkOn(exists),
        }))}
      />
      <Lines
        title="Status pages"
        lines={statusPages.map(({ title, slug, exists }) => ({
          name: title,
          detail: `/status/${slug}`,
          remark: remarkOn(exists),
        }))}
      />
    </>
  );
}
