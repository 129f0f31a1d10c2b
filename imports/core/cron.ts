import { Cron } from 'croner';
import { line } from './values';

function everRuns(pattern: string): boolean {
  try {
    return !pattern.includes(':') && new Cron(pattern).nextRun() !== null;
  } catch {
    return false;
  }
}

export const cronExpression = line(200).refine(
  everRuns,
  'Must be a cron expression that comes due, such as "30 2 * * *"',
);
