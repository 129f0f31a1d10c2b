import type { ReactElement } from 'react';
import { formatDuration, plural } from '../../core/duration';
import { Page, Rows } from '../components/layout';
import { StateLabel } from '../components/StateLabel';
import { localZone, Time, toLocalInput } from '../components/time';
import { joinFacts } from '../components/words';
import { useLive } from '../data/live';
import { Editor } from '../things/Editor';
import { AddLink, ThingRow } from '../things/ThingRow';

export function MaintenancePage({ editing }: { editing?: string }): ReactElement {
  const { data, error } = useLive('maintenance.list', {});
  const windows = data?.toSorted(
    (first, second) =>
      Number(first.next?.from ?? Number.MAX_VALUE) - Number(second.next?.from ?? Number.MAX_VALUE),
  );
  return (
    <Page title="Maintenance" actions={<AddLink kind="maintenance">Plan maintenance</AddLink>}>
      <Rows
        items={windows}
        error={error}
        empty="No maintenance is planned. During a window, monitors raise no alerts and lose no uptime."
      >
        {({ _id, title, active, next, repeat, duration, timeZone, monitors, tags }) => (
          <ThingRow
            kind="maintenance"
            _id={_id}
            name={title}
            state={
              <StateLabel
                state={active ? 'maintenance' : 'paused'}
                word={active ? 'Under way' : next ? 'Planned' : 'Over'}
              />
            }
          >
            {next && (
              <div>
                <Time at={next.from} /> to <Time at={next.to} />
              </div>
            )}
            {joinFacts(
              `${formatDuration(duration)}, ${repeat} (${timeZone})`,
              monitors.length > 0 && plural(monitors.length, 'monitor'),
              tags.length > 0 && `tagged ${tags.join(', ')}`,
            )}
          </ThingRow>
        )}
      </Rows>
      <Editor
        kind="maintenance"
        editing={editing}
        fresh={{ start: toLocalInput(Date.now()), timeZone: localZone() }}
      />
    </Page>
  );
}
