import type { ReactElement, ReactNode } from 'react';
import { formatDuration } from '../../../core/duration';
import { StateLabel } from '../../components/StateLabel';
import { Elapsed, Time } from '../../components/time';
import type { DocumentOf } from '../../data/api';
import { Facts } from './Facts';

type Server = DocumentOf<'system.servers'>;

const ROLE_WORDS: Record<Server['role'], string> = {
  all: 'Web and worker',
  web: 'Web only',
  worker: 'Worker only',
};

function ServerState({ server: { silent, leaving } }: { server: Server }): ReactElement {
  if (silent) return <StateLabel state="down" word="Silent" />;
  return leaving ? <StateLabel state="paused" word="Leaving" /> : <StateLabel state="up" word="Running" />;
}

function redisOf({ usesRedis, redisFault }: Server): ReactNode {
  if (!redisFault) return usesRedis ? 'Connected' : 'Not used';
  return (
    <>
      <StateLabel state="degraded" word="Away" /> {redisFault}
    </>
  );
}

/** A silent server's figures are old, and its share may be another's by now, so they are not shown. */
function factsOf(server: Server): Record<string, ReactNode> {
  if (server.silent) return { 'Last heard': <Time at={server.seenAt} /> };
  const running = { 'Running for': <Elapsed at={server.startedAt} /> };
  if (server.role === 'web') return running;
  return {
    Share: `${Math.round(server.share * 100)}%`,
    Monitors: server.monitors.toLocaleString(),
    'Checks a second': server.checksPerSecond.toLocaleString(undefined, { maximumFractionDigits: 1 }),
    Lag: formatDuration(server.delayMs),
    'Write backlog': server.backlog.toLocaleString(),
    Redis: redisOf(server),
    ...running,
    Duties: server.duties.join(', ') || 'None',
  };
}

export function ServerRow({ server }: { server: Server }): ReactElement {
  const state = <ServerState server={server} />;
  return <Facts name={server.name} state={state} note={ROLE_WORDS[server.role]} facts={factsOf(server)} />;
}
