import path from 'node:path';
import { abort } from '../abort';
import { projectRoot } from './state';
import { serve } from './web';

serve(path.join(projectRoot, '.build', 'client')).catch(abort);
