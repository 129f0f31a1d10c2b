import { abort } from '../abort';
import { serve } from './web';

/** Mocha's `--delay` supplies this. */
declare const run: () => void;

serve().then(run, abort);
