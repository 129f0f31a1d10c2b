import assert from 'node:assert/strict';
import net from 'node:net';
import { CheckThread } from '../../imports/engine/check-thread';
import program from '../../imports/engine/check-thread/worker.ts?program';
import { evidenceOf } from '../../imports/probes/evidence';
import { parseMonitor } from '../../imports/probes/monitors';
import { afterTest, cleanUpAfterEach, httpServer, listen } from '../support/servers';
import { until } from '../support/wait';
